package dev.precept.session.internal;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

/** Finds the unit of work for the calling thread, and follows the transactions of the managers that it has joined. */
public final class Sessions {

    /** Keyed by the connection too, a scope is suspended and resumed along with its transaction. */
    private record Binding(Sessions sessions, ConnectionHolder connection) {}

    private final Engine engine;
    private final DataSource dataSource;
    private final TransactionExecutionListener listener = new Listener();
    private volatile Runnable beforeUse = () -> {};

    Sessions(Engine engine, DataSource dataSource) {
        this.engine = engine;
        this.dataSource = dataSource;
    }

    /** Follows a manager's transactions from now on, if they are on this data source, and says whether they are. */
    public boolean join(DataSourceTransactionManager manager) {
        if (identityOf(manager.getDataSource()) != identityOf(dataSource)) {
            return false;
        }
        Set<TransactionExecutionListener> listeners = new LinkedHashSet<>(manager.getTransactionExecutionListeners());
        listeners.add(listener);
        manager.setTransactionExecutionListeners(new ArrayList<>(listeners));
        return true;
    }

    private static @Nullable Object identityOf(@Nullable DataSource source) {
        return source == null ? null : TransactionSynchronizationUtils.unwrapResourceIfNecessary(source);
    }

    /** Sets what runs ahead of each read and write. */
    public void beforeEachUse(Runnable action) {
        beforeUse = action;
    }

    /** Runs a read in the transaction's unit of work, or else in one of its own whose entities end up detached. */
    public <T extends @Nullable Object> T read(Function<UnitOfWork, T> operation) {
        beforeUse.run();
        TransactionScope scope = current();
        if (scope != null) {
            return scope.run(operation);
        }
        return apart(operation);
    }

    /** Runs a read in a unit of work of its own, whose entities end up detached. */
    public <T extends @Nullable Object> T apart(Function<UnitOfWork, T> operation) {
        UnitOfWork temporary = new UnitOfWork(engine, null);
        try {
            return temporary.run(operation);
        } finally {
            temporary.close(false);
        }
    }

    /** Runs a write, such as "persist a Bug". Since it may fail half done, any failure ends the transaction. */
    public <T extends @Nullable Object> T write(String what, Function<UnitOfWork, T> operation) {
        beforeUse.run();
        TransactionScope scope = current();
        if (scope == null) {
            throw new InvalidDataAccessApiUsageException(
                    "Cannot " + what
                            + (TransactionSynchronizationManager.isActualTransactionActive()
                                    ? ": the transaction has ended, or is not one of a JdbcTransactionManager that this entity manager has joined. To write after a commit, use propagation REQUIRES_NEW."
                                    : " without a transaction. Mark the calling method @Transactional, or use a TransactionTemplate."));
        }
        String refusal = scope.refusal();
        if (refusal != null) {
            throw new InvalidDataAccessApiUsageException("Cannot " + what + ": " + refusal);
        }
        try {
            return scope.run(operation);
        } catch (RuntimeException | Error e) {
            scope.fail(e);
            throw e;
        }
    }

    /** Whether the calling thread is in a transaction that has a unit of work. */
    public boolean inTransaction() {
        return current() != null;
    }

    @Nullable
    TransactionScope current() {
        return TransactionSynchronizationManager.getResource(dataSource) instanceof ConnectionHolder connection
                ? (TransactionScope) TransactionSynchronizationManager.getResource(new Binding(this, connection))
                : null;
    }

    /** The units of work that have committed on this thread, and whose callbacks are running. */
    List<UnitOfWork> committed() {
        List<UnitOfWork> units = new ArrayList<>(0);
        TransactionSynchronizationManager.getResourceMap().forEach((key, value) -> {
            if (value instanceof TransactionScope scope && scope.hasFlushedForCommit()) {
                units.add(scope.work());
            }
        });
        return units;
    }

    private final class Listener implements TransactionExecutionListener {

        @Override
        public void beforeBegin(TransactionExecution transaction) {
            if (transaction.isNested()) {
                inScope(TransactionScope::beforeNested);
            }
        }

        @Override
        public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
            if (transaction.isNested()) {
                inScope(scope -> scope.afterNestedBegin(transaction, failure == null));
            } else if (failure == null
                    && TransactionSynchronizationManager.getResource(dataSource)
                            instanceof ConnectionHolder connection) {
                Binding binding = new Binding(Sessions.this, connection);
                TransactionScope scope = new TransactionScope(
                        engine,
                        transaction,
                        connection,
                        () -> TransactionSynchronizationManager.unbindResource(binding));
                TransactionSynchronizationManager.bindResource(binding, scope);
                if (TransactionSynchronizationManager.isSynchronizationActive()) {
                    TransactionSynchronizationManager.registerSynchronization(scope);
                }
                scope.begin();
            }
        }

        @Override
        public void beforeCommit(TransactionExecution transaction) {
            inScope(scope -> scope.beforeCommitOf(transaction));
        }

        @Override
        public void afterCommit(TransactionExecution transaction, @Nullable Throwable failure) {
            inScope(scope -> scope.ended(transaction, false));
        }

        @Override
        public void afterRollback(TransactionExecution transaction, @Nullable Throwable failure) {
            inScope(scope -> scope.ended(transaction, true));
        }

        private void inScope(Consumer<TransactionScope> action) {
            TransactionScope scope = current();
            if (scope != null) {
                action.accept(scope);
            }
        }
    }
}
