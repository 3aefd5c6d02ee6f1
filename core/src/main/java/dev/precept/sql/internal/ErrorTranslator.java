package dev.precept.sql.internal;

import java.sql.BatchUpdateException;
import java.sql.SQLException;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.UncategorizedSQLException;
import org.springframework.jdbc.support.SQLExceptionSubclassTranslator;
import org.springframework.jdbc.support.SQLExceptionTranslator;

/** Turns a driver's error into Spring's, without the users' data that drivers put in their messages. */
final class ErrorTranslator {

    private static final int MAX_SQL_LENGTH = 2000;

    private final SQLExceptionTranslator spring = new SQLExceptionSubclassTranslator();
    private final Dialect.Errors errors;

    ErrorTranslator(Dialect.Errors errors) {
        this.errors = errors;
    }

    DataAccessException translate(String statement, SQLException thrown) {
        String sql = statement.length() > MAX_SQL_LENGTH ? statement.substring(0, MAX_SQL_LENGTH) + "..." : statement;
        SQLException error = withoutValues(unwrap(thrown));
        if (errors.lockNotAvailable().test(error)) {
            return new CannotAcquireLockException("Another transaction holds the lock; SQL [" + sql + "]", error);
        }
        DataAccessException translated = spring.translate("The statement failed", sql, error);
        if (translated instanceof BadSqlGrammarException) {
            // Spring's message for this one leaves out what the database said.
            return new BadSqlGrammarException(String.valueOf(error.getMessage()), sql, error);
        }
        return translated != null ? translated : new UncategorizedSQLException("The statement failed", sql, error);
    }

    /** The message of a batch's error repeats the statement with its values. */
    private static SQLException unwrap(SQLException error) {
        SQLException current = error;
        while (current instanceof BatchUpdateException) {
            SQLException inner = current.getCause() instanceof SQLException cause ? cause : current.getNextException();
            if (inner == null) {
                break;
            }
            current = inner;
        }
        return current;
    }

    private SQLException withoutValues(SQLException error) {
        String state = String.valueOf(error.getSQLState());
        if (!state.startsWith("22") && !state.startsWith("23")) {
            return error;
        }
        String message = errors.withoutValues().apply(String.valueOf(error.getMessage()));
        SQLException clean = new SQLException(message, state, error.getErrorCode());
        clean.setStackTrace(error.getStackTrace());
        return clean;
    }
}
