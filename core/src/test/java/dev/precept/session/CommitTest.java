package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.schema.SchemaMode;
import dev.precept.session.Ledger.Account;
import dev.precept.testing.TestDatabase;
import dev.precept.testing.TestManager;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** An accepted write is stored, or something throws. */
class CommitTest {

    @RegisterExtension
    static final TestManager db = Ledger.manager();

    private final EntityManager em = db.em();

    private static void beforeCommit(Runnable action) {
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void beforeCommit(boolean readOnly) {
                action.run();
            }
        });
    }

    private static void afterCommit(Runnable action) {
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                action.run();
            }
        });
    }

    private static void readOnly(Runnable work) {
        TransactionTemplate template = db.transactions(TransactionDefinition.PROPAGATION_REQUIRED);
        template.setReadOnly(true);
        template.executeWithoutResult(status -> work.run());
    }

    @Test
    void aWriteBeforeCommitIsStoredEvenAsTheFirstUseOfTheManager() {
        db.inTransaction(() -> beforeCommit(() -> em.persist(new Account("late"))));

        assertThat(db.rows("select name from account")).containsExactly("late");
    }

    @Test
    void aChangeBeforeCompletionIsStored() {
        Account account = new Account("ann");

        db.inTransaction(() -> {
            em.persist(account);
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void beforeCompletion() {
                    account.balance = 5;
                }
            });
        });

        assertThat(db.rows("select balance from account")).containsExactly("5");
    }

    @Test
    void aWriteAfterCommitThrows() {
        assertThatThrownBy(() -> db.inTransaction(() -> {
                    em.persist(new Account("in time"));
                    afterCommit(() -> em.persist(new Account("late")));
                }))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("REQUIRES_NEW");

        assertThat(db.rows("select name from account")).containsExactly("in time");
    }

    @Test
    void aWriteAfterCommitThrowsAlsoWhenItJoinsTheEndedTransaction() {
        assertThatThrownBy(() -> db.inTransaction(() -> afterCommit(() -> db.store(new Account("late")))))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("REQUIRES_NEW");
    }

    @Test
    void aNewTransactionAfterCommitWrites() {
        db.inTransaction(() -> afterCommit(() -> db.transactions(TransactionDefinition.PROPAGATION_REQUIRES_NEW)
                .executeWithoutResult(status -> em.persist(new Account("late")))));

        assertThat(db.rows("select name from account")).containsExactly("late");
    }

    @Test
    void aWriteWithoutATransactionIsRefused() {
        assertThatThrownBy(() -> em.persist(new Account("ann")))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageStartingWith("Cannot persist the Account without a transaction.");
        assertThatThrownBy(() -> db.transactions(TransactionDefinition.PROPAGATION_SUPPORTS)
                        .executeWithoutResult(status -> em.persist(new Account("ann"))))
                .hasMessageContaining("without a transaction");
    }

    @Test
    void aWriteInAReadOnlyTransactionIsRefused() {
        Account ann = db.store(new Account("ann"));

        assertThatThrownBy(() -> readOnly(() -> em.persist(new Account("bob")))).hasMessageContaining("read-only");
        assertThatThrownBy(() -> readOnly(() -> em.find(Account.class, ann.id).balance = 1))
                .hasMessageContaining("changed in a read-only transaction");
        assertThatCode(() -> readOnly(
                        () -> assertThat(em.find(Account.class, ann.id).entries).isEmpty()))
                .doesNotThrowAnyException();
    }

    @Test
    void aTransactionOfAManagerThatWasNotJoinedRefusesWritesUntilItIs() {
        JdbcTransactionManager other = new JdbcTransactionManager(db.database().dataSource());
        Runnable write =
                () -> new TransactionTemplate(other).executeWithoutResult(status -> em.persist(new Account("ann")));

        assertThatThrownBy(write::run).hasMessageContaining("has joined");

        assertThat(db.precept().join(other)).isTrue();
        write.run();
        assertThat(db.count("account")).isOne();
    }

    @Test
    void jdbcSharesTheTransaction() {
        db.transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(status -> {
            em.persist(new Account("ann"));
            status.flush();
            assertThat(db.count("account")).isOne();
            status.setRollbackOnly();
        });

        assertThat(db.count("account")).isZero();
    }

    @Test
    void afterAFailedFlushTheSameObjectsCanBeTriedAgain() {
        Account taken = db.store(new Account("taken"));
        Account ann = new Account("ann").book(1);
        Account bob = new Account("taken").book(2);

        assertThatThrownBy(() -> db.inTransaction(() -> {
                    em.persist(ann);
                    em.flush();
                    em.persist(bob);
                }))
                .isInstanceOf(DuplicateKeyException.class);

        assertThat(List.of(ann, bob)).allSatisfy(account -> {
            assertThat(account.id).isNull();
            assertThat(account.version).isNull();
            assertThat(account.entries.get(0).id).isZero();
        });
        bob.name = "bob";
        db.store(ann, bob);
        assertThat(db.rows("select a.name, e.amount from account a join entry e on e.account_id = a.id order by 1"))
                .containsExactly("ann 1", "bob 2");
        assertThat(taken.id).isNotNull();
    }

    @Test
    void aRollbackTakesVersionsBackSoThatAChangeCanBeMergedAgain() {
        Long id = db.store(new Account("ann")).id;

        Account changed = db.transactions(TransactionDefinition.PROPAGATION_REQUIRED)
                .execute(status -> {
                    Account account = em.find(Account.class, id).book(5);
                    account.balance = 5;
                    account.labels.add("vip");
                    em.flush();
                    status.setRollbackOnly();
                    return account;
                });
        db.inTransaction(() -> em.merge(changed));

        assertThat(db.rows("select version, balance, amount, labels from account, entry, account_labels"))
                .containsExactly("1 5 5 vip");
    }

    @Test
    void aStaleSaveFailsEveryTime() {
        Account stale = db.store(new Account("ann"));
        db.inTransaction(() -> em.find(Account.class, stale.id).balance = 1);
        stale.balance = 2;

        for (int attempt = 0; attempt < 3; attempt++) {
            assertThatThrownBy(() -> db.inTransaction(() -> em.merge(stale)))
                    .isInstanceOf(OptimisticLockingFailureException.class);
        }

        assertThat(db.rows("select balance from account")).containsExactly("1");
    }

    @Test
    void aSaveOfADeletedEntityDoesNotBringItBack() {
        Account stale = db.store(new Account("ann"));
        db.inTransaction(() -> em.remove(em.find(Account.class, stale.id)));

        assertThatThrownBy(() -> db.inTransaction(() -> em.merge(stale)))
                .isInstanceOf(OptimisticLockingFailureException.class);
    }

    private void swallowAFailedFlush() {
        em.persist(new Account("twin"));
        em.persist(new Account("twin"));
        assertThatThrownBy(em::flush).isInstanceOf(DuplicateKeyException.class);
    }

    @Test
    void aSwallowedFailureNeverCommitsQuietly() {
        assertThatThrownBy(() -> db.inTransaction(() -> {
                    em.persist(new Account("fine"));
                    em.flush();
                    swallowAFailedFlush();
                    assertThatThrownBy(() -> em.find(Account.class, 1L))
                            .hasMessageContaining("can only roll back")
                            .hasCauseInstanceOf(DuplicateKeyException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(db.count("account")).isZero();
    }

    @Test
    void aFailureThatABeforeCommitCallbackSwallowsNeverCommitsQuietly() {
        assertThatThrownBy(() -> db.inTransaction(() -> beforeCommit(this::swallowAFailedFlush)))
                .isInstanceOfAny(UnexpectedRollbackException.class, InvalidDataAccessApiUsageException.class);

        assertThat(db.count("account")).isZero();
    }

    @Test
    void aSwallowedFailureOfPlainJdbcEitherCommitsOrThrows() {
        Account account = new Account("ann");

        Throwable thrown = catchThrowable(() -> db.inTransaction(() -> {
            em.persist(account);
            em.flush();
            assertThatThrownBy(
                            () -> db.jdbc().sql("select * from nowhere").query().listOfRows())
                    .isInstanceOf(DataAccessException.class);
        }));

        // PostgreSQL abandons a transaction at its first error, and the others go on.
        assertThat(db.count("account")).isEqualTo(thrown == null ? 1 : 0);
        assertThat(account.id == null).isEqualTo(thrown != null);
    }

    @Test
    void aChangeAfterCommitThrowsUnlessANewTransactionSavesIt() {
        long id = db.store(new Account("ann")).id;
        Consumer<Consumer<Account>> changeAndThen = then -> db.inTransaction(() -> {
            Account account = em.find(Account.class, id);
            afterCommit(() -> {
                account.balance = 5;
                then.accept(account);
            });
        });

        assertThatThrownBy(() -> changeAndThen.accept(account -> {}))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("after its transaction had committed");
        changeAndThen.accept(account -> db.transactions(TransactionDefinition.PROPAGATION_REQUIRES_NEW)
                .executeWithoutResult(status -> em.merge(account)));

        assertThat(db.rows("select balance from account")).containsExactly("5");
    }

    @Test
    void anAdditionToAPartOfACollectionSurvivesARollbackAndARetry() {
        Account stored = new Account("ann");
        stored.labels.addAll(List.of("a", "b"));
        db.store(stored);
        List<Account> seen = new ArrayList<>();

        db.transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(status -> {
            seen.add(em.createQuery("select a from Account a join fetch a.labels l where l = 'a'", Account.class)
                    .getSingleResult());
            seen.get(0).labels.add("c");
            em.flush();
            status.setRollbackOnly();
        });
        db.inTransaction(() -> em.merge(seen.get(0)));

        assertThat(db.rows("select labels from account_labels")).containsExactlyInAnyOrder("a", "b", "c");
    }

    @Entity
    static class Ticket {
        @Id
        @GeneratedValue(strategy = GenerationType.TABLE)
        Long id;
    }

    @Test
    void takingABlockOfIdsCommitsNothingElseBehindATransactionAwareProxy() {
        try (TestDatabase database = new TestDatabase()) {
            Precept precept = Precept.builder(new TransactionAwareDataSourceProxy(database.dataSource()))
                    .classes(Ticket.class, Account.class, Ledger.Entry.class)
                    .schemaMode(SchemaMode.CREATE)
                    .build();

            new TransactionTemplate(precept.transactionManager()).executeWithoutResult(status -> {
                precept.entityManager().persist(new Account("ann"));
                precept.entityManager().flush();
                precept.entityManager().persist(new Ticket());
                status.setRollbackOnly();
            });

            assertThat(database.jdbc().sql("select name from account").query().listOfRows())
                    .isEmpty();
        }
    }
}
