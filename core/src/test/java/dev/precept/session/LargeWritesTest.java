package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.mapping.ColumnType;
import dev.precept.testing.TestManager;
import dev.precept.type.ConvertedType;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.OptimisticLockingFailureException;

/** Batches large enough to become one statement over arrays, where the database has them. */
class LargeWritesTest {

    private static final int ROWS = 80;

    enum Mood {
        CALM,
        WILD
    }

    record Label(String text) {}

    static class LabelType extends ConvertedType<Label, String> {
        LabelType() {
            super("text");
        }

        @Override
        public String toDatabase(Label value) {
            return value.text();
        }

        @Override
        public Label fromDatabase(String stored) {
            return new Label(stored);
        }
    }

    @Entity
    static class Sample {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Version
        int version;

        @Column(unique = true)
        Integer place;

        @Column(length = 20)
        String name;

        Label label;
        BigDecimal price;
        Double ratio;
        Boolean flag;
        UUID token;
        byte[] bytes;
        LocalDate born;
        LocalTime rises;
        LocalDateTime seen;
        Instant moment;

        @Enumerated(EnumType.STRING)
        Mood mood;

        @ColumnType("json")
        Map<String, String> extras;

        @ElementCollection
        Set<String> tags = new HashSet<>();

        Sample(int place) {
            this.place = place;
        }
    }

    @RegisterExtension
    static final TestManager DB = TestManager.of(Sample.class).with(builder -> builder.type("label", new LabelType()));

    private static List<Sample> store(BiConsumer<Sample, Integer> filler) {
        List<Sample> samples = IntStream.range(0, ROWS).mapToObj(Sample::new).toList();
        samples.forEach(sample -> filler.accept(sample, sample.place));
        DB.inTransaction(() -> samples.forEach(DB.em()::persist));
        return samples;
    }

    private static List<Sample> all() {
        return DB.em().createQuery("from Sample s order by s.id", Sample.class).getResultList();
    }

    private static void fill(Sample sample, int i) {
        String text = List.of("NULL", "", " a,b ", "{\"q\"}\\", "é\n😀").get(i % 5);
        sample.name = text;
        sample.label = new Label(text);
        sample.price = BigDecimal.valueOf(i * 101L - 500, 2);
        sample.ratio = i * 1e-9;
        sample.flag = i % 2 == 0;
        sample.token = new UUID(0x4000 + i, Long.MIN_VALUE + i);
        sample.bytes = new byte[] {(byte) i, 0, -1};
        sample.born = LocalDate.of(1950, 1, 1).plusDays(i * 400L);
        sample.rises = LocalTime.MIDNIGHT.plusSeconds(i * 90L);
        sample.seen = sample.born.atTime(sample.rises).plusNanos(i * 1000L);
        sample.moment = sample.seen.toInstant(ZoneOffset.UTC);
        sample.mood = Mood.values()[i % 2];
        sample.extras = Map.of("key", text);
        sample.tags.add(text + "t");
    }

    @Test
    void eachRowGetsItsOwnValuesAndId() {
        List<Sample> stored = store((sample, i) -> {
            if (i % 7 != 0) {
                fill(sample, i);
            }
        });

        assertThat(all())
                .usingRecursiveComparison()
                .withComparatorForType(BigDecimal::compareTo, BigDecimal.class)
                .ignoringCollectionOrderInFields("tags")
                .isEqualTo(stored);
    }

