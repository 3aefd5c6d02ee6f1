package dev.precept.sql.internal;

import dev.precept.sql.Identifier;
import dev.precept.sql.StatementListener;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Runs statements on the current transaction's connection, or on one borrowed for the statement. Thread-safe. */
public final class SqlExecutor {

    private static final Log LOG = LogFactory.getLog("dev.precept.sql");

    /** Binds the values of one row of a batch. */
    public interface RowBinder {
        void bind(PreparedStatement statement, int row) throws SQLException;
    }

    /** Work that needs the connection itself. */
    public interface Work<T> {
        T run(Connection connection) throws SQLException;
    }

    /** Reads a whole result. */
    public interface Rows<T> {
        T read(ResultSet rows) throws SQLException;
    }

    /** The column whose values the database makes up in an insert, and the reader of those values. */
    public record GeneratedKeys(Identifier column, RowCallbackHandler reader) {}

    private record Run(
            String sql,
            int batchSize,
            Duration duration,
            @Nullable RuntimeException failure) implements StatementListener.Execution {}

    private final DataSource dataSource;
    private final Dialect dialect;
    private final List<StatementListener> listeners;
    private final ErrorTranslator errors;

    public SqlExecutor(DataSource dataSource, Dialect dialect, List<StatementListener> listeners) {
        this.dataSource = dataSource;
        this.dialect = dialect;
        this.listeners = List.copyOf(listeners);
        this.errors = new ErrorTranslator(dialect.errors());
    }

    public Dialect dialect() {
        return dialect;
    }

