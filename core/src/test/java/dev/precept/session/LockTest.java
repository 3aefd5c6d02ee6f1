package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.EntityManager;
import dev.precept.LockWait;
import dev.precept.session.Ledger.Account;
import dev.precept.sql.Platform;
import dev.precept.testing.TestManager;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.Version;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.transaction.TransactionDefinition;

/** Optimistic and pessimistic locks. */
class LockTest {

    @Entity
    static class Memo {
        @Id
        @GeneratedValue
        Long id;

        @Version
        Instant changed;

        String body = "";
    }

    private static final Instant NOW = Instant.parse("2024-05-01T10:00:00.123456789Z");

    @RegisterExtension
    static final TestManager db =
            Ledger.manager().with(builder -> builder.classes(Memo.class).clock(Clock.fixed(NOW, ZoneOffset.UTC)));

    private final EntityManager em = db.em();
    private final Long id = db.store(new Account("ann")).id;

    private static void elsewhere(Runnable work) {
        db.transactions(TransactionDefinition.PROPAGATION_REQUIRES_NEW).executeWithoutResult(status -> work.run());
    }

    private void assertConflict(Consumer<Account> work) {
        assertThatThrownBy(() -> db.inTransaction(() -> {
                    Account account = em.find(Account.class, id);
                    if (db.supports(Platform.Capability.CONCURRENT_WRITES)) {
                        elsewhere(() -> em.find(Account.class, id).balance++);
                    } else {
                        db.jdbc()
                                .sql("update account set version = version + 1 where id = " + id)
                                .update();
                    }
                    work.accept(account);
                }))
                .isInstanceOf(OptimisticLockingFailureException.class);
    }

    @Test
    void everyKindOfWriteChecksTheVersion() {
        assertConflict(account -> account.name = "other");
        assertConflict(account -> account.labels.add("vip"));
        assertConflict(em::remove);
        assertConflict(account -> em.lock(account, LockModeType.OPTIMISTIC));
        assertConflict(account -> em.lock(account, LockModeType.OPTIMISTIC_FORCE_INCREMENT));
        assertConflict(account -> em.lock(account, LockModeType.PESSIMISTIC_WRITE));

        assertThat(db.rows("select name, balance, version from account"))
                .containsExactly(db.supports(Platform.Capability.CONCURRENT_WRITES) ? "ann 6 6" : "ann 0 0");
    }

    @Test
    void oneStaleRowInABatchIsFound() {
        Long other = db.store(new Account("bob")).id;

        assertConflict(account -> {
            account.name = "x";
            em.find(Account.class, other).name = "y";
        });
    }

    @Test
    void aVersionThatTheApplicationPutsInIsChecked() {
        db.inTransaction(() -> em.find(Account.class, id).balance = 1);

        assertThatThrownBy(() -> db.inTransaction(() -> {
                    Account account = em.find(Account.class, id);
                    account.version = 0;
                    account.balance = 2;
                }))
                .isInstanceOf(OptimisticLockingFailureException.class);
    }

    @Test
    void aForcedIncrementRaisesTheVersionOfAnUnchangedEntity() {
        db.inTransaction(() -> em.find(Account.class, id, LockModeType.OPTIMISTIC_FORCE_INCREMENT));
        db.inTransaction(() -> em.find(Account.class, id, LockModeType.PESSIMISTIC_FORCE_INCREMENT));
        db.inTransaction(() -> em.find(Account.class, id, LockModeType.OPTIMISTIC));

        assertThat(db.rows("select version from account")).containsExactly("2");
    }

    @Test
    void aTimeVersionChangesEvenWithinOneTickOfTheClock() {
        Memo stale = db.store(new Memo());
        assertThat(stale.changed).isEqualTo(NOW.truncatedTo(ChronoUnit.MICROS));

        db.inTransaction(() -> em.find(Memo.class, stale.id).body = "first");

        assertThat(em.find(Memo.class, stale.id).changed).isAfter(stale.changed);
        assertThatThrownBy(() -> db.inTransaction(() -> em.merge(stale)))
                .isInstanceOf(OptimisticLockingFailureException.class);
    }

