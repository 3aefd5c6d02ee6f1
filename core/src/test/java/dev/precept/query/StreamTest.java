package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.testing.TestManager;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

class StreamTest {

    @Entity
    static class Sensor {
        @Id
        Long id;

        String name = "sensor";
        int total;

        String name() {
            return name;
        }
    }

    @Entity
    static class Sample {
        @Id
        Long id;

        String payload;

        @ManyToOne(fetch = FetchType.LAZY)
        Sensor sensor;
    }

    @RegisterExtension
    static final TestManager MANAGER =
            TestManager.of(Sensor.class, Sample.class).with(builder -> builder.batchSize(3));

    private final EntityManager em = MANAGER.em();

    private void storeSamples(int count) {
        MANAGER.inTransaction(() -> LongStream.rangeClosed(1, count).forEach(id -> {
            Sample sample = new Sample();
            sample.id = id;
            sample.sensor = new Sensor();
            sample.sensor.id = id;
            em.persist(sample.sensor);
            em.persist(sample);
        }));
    }

    private Stream<Sample> samples() {
        return em.createQuery("from Sample order by id", Sample.class).getResultStream();
    }

    @Test
    void storesWhatIsChangedOnTheWayAndKeepsOnlyTheLastBatchAndWhatWasManagedBefore() {
        storeSamples(10);

        MANAGER.inTransaction(() -> {
            Sensor known = em.find(Sensor.class, 1L);
            List<Sample> seen = new ArrayList<>();
            try (Stream<Sample> samples = samples()) {
                samples.forEach(sample -> {
                    sample.payload = sample.sensor.name();
                    known.total++;
                    seen.add(sample);
                });
            }
            assertThat(seen)
                    .filteredOn(em::contains)
                    .extracting(sample -> sample.id)
                    .containsExactly(10L);
            assertThat(seen)
                    .filteredOn(sample -> em.contains(sample.sensor))
                    .extracting(sample -> sample.id)
                    .containsExactly(1L, 10L);
        });

        assertThat(MANAGER.rows("select count(*) from sample where payload = 'sensor'"))
                .containsExactly("10");
        assertThat(MANAGER.rows("select total from sensor where id = 1")).containsExactly("10");
    }

    @Test
    void refusesAChangeInAReadOnlyTransactionRatherThanDroppingIt() {
        storeSamples(5);
        TransactionTemplate readOnly = MANAGER.transactions(TransactionDefinition.PROPAGATION_REQUIRED);
        readOnly.setReadOnly(true);

        assertThatThrownBy(() -> readOnly.executeWithoutResult(status -> {
                    try (Stream<Sample> samples = samples()) {
                        samples.filter(sample -> sample.id == 1).forEach(sample -> sample.payload = "changed");
                    }
                }))
                .hasMessageContaining("read-only transaction");
    }

    @Test
    void returnsItsConnectionWhenItEndsOrIsClosed() {
        storeSamples(10);
        IntSupplier active =
                ((HikariDataSource) MANAGER.database().dataSource()).getHikariPoolMXBean()::getActiveConnections;

        assertThat(samples().count()).isEqualTo(10);
        assertThat(active.getAsInt()).isZero();
        try (Stream<Sample> samples = samples()) {
            assertThat(samples.iterator().next().sensor.name()).isEqualTo("sensor");
            assertThat(active.getAsInt()).isOne();
        }
        assertThat(active.getAsInt()).isZero();
    }

    @Test
    void saysSoWhenItsTransactionHasEnded() {
        storeSamples(1);

        try (Stream<Sample> samples = MANAGER.fromTransaction(this::samples)) {
            assertThatThrownBy(samples::toList).hasMessageContaining("transaction has ended");
        }
    }

    @Test
    void passesFourHundredThousandEntitiesThroughASmallHeap(@TempDir Path folder) throws Exception {
        // An in-memory database would itself be in that heap.
        String url = MANAGER.database().url().startsWith("jdbc:h2:mem:")
                ? "jdbc:h2:" + folder.resolve("samples") + ";LAZY_QUERY_EXECUTION=1"
                : MANAGER.database().url();
        Path output = folder.resolve("output");
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx128m",
                        "-XX:+UseSerialGC",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-cp",
                        System.getProperty("java.class.path"),
                        SmallHeap.class.getName(),
                        url)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(child.waitFor(5, TimeUnit.MINUTES)).isTrue();
        } finally {
            child.destroyForcibly();
        }

        assertThat(Files.readString(output)).contains("400000 in a transaction, 400000 outside");
    }

    /** The rows hold 200 MB of text, so neither the driver nor the unit of work can keep them. */
    static final class SmallHeap {

        public static void main(String[] arguments) {
            try (HikariDataSource pool = new HikariDataSource()) {
                pool.setJdbcUrl(arguments[0]);
                pool.setMaximumPoolSize(2);
                JdbcClient jdbc = JdbcClient.create(pool);
                jdbc.sql("create table digit (n integer)").update();
                jdbc.sql("insert into digit values (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)")
                        .update();
                jdbc.sql("""
                        create view wide as select x.id, substr(concat(x.id, '%s'), 1, 500) as payload from (
                            select a.n + 10 * b.n + 100 * c.n + 1000 * d.n + 10000 * e.n + 100000 * f.n as id
                            from digit a, digit b, digit c, digit d, digit e, digit f where f.n < 4) x""".formatted("x".repeat(500))).update();
                Precept precept = Precept.builder(pool).classes(Wide.class).build();
                LongSupplier count = () -> {
                    try (Stream<Wide> rows = precept.entityManager()
                            .createQuery("from Wide", Wide.class)
                            .getResultStream()) {
                        return rows.filter(row -> row.payload.length() == 500).count();
                    }
                };
                Long inTransaction =
                        new TransactionTemplate(precept.transactionManager()).execute(status -> count.getAsLong());
                System.out.println(inTransaction + " in a transaction, " + count.getAsLong() + " outside");
            }
        }
    }

    @Entity
    static class Wide {
        @Id
        Integer id;

        String payload;
    }
}