    public <T> T query(String sql, PreparedStatementSetter values, Rows<T> reader) {
        return observed(sql, 1, connection -> {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
                DataSourceUtils.applyTransactionTimeout(statement, dataSource);
                values.setValues(statement);
                try (ResultSet rows = statement.executeQuery()) {
                    return reader.read(rows);
                }
            }
        });
    }

    /** Runs a query that ends in the lock's clause, and bounds the wait where the clause cannot. */
    public <T> T query(String sql, @Nullable RowLock lock, PreparedStatementSetter values, Rows<T> reader) {
        Dialect.TimeoutSetting setting = dialect.locking().timeoutSetting();
        Duration timeout = lock == null ? null : lock.timeout();
        if (setting == null || timeout == null || timeout.isZero()) {
            return query(sql, values, reader);
        }
        String previous = query(setting.read(), statement -> {}, rows -> rows.next() ? rows.getString(1) : "0");
        query(
                setting.write(),
                statement -> statement.setString(1, String.valueOf(Math.max(1, timeout.toMillis()))),
                ResultSet::next);
        T result = query(sql, values, reader);
        // After a failure there is nothing to put back: the rollback that must follow does it.
        query(setting.write(), statement -> statement.setString(1, previous), ResultSet::next);
        return result;
    }

    /** Runs a query whose rows the driver fetches as they are read. The caller closes it. */
    public Cursor open(String sql, PreparedStatementSetter values, int fetchSize) {
        return timed(
                sql,
                1,
                () -> new Cursor(dataSource, error -> errors.translate(sql, error))
                        .open(dialect.connections(), sql, values, fetchSize));
    }

    public int update(String sql, PreparedStatementSetter values) {
        return batch(sql, 1, (statement, row) -> values.setValues(statement), null)[0];
    }

    /** Runs a statement without parameters, such as DDL. */
    public void execute(String sql) {
        observed(sql, 1, connection -> {
            try (Statement statement = connection.createStatement()) {
                DataSourceUtils.applyTransactionTimeout(statement, dataSource);
                return statement.execute(sql);
            }
        });
    }

    /** Runs one statement for each of several rows, in their order, and returns the count of rows that each changed. */
    public int[] batch(String sql, int size, RowBinder values, @Nullable GeneratedKeys keys) {
        if (keys != null && !dialect.connections().returnsKeysOfBatch()) {
            return insertReturning(sql + " returning " + dialect.render(keys.column()), size, values, keys);
        }
        return write(sql, size, size, values, keys);
    }

    /** Runs one statement that writes this many rows, and returns the count of those that it changed. */
    public int writeSet(SetWrites.Statement set, int rows, @Nullable GeneratedKeys keys) {
        return write(set.sql(), rows, 1, (statement, row) -> set.values().setValues(statement), keys)[0];
    }

    private int[] write(String sql, int reportedSize, int size, RowBinder values, @Nullable GeneratedKeys keys) {
        return observed(sql, reportedSize, connection -> {
            try (PreparedStatement statement = prepare(connection, sql, keys)) {
                DataSourceUtils.applyTransactionTimeout(statement, dataSource);
                for (int row = 0; row < size; row++) {
                    values.bind(statement, row);
                    if (size > 1) {
                        statement.addBatch();
                    }
                }
                int[] counts = size > 1 ? statement.executeBatch() : new int[] {statement.executeUpdate()};
                if (keys != null) {
                    try (ResultSet rows = statement.getGeneratedKeys()) {
                        while (rows.next()) {
                            keys.reader().processRow(rows);
                        }
                    }
                }
                return counts;
            }
        });
    }

    private int[] insertReturning(String sql, int size, RowBinder values, GeneratedKeys keys) {
        return observed(sql, size, connection -> {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
                DataSourceUtils.applyTransactionTimeout(statement, dataSource);
                int[] counts = new int[size];
                for (int row = 0; row < size; row++) {
                    values.bind(statement, row);
                    try (ResultSet rows = statement.executeQuery()) {
                        for (; rows.next(); counts[row]++) {
                            keys.reader().processRow(rows);
                        }
                    }
                }
                return counts;
            }
        });
    }

    private PreparedStatement prepare(Connection connection, String sql, @Nullable GeneratedKeys keys)
            throws SQLException {
        if (keys == null) {
            return connection.prepareStatement(sql);
        }
        return connection.prepareStatement(
                sql, new String[] {dialect.storedName(keys.column(), connection.getMetaData())});
    }

    /** Lends the connection out; {@code task} stands for the SQL in an error. */
    public <T> T withConnection(String task, Work<T> work) {
        Connection connection = DataSourceUtils.getConnection(dataSource);
        try {
            dialect.connections().prepare(connection);
            return work.run(connection);
        } catch (SQLException e) {
            throw errors.translate(task, e);
        } finally {
            DataSourceUtils.releaseConnection(connection, dataSource);
        }
    }

    /** Runs statements in a transaction of their own on a second connection, which commits whatever the caller's does. */
    public <T> T independently(Function<SqlExecutor, T> work) {
        try (Connection connection = dataSource.getConnection()) {
            boolean autoCommit = connection.getAutoCommit();
            connection.setAutoCommit(false);
            try {
                T result = work.apply(
                        new SqlExecutor(new SingleConnectionDataSource(connection, true), dialect, listeners));
                connection.commit();
                return result;
            } catch (RuntimeException | Error e) {
                connection.rollback();
                throw e;
            } finally {
                connection.setAutoCommit(autoCommit);
            }
        } catch (SQLException e) {
            throw errors.translate("a transaction on a second connection", e);
        }
    }

    private <T> T observed(String sql, int batchSize, Work<T> work) {
        return timed(sql, batchSize, () -> withConnection(sql, work));
    }

    private <T> T timed(String sql, int batchSize, Supplier<T> statement) {
        if (LOG.isDebugEnabled()) {
            LOG.debug(batchSize == 1 ? sql : sql + " [" + batchSize + " rows]");
        }
        if (listeners.isEmpty()) {
            return statement.get();
        }
        long start = System.nanoTime();
        RuntimeException failure = null;
        try {
            return statement.get();
        } catch (RuntimeException e) {
            failure = e;
            throw e;
        } finally {
            Run run = new Run(sql, batchSize, Duration.ofNanos(System.nanoTime() - start), failure);
            listeners.forEach(listener -> listener.afterExecute(run));
        }
    }
}
