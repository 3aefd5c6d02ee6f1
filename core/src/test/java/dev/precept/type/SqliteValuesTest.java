package dev.precept.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.type.internal.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.TypeMismatchDataAccessException;

/** SQLite has no decimals and no times, and takes any value into any column. */
class SqliteValuesTest {
    private final TypeBench bench = new TypeBench();

    @BeforeEach
    void onlyOnSqlite() {
        assumeTrue(bench.dialect.name().equals("sqlite"));
    }

    @AfterEach
    void close() {
        bench.close();
    }

    private <T extends Comparable<? super T>> void assertKeepsAndOrders(Codec codec, List<T> values) {
        String table = bench.store(codec, values.toArray());
        List<Object> sorted =
                bench.sql.query("select distinct v from " + table + " order by v", statement -> {}, rows -> {
                    List<Object> read = new ArrayList<>();
                    while (rows.next()) {
                        read.add(codec.canonical(codec.read(rows, 1)));
                    }
                    return read;
                });
        assertThat(sorted)
                .isEqualTo(new TreeSet<>(values).stream().map(codec::canonical).toList());
    }

    @Test
    void decimalsOfFifteenDigitsComeBackExactInOrderAndEqualToTheirLiterals() {
        Random random = new Random(1);
        List<BigDecimal> values = new ArrayList<>(List.of(
                BigDecimal.valueOf(Long.MAX_VALUE), BigDecimal.valueOf(Long.MIN_VALUE), new BigDecimal("1e30")));
        for (int i = 0; i < 1000; i++) {
            BigDecimal value = BigDecimal.valueOf(
                    random.nextLong(-999_999_999_999_998L, 999_999_999_999_999L), random.nextInt(20));
            values.addAll(List.of(value, value.add(value.ulp())));
        }
        Codec codec = bench.codec("decimal", BigDecimal.class);

        assertKeepsAndOrders(codec, values);
        assertThat(values)
                .allMatch(value -> bench.sql.query(
                        "select 1 where ? = " + value.toPlainString(),
                        statement -> codec.bind(statement, 1, value),
                        ResultSet::next));
    }

    @Test
    void timesComeBackExactAndInOrder() {
        Random random = new Random(1);
        List<LocalDateTime> values = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            LocalDateTime second =
                    LocalDate.of(random.nextInt(9999), 1, 1).atStartOfDay().plusSeconds(random.nextInt(31_000_000));
            values.addAll(List.of(
                    second,
                    second.plusNanos(1000),
                    second.plusNanos(100_000_000),
                    second.minusNanos(1000),
                    second.withSecond(0)));
        }

        assertKeepsAndOrders(bench.codec("datetime", LocalDateTime.class), values);
        assertKeepsAndOrders(
                bench.codec("time", LocalTime.class),
                values.stream().map(LocalDateTime::toLocalTime).toList());
    }

    @Test
    void whatCouldNotComeBackOrBeComparedIsRefused() {
        Map.of(
                        new BigDecimal("12345678901234.56"),
                        "decimal",
                        new BigDecimal("1e400"),
                        "decimal",
                        BigInteger.TWO.pow(63),
                        "big_integer",
                        Duration.ofDays(365 * 300).plusNanos(1),
                        "duration",
                        Double.NaN,
                        "double",
                        LocalDate.of(10_000, 1, 1),
                        "date",
                        LocalDateTime.of(-1, 1, 1, 0, 0),
                        "datetime")
                .forEach((value, type) -> assertThatThrownBy(
                                () -> bench.store(bench.codec(type, value.getClass()), value))
                        .isInstanceOf(DataIntegrityViolationException.class)
                        .hasMessageStartingWith("SQLite"));
    }

    private Object read(String literal, String type, Class<?> javaClass) {
        return bench.sql.query(
                "select " + literal,
                statement -> {},
                rows -> rows.next() ? bench.codec(type, javaClass).read(rows, 1) : null);
    }

    @Test
    void theTimesOfOtherProgramsAreReadIfTheyAreText() {
        assertThat(Stream.of(
                        "2024-02-29T12:00",
                        "2024-02-29 12:00:00.000",
                        "2024-02-29T12:00:00Z",
                        "2024-02-29 07:00:00-05:00"))
                .map(text -> read("'" + text + "'", "instant", Instant.class))
                .containsOnly(Instant.parse("2024-02-29T12:00:00Z"));
        assertThatThrownBy(() -> read("1709208000000", "instant", Instant.class))
                .hasMessageContaining("Convert the column");
    }

    @Test
    void aStoredValueOfAnotherKindIsNeverReadAsZeroOrCut() {
        for (String literal : List.of("'x'", "1.5", "x'01'", "9223372036854775807 + 1")) {
            assertThatThrownBy(() -> read(literal, "bigint", Long.class))
                    .isInstanceOf(TypeMismatchDataAccessException.class);
        }
        assertThatThrownBy(() -> read("'true'", "boolean", Boolean.class))
                .isInstanceOf(TypeMismatchDataAccessException.class);
    }
}