    @Test
    void aHeldLockFailsAnotherAtOnceOrAfterItsTimeoutOrIsSkipped() {
        assumeTrue(db.supports(Platform.Capability.CONCURRENT_WRITES));
        db.inTransaction(() -> {
            em.find(Account.class, id, LockModeType.PESSIMISTIC_WRITE);

            for (LockWait wait : List.of(LockWait.NO_WAIT, LockWait.atMost(Duration.ofMillis(100)))) {
                assertThatThrownBy(
                                () -> elsewhere(() -> em.find(Account.class, id, LockModeType.PESSIMISTIC_READ, wait)))
                        .isInstanceOf(CannotAcquireLockException.class);
            }
            assertThatThrownBy(() -> elsewhere(() ->
                            em.lock(em.find(Account.class, id), LockModeType.PESSIMISTIC_WRITE, LockWait.NO_WAIT)))
                    .isInstanceOf(CannotAcquireLockException.class);
            elsewhere(() -> assertThat(em.find(Account.class, id, LockModeType.PESSIMISTIC_WRITE, LockWait.SKIP_LOCKED))
                    .isNull());
        });

        elsewhere(() -> assertThat(em.find(Account.class, id, LockModeType.PESSIMISTIC_WRITE, LockWait.NO_WAIT))
                .isNotNull());
    }

    @Test
    void readersShareALockThatKeepsWritersOut() {
        assumeTrue(db.supports(Platform.Capability.SHARED_LOCKS));

        db.inTransaction(() -> {
            em.find(Account.class, id, LockModeType.PESSIMISTIC_READ);

            elsewhere(() -> assertThat(em.find(Account.class, id, LockModeType.PESSIMISTIC_READ, LockWait.NO_WAIT))
                    .isNotNull());
            assertThatThrownBy(() -> elsewhere(
                            () -> em.find(Account.class, id, LockModeType.PESSIMISTIC_WRITE, LockWait.NO_WAIT)))
                    .isInstanceOf(CannotAcquireLockException.class);
        });
    }

    @Test
    void lockingAnEntityWithoutAVersionBringsItUpToDate() {
        assumeTrue(db.supports(Platform.Capability.CONCURRENT_WRITES));
        long entry = db.store(new Account("bob").book(1)).entries.get(0).id;

        db.inTransaction(() -> {
            Ledger.Entry seen = em.find(Ledger.Entry.class, entry);
            elsewhere(() -> em.find(Ledger.Entry.class, entry).amount = 5);
            em.lock(seen, LockModeType.PESSIMISTIC_WRITE);
            seen.amount++;
        });

        assertThat(db.rows("select amount from entry")).containsExactly("6");
    }

    @Test
    void lockedIncrementsFromManyThreadsAllCount() {
        IntStream.range(0, 4)
                .mapToObj(thread -> CompletableFuture.runAsync(
                        () -> {
                            for (int i = 0; i < 10; i++) {
                                db.inTransaction(
                                        () -> em.find(Account.class, id, LockModeType.PESSIMISTIC_WRITE).balance++);
                            }
                        },
                        task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(db.rows("select balance from account")).containsExactly("40");
    }

    @Test
    void aLockNeedsATransaction() {
        assertThatThrownBy(() -> em.find(Account.class, id, LockModeType.PESSIMISTIC_WRITE))
                .hasMessageContaining("without a transaction");
    }

    @Test
    void aBulkStatementDoesNotHideThatAnEntityIsStale() {
        assertConflict(account -> {
            int seen = account.balance;
            em.createQuery("update Account a set a.balance = 0 where a.name = 'nobody'")
                    .executeUpdate();
            account.balance = seen + 10;
        });
    }

    @Test
    void lockingReadsUnchangedCollectionsAgain() {
        db.inTransaction(() -> {
            Account account = em.find(Account.class, id);
            assertThat(account.labels).isEmpty();
            db.jdbc()
                    .sql("insert into account_labels (account_id, labels) values (" + id + ", 'new')")
                    .update();

            em.lock(account, LockModeType.PESSIMISTIC_WRITE);

            assertThat(account.labels).containsExactly("new");
        });
    }

    @Test
    void aParentIsUpdatedBeforeAnInsertTakesASharedLockOnIt() {
        List<String> statements = db.statementsOf(() ->
                db.inTransaction(() -> em.find(Account.class, id).book(5).balance += 5));

        // On SQLite a table stands in for the sequence, and is updated too.
        assertThat(statements)
                .filteredOn(sql -> sql.matches("(?s)(update|insert) .*") && !sql.startsWith("update entry_seq "))
                .extracting(sql -> sql.substring(0, 6))
                .containsExactly("update", "insert");
    }
}
