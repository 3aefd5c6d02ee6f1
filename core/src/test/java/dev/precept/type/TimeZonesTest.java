package dev.precept.type;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.sql.Platform;
import dev.precept.type.internal.Codec;
import java.sql.ResultSet;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.ResolvableType;

@org.junit.jupiter.api.parallel.Isolated
class TimeZonesTest {
    /** Berlin's clocks skipped this time, and São Paulo's skipped the midnight of that day. */
    private static final LocalDateTime GAP = LocalDateTime.parse("2024-03-31T02:30:00.123456");

    private static final LocalDate DAY_WITHOUT_MIDNIGHT = LocalDate.parse("2018-11-04");
    /** Berlin's clocks showed 02:30 at both. */
    private static final List<Instant> OVERLAP =
            List.of(Instant.parse("2024-10-27T00:30:00Z"), Instant.parse("2024-10-27T01:30:00Z"));

    private final TimeZone original = TimeZone.getDefault();

    @AfterEach
    void restore() {
        useZone(original);
    }

    private static void useZone(TimeZone zone) {
        TimeZone.setDefault(zone);
        org.h2.util.DateTimeUtils.resetCalendar();
    }

    private static TypeBench benchIn(String zone) {
        useZone(TimeZone.getTimeZone(zone));
        return new TypeBench();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTC", "Europe/Berlin", "America/Sao_Paulo", "Pacific/Kiritimati"})
    void storesTheSameValueUnderAnyZone(String zone) {
        try (TypeBench bench = benchIn(zone)) {
            String utc = bench.dialect.supports(Platform.Capability.TIME_ZONES)
                    ? "timestamp with time zone '%s+00:00'"
                    : "timestamp '%s'";
            assertStored(bench, "datetime", GAP, "timestamp '2024-03-31 02:30:00.123456'");
            assertStored(bench, "date", DAY_WITHOUT_MIDNIGHT, "date '2018-11-04'");
            assertStored(bench, "time", GAP.toLocalTime(), "time '02:30:00.123456'");
            assertStored(bench, "instant", GAP.toInstant(ZoneOffset.UTC), utc.formatted("2024-03-31 02:30:00.123456"));
            assertStored(bench, "instant", OVERLAP.get(0), utc.formatted("2024-10-27 00:30:00"));
            assertStored(bench, "instant", OVERLAP.get(1), utc.formatted("2024-10-27 01:30:00"));
            assertStored(bench, "instant", Instant.parse("1910-01-01T00:00:00Z"), utc.formatted("1910-01-01 00:00:00"));
            LocalDateTime[] array = {GAP};
            assertThat(bench.roundTrip(bench.codec("array", array.getClass()), (Object) array)
                            .get(0))
                    .isEqualTo(array);
        }
    }

    private static void assertStored(TypeBench bench, String type, Object value, String literal) {
        Codec codec = bench.codec(type, value.getClass());
        String table = bench.store(codec, value);
        String own = bench.dialect.name().equals("sqlite") ? literal.substring(literal.indexOf('\'')) : literal;
        assertThat(bench.sql.query(
                        "select 1 from " + table + " where v = " + own + " and v = ?",
                        statement -> codec.bind(statement, 1, value),
                        ResultSet::next))
                .as(literal)
                .isTrue();
        // PostgreSQL's driver changes to its binary format after five runs of a statement.
        for (int run = 0; run < 7; run++) {
            assertThat(bench.read(codec, table)).containsExactly(value);
        }
    }

    @Test
    void cutsDigitsOffAndNeverRoundsIntoTheNextDay() {
        try (TypeBench bench = benchIn("Europe/Berlin")) {
            LocalDateTime end = LocalDate.of(2024, 12, 31).atTime(LocalTime.MAX);
            Codec seconds = bench.codecs(Map.of())
                    .named("datetime", ResolvableType.forClass(LocalDateTime.class), new Codec.Size(null, 0, null));

            assertThat(bench.roundTrip(bench.codec("datetime", LocalDateTime.class), end))
                    .containsExactly(end.withNano(999_999_000));
            assertThat(bench.roundTrip(bench.codec("time", LocalTime.class), LocalTime.MAX))
                    .containsExactly(LocalTime.MAX.withNano(999_999_000));
            assertThat(bench.roundTrip(seconds, end)).containsExactly(end.withNano(0));
        }
    }

    @Test
    void anOffsetOrZoneComesBackAsTheSameInstantInUtc() {
        try (TypeBench bench = benchIn("America/Sao_Paulo")) {
            ZonedDateTime zoned = OVERLAP.get(1).atZone(ZoneId.of("Europe/Berlin"));
            Codec codec = bench.codec("zoned_datetime", ZonedDateTime.class);

            Object read = bench.roundTrip(codec, zoned).get(0);

            assertThat(read).isEqualTo(OVERLAP.get(1).atZone(ZoneOffset.UTC));
            assertThat(codec.same(read, zoned)).isTrue();
        }
    }

    @Test
    void aColumnOfTheOtherKindOfTimestampGivesBackWhatWasStored() {
        try (TypeBench bench = benchIn("Europe/Berlin")) {
            Codec instant = bench.codec("instant", Instant.class);
            Codec local = bench.codec("datetime", LocalDateTime.class);
            LocalDateTime summer = GAP.plusMonths(3);

            assertThat(bench.read(
                            instant,
                            bench.storeIn(
                                    bench.dialect.declare(local.sqlType()),
                                    instant,
                                    summer.toInstant(ZoneOffset.UTC),
                                    null)))
                    .containsExactly(summer.toInstant(ZoneOffset.UTC), null);
            assertThat(bench.read(local, bench.storeIn(bench.dialect.declare(instant.sqlType()), local, summer, null)))
                    .containsExactly(summer, null);
        }
    }
}
