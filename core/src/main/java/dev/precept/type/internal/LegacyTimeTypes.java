package dev.precept.type.internal;

import dev.precept.sql.internal.dialect.SqliteTimes;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalTime;
import java.time.temporal.ChronoField;
import java.util.Calendar;
import java.util.Date;
import java.util.function.Function;

/**
 * The dates and times that came before {@code java.time}. As in JDBC and JPA, a column without a zone holds their wall
 * time in the JVM's zone, so rows that other programs wrote keep their meaning.
 */
@SuppressWarnings("JavaUtilDate") // Storing these classes is the point.
final class LegacyTimeTypes {

    static final JdbcType<java.sql.Date> SQL_DATE = TimeTypes.DATE
            .adapted(java.sql.Date::toLocalDate, java.sql.Date::valueOf)
            .copiedBy(date -> (java.sql.Date) date.clone())
            .comparedBy((one, other) -> one.toLocalDate().equals(other.toLocalDate()));

    static final JdbcType<Time> SQL_TIME = TimeTypes.TIME
            .adapted(
                    LegacyTimeTypes::timeOfDay,
                    time -> new Time(Time.valueOf(time).getTime() + time.get(ChronoField.MILLI_OF_SECOND)))
            .copiedBy(time -> (Time) time.clone())
            .comparedBy((one, other) -> timeOfDay(one).equals(timeOfDay(other)));

    static final JdbcType<Timestamp> SQL_TIMESTAMP = JdbcType.<Timestamp>of(
                    TimeTypes.DATETIME.declaration(),
                    Types.TIMESTAMP,
                    (s, i, v, c) -> s.setTimestamp(i, Timestamp.from((Instant) TimeTypes.canonical(v.toInstant(), c))),
                    (r, i, c) -> r.getTimestamp(i))
            .onSqlite(
                    (s, i, v, c) -> TimeTypes.DATETIME.bind(s, i, v.toLocalDateTime(), c),
                    SqliteValues.time(text -> Timestamp.valueOf(SqliteTimes.dateTime(text))))
            .copiedBy(time -> (Timestamp) time.clone());

    static final JdbcType<Date> UTIL_DATE =
            asDate(SQL_TIMESTAMP, date -> date instanceof Timestamp exact ? exact : new Timestamp(date.getTime()));
    static final JdbcType<Date> UTIL_DATE_DATE = asDate(SQL_DATE, date -> new java.sql.Date(date.getTime()));
    static final JdbcType<Date> UTIL_DATE_TIME = asDate(SQL_TIME, date -> new Time(date.getTime()));

    static final JdbcType<Calendar> CALENDAR = asCalendar(UTIL_DATE);
    static final JdbcType<Calendar> CALENDAR_DATE = asCalendar(UTIL_DATE_DATE);
    static final JdbcType<Calendar> CALENDAR_TIME = asCalendar(UTIL_DATE_TIME);

    private LegacyTimeTypes() {}

    private static LocalTime timeOfDay(Time time) {
        return time.toLocalTime().with(ChronoField.MILLI_OF_SECOND, Math.floorMod(time.getTime(), 1000));
    }

    /** Reads a plain {@code Date}, since the {@code equals} of JDBC's subclasses is not symmetric. */
    private static <T extends Date> JdbcType<Date> asDate(JdbcType<T> stored, Function<Date, T> to) {
        return stored.adapted(to, date -> new Date(date.getTime()))
                .copiedBy(date -> (Date) date.clone())
                .comparedBy((one, other) -> stored.equality().test(to.apply(one), to.apply(other)));
    }

    private static JdbcType<Calendar> asCalendar(JdbcType<Date> stored) {
        return stored.adapted(
                        Calendar::getTime,
                        date -> new Calendar.Builder()
                                .setCalendarType("gregory")
                                .setInstant(date)
                                .build())
                .copiedBy(calendar -> (Calendar) calendar.clone())
                .comparedBy((one, other) -> stored.equality().test(one.getTime(), other.getTime()));
    }
}