    @Test
    void anUpdateSetsOnlyWhatEachRowChanged() {
        store(LargeWritesTest::fill);
        List<Sample> changed = new ArrayList<>();

        List<String> sql = DB.statementsOf(() -> DB.inTransaction(() -> all().forEach(sample -> {
            changed.add(sample);
            if (sample.place % 2 == 0) {
                sample.name = null;
                sample.extras = Map.of("new", "value");
            } else {
                sample.moment = Instant.EPOCH;
            }
        })));

        assertThat(sql).hasSize(2);
        assertThat(sql.get(1).contains("unnest"))
                .isEqualTo(DB.precept().platform().name().equals("postgresql"));
        assertThat(all())
                .allMatch(sample -> sample.version == 1)
                .usingRecursiveComparison()
                .ignoringFields("tags")
                .isEqualTo(changed);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void oneStaleRowFailsThemAll(boolean removes) {
        store((sample, i) -> {});

        assertThatThrownBy(() -> DB.inTransaction(() -> {
                    List<Sample> samples = all();
                    DB.jdbc()
                            .sql("update sample set version = 9 where place = 40")
                            .update();
                    samples.forEach(removes ? DB.em()::remove : sample -> sample.name = "x");
                }))
                .isInstanceOf(OptimisticLockingFailureException.class);
        assertThat(DB.rows("select count(*) from sample where name is null")).containsExactly("" + ROWS);
    }

    @Test
    void removesRowsAndTheirElements() {
        store(LargeWritesTest::fill);

        DB.inTransaction(() -> all().stream().skip(1).forEach(DB.em()::remove));

        assertThat(List.of(DB.count("sample"), DB.count("sample_tags"))).containsExactly(1L, 1L);
    }

    @Test
    void uniqueValuesCanMoveAlongAllRows() {
        store((sample, i) -> {});

        DB.inTransaction(() -> all().forEach(sample -> sample.place++));

        assertThat(DB.rows("select min(place), max(place) from sample")).containsExactly("1 " + ROWS);
    }

    @Test
    void textThatIsTooLongIsNotCut() {
        assumeFalse(DB.precept().platform().name().equals("sqlite"), "It has no lengths.");

        assertThatThrownBy(() -> store((sample, i) -> sample.name = "private".repeat(i == 9 ? 5 : 1)))
                .isInstanceOf(DataIntegrityViolationException.class)
                .hasMessageNotContaining("private");
    }

    @Test
    void aDayThatAnArrayWouldMisspellIsStoredToo() {
        assumeTrue(DB.precept().platform().name().equals("postgresql"));
        store((sample, i) -> sample.born = i == 50 ? LocalDate.MAX : LocalDate.EPOCH);

        assertThat(all().get(50).born).isEqualTo(LocalDate.MAX);
    }

    @Test
    void locksTheRowsInTheOrderOfTheirIdsWhateverTheirPlaceInTheTable() throws Exception {
        assumeTrue(DB.precept().platform().name().equals("postgresql"));
        store((sample, i) -> {});
        DB.jdbc()
                .sql("update sample set name = 'moved to the end' where place < 40")
                .update();
        DB.jdbc().sql("analyze sample").update();

        Future<?> flush = DB.fromTransaction(() -> {
            DB.rows("select id from sample where place = 40 for update");
            Future<?> blocked = CompletableFuture.runAsync(
                    () -> DB.inTransaction(() -> all().forEach(sample -> sample.name = "x")));
            while (DB.rows("select pid from pg_locks where pg_backend_pid() = any(pg_blocking_pids(pid))")
                            .isEmpty()
                    && !blocked.isDone()) {
                Thread.yield();
            }
            assertThat(DB.rows(
                            "select min(place), count(*) from (select place from sample for update skip locked) free"))
                    .containsExactly("40 40");
            return blocked;
        });

        flush.get();
    }

    @Entity
    static class Legacy {
        @Id
        @Column(columnDefinition = "char(8)")
        String code;

        @Column(columnDefinition = "decimal(30,10)")
        Double rate;

        int hits;
    }

    @Test
    void keysInAPaddedColumnMatch() {
        try (TestManager legacy = TestManager.of(Legacy.class).open()) {
            for (int i = 0; i < ROWS; i++) {
                legacy.jdbc()
                        .sql("insert into legacy (code, hits) values (?, 0)")
                        .param("c" + i)
                        .update();
            }
            Supplier<List<Legacy>> all =
                    () -> legacy.em().createQuery("from Legacy", Legacy.class).getResultList();

            legacy.inTransaction(() -> all.get().forEach(row -> row.hits++));
            assertThat(legacy.rows("select sum(hits) from legacy")).containsExactly("" + ROWS);
            legacy.inTransaction(() -> all.get().forEach(legacy.em()::remove));
            assertThat(legacy.count("legacy")).isZero();
        }
    }

    @Test
    void aFloatingPointValueInOneRowDoesNotRoundTheColumnInOthers() {
        try (TestManager legacy = TestManager.of(Legacy.class).open()) {
            legacy.jdbc()
                    .sql(
                            "insert into legacy (code, rate, hits) values ('aaaaaaaa', 1, 0), ('bbbbbbbb', 12345678901234.1234567891, 0)")
                    .update();
            String rate = "select rate from legacy where code = 'bbbbbbbb'";
            List<String> before = legacy.rows(rate);

            legacy.inTransaction(() -> {
                legacy.em().find(Legacy.class, "aaaaaaaa").rate = 2.5;
                legacy.em().find(Legacy.class, "bbbbbbbb").hits++;
            });

            assertThat(legacy.rows(rate)).isEqualTo(before);
        }
    }
}
