package dev.precept.sql.internal;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.support.JdbcUtils;

/**
 * An open result. Outside a transaction it has a connection and a transaction of its own, because PostgreSQL's driver
 * fetches everything at once under auto-commit.
 */
public final class Cursor implements AutoCloseable {

    private final DataSource dataSource;
    private final Function<SQLException, DataAccessException> errors;
    private @Nullable Connection connection;
    private @Nullable PreparedStatement statement;
    private @Nullable ResultSet rows;
    private boolean ownTransaction;

    Cursor(DataSource dataSource, Function<SQLException, DataAccessException> errors) {
        this.dataSource = dataSource;
        this.errors = errors;
    }

    Cursor open(Connections connections, String sql, PreparedStatementSetter values, int fetchSize) {
        try {
            Connection opened = DataSourceUtils.getConnection(dataSource);
            connection = opened;
            if (opened.getAutoCommit()) {
                if (DataSourceUtils.isConnectionTransactional(opened, dataSource)) {
                    // Other statements share this one, and count on its auto-commit.
                    close();
                    opened = dataSource.getConnection();
                    connection = opened;
                }
                opened.setAutoCommit(false);
                ownTransaction = true;
            }
            connections.prepare(opened);
            PreparedStatement prepared = opened.prepareStatement(sql);
            statement = prepared;
            DataSourceUtils.applyTransactionTimeout(prepared, dataSource);
            prepared.setFetchSize(fetchSize);
            values.setValues(prepared);
            rows = prepared.executeQuery();
            return this;
        } catch (SQLException e) {
            throw errors.apply(e);
        } finally {
            if (rows == null) {
                close();
            }
        }
    }

    /** Lets the reader take as many rows as it wants. */
    public <T> T read(SqlExecutor.Rows<T> reader) {
        try {
            return reader.read(requireNonNull(rows));
        } catch (SQLException e) {
            throw errors.apply(e);
        }
    }

    @Override
    public void close() {
        Connection open = connection;
        connection = null;
        JdbcUtils.closeResultSet(rows);
        JdbcUtils.closeStatement(statement);
        try {
            if (open != null && ownTransaction && !open.isClosed()) {
                open.rollback();
                open.setAutoCommit(true);
            }
        } catch (SQLException e) {
            throw errors.apply(e);
        } finally {
            DataSourceUtils.releaseConnection(open, dataSource);
        }
    }
}
