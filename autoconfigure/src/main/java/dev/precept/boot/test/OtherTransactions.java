package dev.precept.boot.test;

import dev.precept.Precept;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.test.context.junit.jupiter.SpringExtension;
import org.springframework.test.context.transaction.TestTransaction;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Spring's test transaction covers one data source. This begins one on each other entity manager's, and ends it alike. */
final class OtherTransactions implements BeforeEachCallback, AfterEachCallback {

    private static final ExtensionContext.Namespace OWN = ExtensionContext.Namespace.create(OtherTransactions.class);

    private record Open(PlatformTransactionManager manager, TransactionStatus status) {}

    private record Stack(Deque<Open> transactions) {}

    /** Only the innermost transaction is asked to flush, so it passes that on. */
    private record Outer(List<TransactionSynchronization> suspended) implements TransactionSynchronization {
        @Override
        public void flush() {
            suspended.forEach(TransactionSynchronization::flush);
        }
    }

    @Override
    public void beforeEach(ExtensionContext test) {
        if (!TestTransaction.isActive()) {
            return;
        }
        Stack stack = new Stack(new ArrayDeque<>());
        test.getStore(OWN).put(Stack.class, stack);
        for (Precept precept : SpringExtension.getApplicationContext(test)
                .getBeansOfType(Precept.class)
                .values()) {
            PlatformTransactionManager manager = precept.transactionManager();
            Outer outer = new Outer(TransactionSynchronizationManager.getSynchronizations());
            TransactionStatus status = manager.getTransaction(TransactionDefinition.withDefaults());
            if (status.isNewTransaction()) {
                stack.transactions().push(new Open(manager, status));
                TransactionSynchronizationManager.registerSynchronization(outer);
            }
        }
    }

    @Override
    public void afterEach(ExtensionContext test) {
        Stack stack = test.getStore(OWN).remove(Stack.class, Stack.class);
        if (stack != null) {
            end(stack.transactions(), TestTransaction.isActive() && !TestTransaction.isFlaggedForRollback());
        }
    }

    private static void end(Deque<Open> transactions, boolean commit) {
        Open innermost = transactions.poll();
        if (innermost == null) {
            return;
        }
        try {
            if (commit) {
                innermost.manager().commit(innermost.status());
            } else {
                innermost.manager().rollback(innermost.status());
            }
        } finally {
            end(transactions, commit);
        }
    }
}
