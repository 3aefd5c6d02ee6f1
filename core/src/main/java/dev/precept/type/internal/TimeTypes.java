package dev.precept.type.internal;

import dev.precept.sql.Platform;
import dev.precept.sql.SqlType;
import dev.precept.sql.SqlType.Kind;
import dev.precept.sql.internal.dialect.SqliteTimes;
import dev.precept.type.TypeContext;
import java.math.BigInteger;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;

/**
 * Dates and times, to the microsecond. Nothing here passes through the JVM's zone, and finer digits are cut off before
 * binding, because databases round them in different ways.
 */
final class TimeTypes {

    private static final int MICROSECONDS = 6;
    private static final int[] NANOS_PER_DIGIT = {
        1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000
    };

    static final JdbcType<LocalDate> DATE = JdbcType.<LocalDate>of(
                    c -> SqlType.of(Kind.DATE),
                    Types.DATE,
                    (s, i, v, c) -> s.setObject(i, v),
                    (r, i, c) -> r.getObject(i, LocalDate.class))
            .onSqlite(
                    (s, i, v, c) -> s.setString(i, SqliteTimes.write(v)),
                    SqliteValues.time(text -> SqliteTimes.dateTime(text).toLocalDate()));

    static final JdbcType<LocalTime> TIME = JdbcType.<LocalTime>of(
                    c -> SqlType.of(Kind.TIME, c.precision(MICROSECONDS)),
                    Types.TIME,
                    (s, i, v, c) -> s.setObject(i, canonical(v, c)),
                    (r, i, c) -> r.getObject(i, LocalTime.class))
            .onSqlite(
                    (s, i, v, c) -> s.setString(i, SqliteTimes.write((LocalTime) canonical(v, c))),
                    SqliteValues.time(SqliteTimes::time));

    static final JdbcType<LocalDateTime> DATETIME = JdbcType.<LocalDateTime>of(
                    c -> SqlType.of(Kind.TIMESTAMP, c.precision(MICROSECONDS)),
                    Types.TIMESTAMP,
                    TimeTypes::setDateTime,
                    new JdbcType.Chosen<>(TimestampGetters::dateTime))
            .onSqlite(
                    (s, i, v, c) -> s.setString(i, SqliteTimes.write((LocalDateTime) canonical(v, c))),
                    SqliteValues.time(SqliteTimes::dateTime));

    static final JdbcType<Instant> INSTANT = JdbcType.<Instant>of(
                    c -> SqlType.of(Kind.INSTANT, c.precision(MICROSECONDS)),
                    Types.TIMESTAMP_WITH_TIMEZONE,
                    TimeTypes::setInstant,
                    new JdbcType.Chosen<>(TimestampGetters::instant))
            .onSqlite(
                    (s, i, v, c) -> DATETIME.bind(s, i, LocalDateTime.ofInstant(v, ZoneOffset.UTC), c),
                    SqliteValues.time(text -> SqliteTimes.dateTime(text).toInstant(ZoneOffset.UTC)));

    static final JdbcType<OffsetDateTime> OFFSET_DATETIME = INSTANT.adapted(
                    OffsetDateTime::toInstant, instant -> instant.atOffset(ZoneOffset.UTC))
            .comparedBy(OffsetDateTime::isEqual);
    static final JdbcType<ZonedDateTime> ZONED_DATETIME = INSTANT.adapted(
                    ZonedDateTime::toInstant, instant -> instant.atZone(ZoneOffset.UTC))
            .comparedBy(ZonedDateTime::isEqual);
    static final JdbcType<OffsetTime> OFFSET_TIME = TIME.adapted(
            time -> time.withOffsetSameInstant(ZoneOffset.UTC).toLocalTime(), time -> time.atOffset(ZoneOffset.UTC));

    static final JdbcType<Duration> DURATION = ScalarTypes.BIG_INTEGER
            .declaredAs(c -> SqlType.decimal(21, 0))
            .adapted(
                    duration -> BigInteger.valueOf(duration.toSeconds())
                            .multiply(BigInteger.TEN.pow(9))
                            .add(BigInteger.valueOf(duration.toNanosPart())),
                    nanos -> {
                        BigInteger[] parts = nanos.divideAndRemainder(BigInteger.TEN.pow(9));
                        return Duration.ofSeconds(parts[0].longValueExact(), parts[1].longValue());
                    });

    private TimeTypes() {}

    /** A time as it will come back from its column; any other value as it is. */
    static Object canonical(Object value, TypeContext context) {
        if (value instanceof OffsetDateTime || value instanceof ZonedDateTime) {
            return canonical(Instant.from((TemporalAccessor) value), context);
        }
        if (value instanceof java.time.temporal.Temporal time && time.isSupported(ChronoField.NANO_OF_SECOND)) {
            return time.with(ChronoField.NANO_OF_SECOND, cut(time.get(ChronoField.NANO_OF_SECOND), context));
        }
        return value;
    }

    private static int cut(int nanos, TypeContext context) {
        int unit = NANOS_PER_DIGIT[Math.min(MICROSECONDS, context.precision(MICROSECONDS))];
        return nanos - nanos % unit;
    }

    private static void setDateTime(PreparedStatement statement, int index, LocalDateTime value, TypeContext context)
            throws SQLException {
        LocalDateTime stored = (LocalDateTime) canonical(value, context);
        if (context.platform().name().equals("postgresql")
                && !stored.atZone(ZoneId.systemDefault()).toLocalDateTime().equals(stored)) {
            // The driver would move a time that the JVM's zone skips.
            statement.setObject(index, stored.toString(), Types.OTHER);
        } else {
            statement.setObject(index, stored);
        }
    }

    private static void setInstant(PreparedStatement statement, int index, Instant value, TypeContext context)
            throws SQLException {
        OffsetDateTime stored = OffsetDateTime.of(
                LocalDateTime.ofEpochSecond(value.getEpochSecond(), cut(value.getNano(), context), ZoneOffset.UTC),
                ZoneOffset.UTC);
        statement.setObject(
                index, context.platform().supports(Platform.Capability.TIME_ZONES) ? stored : stored.toLocalDateTime());
    }
}
