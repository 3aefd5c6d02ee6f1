package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.zaxxer.hikari.HikariDataSource;
import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.mapping.OnDelete;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.schema.SchemaMode;
import dev.precept.sql.Platform;
import dev.precept.testing.TestManager;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** A database on which one transaction writes at a time. */
class SingleWriterTest {
    @Entity
    static class Ticket {
        @Id
        @GeneratedValue
        Long id;

        int visits;

        @ManyToOne
        @OnDelete(OnDeleteAction.CASCADE)
        Ticket parent;
    }

    private final TestManager db = TestManager.of(Ticket.class).open();
    private final EntityManager em = db.em();

    @BeforeEach
    void onlyThere() {
        assumeFalse(db.supports(Platform.Capability.CONCURRENT_WRITES));
    }

    @AfterEach
    void close() {
        db.close();
    }

    private static Long store(Precept precept) {
        Ticket ticket = new Ticket();
        new TransactionTemplate(precept.transactionManager())
                .executeWithoutResult(status -> precept.entityManager().persist(ticket));
        return ticket.id;
    }

    private Precept anotherInstance() {
        return Precept.builder(db.database().dataSource()).classes(Ticket.class).build();
    }

    @Test
    void transactionsThatReadAndThenWriteTakeTurnsAndLoseNothing() {
        Long id = store(db.precept());
        Runnable visit = () -> db.inTransaction(() -> {
            em.find(Ticket.class, id).visits++;
            em.persist(new Ticket());
        });

        IntStream.range(0, 4)
                .mapToObj(thread -> CompletableFuture.runAsync(
                        () -> Collections.nCopies(30, visit).forEach(Runnable::run), task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(db.rows("select max(visits), count(*) from ticket")).containsExactly("120 121");
    }

    @Test
    void aSecondWriterGivesUpAfterItsTimeoutAndAReaderDoesNotWait() {
        Long id = store(db.precept());
        Precept other = Precept.builder(new DriverManagerDataSource(
                        db.database().url().replace("busy_timeout=10000", "busy_timeout=50")))
                .classes(Ticket.class)
                .build();
        TransactionTemplate second = new TransactionTemplate(other.transactionManager());

        db.inTransaction(() -> {
            em.find(Ticket.class, id, LockModeType.PESSIMISTIC_WRITE);

            assertThatThrownBy(
                            () -> second.execute(status -> other.entityManager().find(Ticket.class, id)))
                    .isInstanceOf(CannotAcquireLockException.class);
            second.setReadOnly(true);
            assertThat(second.<Ticket>execute(status -> other.entityManager().find(Ticket.class, id)))
                    .isNotNull();
        });
    }

    @Test
    void idsThatARollbackGaveBackAreNotHandedOutTwice() {
        db.transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(status -> {
            em.persist(new Ticket());
            status.setRollbackOnly();
        });
        db.inTransaction(() -> {
            db.transactions(TransactionDefinition.PROPAGATION_NESTED).executeWithoutResult(status -> {
                em.persist(new Ticket());
                em.persist(new Ticket());
                status.setRollbackOnly();
            });
            em.persist(new Ticket());
        });
        Precept other = anotherInstance();

        assertThat(Stream.of(other, other, db.precept(), other, db.precept()).map(SingleWriterTest::store))
                .doesNotHaveDuplicates();
        assertThat(db.count("ticket")).isEqualTo(6);
    }

    @Test
    void whatIsLeftOfABlockOfIdsServesLaterTransactions() {
        assertThat(Stream.generate(() -> store(db.precept())).limit(4)).containsExactly(1L, 2L, 3L, 4L);
    }

    @Test
    void foreignKeysHoldOnAConnectionThatDidNotAskForThem() {
        Ticket child = new Ticket();
        child.parent = new Ticket();
        db.store(child.parent, child);
        Precept fresh = Precept.builder(
                        new DriverManagerDataSource(db.database().url()))
                .classes(Ticket.class)
                .build();

        new TransactionTemplate(fresh.transactionManager())
                .executeWithoutResult(status ->
                        fresh.entityManager().remove(fresh.entityManager().find(Ticket.class, child.parent.id)));

        assertThat(db.count("ticket")).isZero();
    }

    @Test
    void aDatabaseInMemoryNeedsOnlyItsOneConnection() {
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl("jdbc:sqlite::memory:");
            pool.setMaximumPoolSize(1);
            pool.setConnectionTimeout(1000);
            Precept precept = Precept.builder(pool)
                    .classes(Ticket.class)
                    .schemaMode(SchemaMode.UPDATE)
                    .build();

            assertThat(precept.entityManager().find(Ticket.class, store(precept)))
                    .isNotNull();
        }
    }

    @Test
    void aFileThatCannotBeWrittenCanBeReadInAnyTransaction() {
        Long id = store(db.precept());
        Precept reader = Precept.builder(
                        new DriverManagerDataSource(db.database().url() + "&open_mode=1"))
                .classes(Ticket.class)
                .schemaMode(SchemaMode.VALIDATE)
                .build();

        assertThat(new TransactionTemplate(reader.transactionManager())
                        .<Ticket>execute(status -> reader.entityManager().find(Ticket.class, id)))
                .isNotNull();
        assertThatThrownBy(() -> store(reader))
                .isInstanceOf(DataAccessException.class)
                .hasMessageContaining("readonly");
    }
}
