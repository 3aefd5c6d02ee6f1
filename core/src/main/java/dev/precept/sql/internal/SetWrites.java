package dev.precept.sql.internal;

import dev.precept.sql.Identifier;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.PreparedStatementSetter;

/** Turns a batch of like writes into one statement, where a database runs that faster. Thread-safe. */
public interface SetWrites {

    SetWrites NONE = (row, size, values, executor) -> null;

    /** A statement that is ready to run. */
    record Statement(String sql, PreparedStatementSetter values) {}

    /**
     * The statement, or null if the rows are better sent as a batch. It inserts, and locks, in the order of the rows.
     *
     * @param row the write of one row; the slot of a parameter that meets a column is that column's {@link Identifier}
     */
    @Nullable
    Statement of(SqlStatement row, int size, SqlExecutor.RowBinder values, SqlExecutor executor);
}
