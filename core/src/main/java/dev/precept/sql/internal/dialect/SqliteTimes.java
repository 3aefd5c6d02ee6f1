package dev.precept.sql.internal.dialect;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import org.springframework.dao.DataIntegrityViolationException;

/**
 * Dates and times as SQLite can hold them: as text that is equal and ordered as the times are. A fraction of a second
 * has six digits and is left out if it is zero, so that whole seconds equal those of {@code current_timestamp}.
 */
public final class SqliteTimes {
    private static final int DATE_LENGTH = 10;
    private static final int MAX_YEAR = 9999;

    private SqliteTimes() {}

    public static String write(LocalDate date) {
        if (date.getYear() < 0 || date.getYear() > MAX_YEAR) {
            throw new DataIntegrityViolationException(
                    "SQLite cannot compare a date outside the years 0 to 9999, so it is refused.");
        }
        return date.toString();
    }

    public static String write(LocalTime time) {
        String seconds = DateTimeFormatter.ISO_LOCAL_TIME.format(time.withNano(0));
        int micros = time.get(ChronoField.MICRO_OF_SECOND);
        return micros == 0
                ? seconds
                : seconds + "." + String.valueOf(1_000_000 + micros).substring(1);
    }

    public static String write(LocalDateTime time) {
        return write(time.toLocalDate()) + " " + write(time.toLocalTime());
    }

    /** Also reads a date alone, and the other forms of ISO 8601. One with an offset is moved to UTC. */
    public static LocalDateTime dateTime(String text) {
        if (text.length() <= DATE_LENGTH) {
            return LocalDate.parse(text).atStartOfDay();
        }
        String iso = text.substring(0, DATE_LENGTH) + 'T' + text.substring(DATE_LENGTH + 1);
        return iso.endsWith("Z") || iso.indexOf('+') > 0 || iso.lastIndexOf('-') > DATE_LENGTH
                ? OffsetDateTime.parse(iso)
                        .withOffsetSameInstant(ZoneOffset.UTC)
                        .toLocalDateTime()
                : LocalDateTime.parse(iso);
    }

    /** The time of day, also of a text that has a date. */
    public static LocalTime time(String text) {
        return isTimeOfDay(text) ? LocalTime.parse(text) : dateTime(text).toLocalTime();
    }

    static Temporal any(String text) {
        return isTimeOfDay(text) ? LocalTime.parse(text) : dateTime(text);
    }

    private static boolean isTimeOfDay(String text) {
        return text.indexOf(':') == 2;
    }
}
