package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.LockWait;
import dev.precept.query.Harbour.Ship;
import dev.precept.sql.Platform;
import jakarta.persistence.LockModeType;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.transaction.TransactionDefinition;

class QueryLocksTest extends OnHarbour {

    private <T> T inAnotherTransaction(Supplier<T> work) {
        return MANAGER.transactions(TransactionDefinition.PROPAGATION_REQUIRES_NEW)
                .execute(status -> work.get());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "from Ship s where s.id = 1",
                "from Ship s left join fetch s.home left join fetch s.crew where s.id = 1",
                "select distinct s from Ship s join s.crew c where c.id < 3 order by s.id limit 1",
                "select s from Ship s where s.id = 1 group by s",
                "select s.name from Ship s where s.id = 1",
                "select s from Person p left join p.ship s where p.id = 1"
            })
    void locksTheRowsOfItsResults(String query) {
        rolledBack(() -> {
            assertThat(em.createQuery(query)
                            .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                            .getResultList())
                    .hasToString("[Aurora]");
            assumeTrue(MANAGER.supports(Platform.Capability.CONCURRENT_WRITES));

            assertThatThrownBy(() -> inAnotherTransaction(
                            () -> em.find(Ship.class, 1L, LockModeType.PESSIMISTIC_WRITE, LockWait.NO_WAIT)))
                    .isInstanceOf(CannotAcquireLockException.class);
        });
    }

    @ParameterizedTest
    @CsvSource({"Ship, Boreas", "Cargo, oil", "Paper, pass"})
    void skipsLockedRowsUnderEveryLayout(String entity, String second) {
        assumeTrue(MANAGER.supports(Platform.Capability.CONCURRENT_WRITES));
        rolledBack(() -> {
            em.createQuery("from " + entity + " where id = 1")
                    .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                    .getSingleResult();

            assertThat(inAnotherTransaction(() -> Harbour.text(em.createQuery("from " + entity + " where id < 3")
                            .setLockMode(LockModeType.PESSIMISTIC_WRITE, LockWait.SKIP_LOCKED)
                            .getResultList())))
                    .isEqualTo(second);
        });
    }

    @Test
    void takesTheNextFreeRowOfAQueue() {
        assumeTrue(MANAGER.supports(Platform.Capability.CONCURRENT_WRITES));
        Supplier<String> next = () -> Harbour.text(em.createQuery("from Flag f order by f.id")
                .setMaxResults(1)
                .setLockMode(LockModeType.PESSIMISTIC_WRITE, LockWait.SKIP_LOCKED)
                .getResultList());

        rolledBack(() -> {
            assertThat(next.get()).isEqualTo("red");
            assertThat(inAnotherTransaction(next)).isEqualTo("blue");
        });
    }

    @Test
    void raisesTheVersionsOfItsResults() {
        rolledBack(() -> {
            em.createQuery("from Ship where tons = 500")
                    .setLockMode(LockModeType.OPTIMISTIC_FORCE_INCREMENT)
                    .getResultList();
            em.flush();

            assertThat(text("select version from Ship order by id")).isEqualTo("1, 0, 0, 1");
        });
    }

    @Test
    void refusesALockThatCouldNotHold() {
        assertThatThrownBy(() -> em.createQuery("from Ship")
                        .setLockMode(LockModeType.PESSIMISTIC_READ)
                        .getResultList())
                .hasMessageContaining("without a transaction");
        assertThatThrownBy(() -> em.createQuery("select count(*) from Ship")
                        .setLockMode(LockModeType.PESSIMISTIC_READ)
                        .getSql())
                .hasMessageContaining("cannot be locked");
        rolledBack(() -> assertThatThrownBy(() -> em.createNativeQuery("select name from {Ship}")
                        .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                        .getResultList())
                .hasMessageContaining("cannot be locked"));
    }
}
