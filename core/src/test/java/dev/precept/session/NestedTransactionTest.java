package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.EntityManager;
import dev.precept.session.Ledger.Account;
import dev.precept.session.Ledger.Entry;
import dev.precept.sql.Platform;
import dev.precept.testing.TestManager;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionTemplate;

/** Savepoints, and transactions inside transactions. */
class NestedTransactionTest {

    @RegisterExtension
    static final TestManager db = Ledger.manager();

    private final EntityManager em = db.em();
    private final TransactionTemplate nested = db.transactions(TransactionDefinition.PROPAGATION_NESTED);
    private final TransactionTemplate separate = db.transactions(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
    private final Long id = db.store(new Account("ann").book(1).book(2)).id;

    private void rolledBack(Runnable work) {
        nested.executeWithoutResult(status -> {
            work.run();
            status.setRollbackOnly();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aNestedTransactionRollsBackAloneInTheDatabaseAndInMemory(boolean flushed) {
        Account inner = new Account("inner");

        db.inTransaction(() -> {
            Account ann = em.find(Account.class, id);
            Entry first = ann.entries.get(0);
            ann.balance = 10;
            rolledBack(() -> {
                ann.balance = 20;
                ann.labels.add("inner");
                ann.book(3).entries.remove(first);
                em.persist(inner);
                if (flushed) {
                    em.flush();
                }
            });

            assertThat(ann.balance).isEqualTo(10);
            assertThat(ann.labels).isEmpty();
            assertThat(ann.entries).extracting(entry -> entry.amount).containsExactly(1, 2);
            assertThat(em.find(Entry.class, first.id)).isSameAs(first);
            assertThat(em.contains(inner)).isFalse();
            assertThat(inner.id).isNull();
            ann.name = "anne";
        });

        assertThat(db.rows("select name, balance from account")).containsExactly("anne 10");
        assertThat(db.rows("select amount from entry order by 1")).containsExactly("1", "2");
        assertThat(db.count("account_labels")).isZero();
    }

    @Test
    void anEntityFirstLoadedInsideReturnsToItsStoredState() {
        db.inTransaction(() -> {
            AtomicReference<Account> seen = new AtomicReference<>();
            rolledBack(() -> {
                seen.set(em.find(Account.class, id));
                seen.get().balance = 20;
                seen.get().entries.clear();
                em.flush();
            });

            assertThat(em.find(Account.class, id)).isSameAs(seen.get());
            assertThat(seen.get().balance).isZero();
            assertThat(seen.get().entries).hasSize(2);
            seen.get().balance = 5;
        });

        assertThat(db.rows("select balance, version from account")).containsExactly("5 1");
    }

    @Test
    void anEntityLoadedDeletedAndPutBackInsideStaysManaged() {
        db.inTransaction(() -> {
            AtomicReference<Entry> seen = new AtomicReference<>();
            rolledBack(() -> {
                Account ann = em.find(Account.class, id);
                seen.set(ann.entries.remove(0));
                em.flush();
                ann.entries.add(seen.get());
                em.persist(seen.get());
                em.remove(seen.get());
            });
            seen.get().amount = 9;
        });

        assertThat(db.rows("select amount from entry order by 1")).containsExactly("2", "9");
    }

    @Test
    void aRemovalInsideIsTakenBack() {
        db.inTransaction(() -> {
            Account ann = em.find(Account.class, id);
            rolledBack(() -> {
                em.remove(ann);
                em.flush();
            });

            assertThat(em.contains(ann)).isTrue();
            ann.book(3);
        });

        assertThat(db.rows("select amount from entry order by 1")).containsExactly("1", "2", "3");
    }

    @Test
    void aFailedFlushAtTheEndOfANestedTransactionSparesTheOuterOne() {
        db.inTransaction(() -> {
            em.persist(new Account("before"));
            assertThatThrownBy(() -> nested.executeWithoutResult(status -> em.persist(new Account("ann"))))
                    .isInstanceOf(DuplicateKeyException.class);
            assertThatThrownBy(() -> nested.executeWithoutResult(status -> {
                        em.persist(new Account("ann"));
                        em.flush();
                    }))
                    .isInstanceOf(DuplicateKeyException.class);
            nested.executeWithoutResult(status -> em.persist(new Account("after")));
        });

        assertThat(db.rows("select name from account order by id")).containsExactly("ann", "before", "after");
    }

    @Test
    void aSwallowedFailureInsideRollsTheNestedTransactionBackAndSaysSo() {
        db.inTransaction(() -> {
            assertThatThrownBy(() -> nested.executeWithoutResult(status -> {
                        em.persist(new Account("ann"));
                        assertThatThrownBy(em::flush).isInstanceOf(DuplicateKeyException.class);
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class);
            em.persist(new Account("after"));
        });

        assertThat(db.rows("select name from account order by id")).containsExactly("ann", "after");
    }

    @Test
    void anOuterRollbackTakesACommittedInnerOneAlong() {
        db.inTransaction(() -> {
            Account ann = em.find(Account.class, id);
            rolledBack(() -> nested.executeWithoutResult(status -> ann.balance = 7));

            assertThat(ann.balance).isZero();
            assertThat(ann.version).isZero();
        });

        assertThat(db.rows("select balance from account")).containsExactly("0");
    }

    @Test
    void aSavepointMadeByHandKeepsTheChangesThatWerePendingAtIt() {
        db.transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(status -> {
            Account ann = em.find(Account.class, id);
            ann.balance = 1;
            em.persist(new Account("pending"));
            Object savepoint = status.createSavepoint();
            ann.balance = 2;
            em.flush();
            status.rollbackToSavepoint(savepoint);

            assertThat(ann.balance).isOne();
        });

        assertThat(db.rows("select name, balance from account order by id")).containsExactly("ann 1", "pending 0");
    }

    @Test
    void aNewTransactionHasItsOwnUnitOfWork() {
        assumeTrue(db.supports(Platform.Capability.CONCURRENT_WRITES));
        db.transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(outer -> {
            Account ann = em.find(Account.class, id);
            ann.balance = 10;
            separate.executeWithoutResult(inner -> {
                assertThat(em.contains(ann)).isFalse();
                assertThat(em.find(Account.class, id))
                        .isNotSameAs(ann)
                        .extracting(account -> account.balance)
                        .isEqualTo(0);
                assertThat(ann.entries).hasSize(2).noneMatch(em::contains);
                em.persist(new Account("inner"));
            });

            assertThat(ann.entries).allMatch(em::contains);
            outer.setRollbackOnly();
        });

        assertThat(db.rows("select name, balance from account order by id")).containsExactly("ann 0", "inner 0");
    }

    @Test
    void aFailureOfANewTransactionSparesTheOuterOne() {
        assumeTrue(db.supports(Platform.Capability.CONCURRENT_WRITES));
        db.inTransaction(() -> {
            em.find(Account.class, id).balance = 10;
            assertThatThrownBy(() -> separate.executeWithoutResult(inner -> em.persist(new Account("ann"))))
                    .isInstanceOf(DuplicateKeyException.class);
        });

        assertThat(db.rows("select name, balance from account")).containsExactly("ann 10");
    }
}
