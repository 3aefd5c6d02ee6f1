package dev.precept.type.internal;

import dev.precept.sql.Platform;
import dev.precept.type.TypeContext;
import dev.precept.type.internal.JdbcType.Getter;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.TimeZone;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Reads timestamps from each driver in the one way that the JVM's zone cannot change. */
final class TimestampGetters {

    /** Between these, JDBC's old calendar agrees with {@code java.time}, and PostgreSQL's infinities lie outside. */
    private static final long YEAR_1901 = Instant.parse("1901-01-01T00:00:00Z").toEpochMilli();

    private static final long YEAR_9999 = Instant.parse("9999-01-01T00:00:00Z").toEpochMilli();

    /** MariaDB's driver reads a LocalDateTime through the JVM's zone, which moves a time that the zone skips. */
    private static final class InUtc implements Getter<Instant> {

        /** Making a calendar costs more than reading a whole row. A thread takes this one out while it reads. */
        private final AtomicReference<@Nullable Calendar> spare = new AtomicReference<>();

        @Override
        public @Nullable Instant get(ResultSet row, int index, TypeContext context) throws SQLException {
            Calendar taken = spare.getAndSet(null);
            Calendar utc = taken != null ? taken : prolepticUtc();
            Timestamp stored = row.getTimestamp(index, utc);
            spare.lazySet(utc);
            return stored == null ? null : stored.toInstant();
        }

        private static Calendar prolepticUtc() {
            GregorianCalendar utc = new GregorianCalendar(TimeZone.getTimeZone(ZoneOffset.UTC));
            utc.setGregorianChange(new Timestamp(Long.MIN_VALUE / 1000 * 1000));
            return utc;
        }
    }

    private TimestampGetters() {}

    static Getter<LocalDateTime> dateTime(TypeContext column) {
        if (column.platform().supports(Platform.Capability.TIME_ZONES)) {
            return TimestampGetters::wallTime;
        }
        InUtc utc = new InUtc();
        return (row, index, context) -> {
            Instant stored = utc.get(row, index, context);
            return stored == null ? null : LocalDateTime.ofInstant(stored, ZoneOffset.UTC);
        };
    }

    static Getter<Instant> instant(TypeContext column) {
        if (column.platform().name().equals("postgresql")) {
            return TimestampGetters::onPostgres;
        }
        return column.platform().supports(Platform.Capability.TIME_ZONES) ? TimestampGetters::withOffset : new InUtc();
    }

    private static @Nullable LocalDateTime wallTime(ResultSet row, int index, TypeContext context) throws SQLException {
        try {
            return row.getObject(index, LocalDateTime.class);
        } catch (SQLException e) {
            // PostgreSQL's driver refuses a column with a zone, which the server filled from the JVM's wall time.
            if (!"42821".equals(e.getSQLState()) || row.getMetaData().getColumnType(index) != Types.TIMESTAMP) {
                throw e;
            }
            Instant stored = onPostgres(row, index, context);
            return stored == null ? null : LocalDateTime.ofInstant(stored, ZoneId.systemDefault());
        }
    }

    private static @Nullable Instant onPostgres(ResultSet row, int index, TypeContext context) throws SQLException {
        // The server fills a column without a zone with the JVM's wall time. Only this getter reads it back so.
        Timestamp stored = row.getTimestamp(index);
        if (stored == null) {
            return null;
        }
        return stored.getTime() > YEAR_1901 && stored.getTime() < YEAR_9999
                ? stored.toInstant()
                : withOffset(row, index, context);
    }

    private static @Nullable Instant withOffset(ResultSet row, int index, TypeContext context) throws SQLException {
        OffsetDateTime stored = row.getObject(index, OffsetDateTime.class);
        return stored == null ? null : stored.toInstant();
    }
}
