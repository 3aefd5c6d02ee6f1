package dev.precept.type.internal;

import dev.precept.sql.SqlType;
import dev.precept.type.Type;
import dev.precept.type.TypeContext;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.Period;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.dao.TypeMismatchDataAccessException;

/** The forms in which Doctrine stores what SQL has no one column for. */
final class PhpTypes {
    private static final Pattern INTERVAL = Pattern.compile("([-+]?)P(\\d+)Y(\\d+)M(\\d+)DT(\\d+)H(\\d+)M(\\d+)S");
    private static final int UUID_LENGTH = 36;

    static final JdbcType<UUID> UUID_STRING = TextTypes.<UUID>of(UUID::toString, text -> UUID.fromString(text.strip()))
            .declaredAs(c -> SqlType.of(SqlType.Kind.VARCHAR, c.length(UUID_LENGTH)));

    static final JdbcType<Instant> UTC_DATETIME = TimeTypes.DATETIME.adapted(
            instant -> LocalDateTime.ofInstant(instant, ZoneOffset.UTC), time -> time.toInstant(ZoneOffset.UTC));

    static final JdbcType<Object> GUID = JdbcType.of(
            c -> hasUuids(c) ? SqlType.of(SqlType.Kind.UUID) : SqlType.of(SqlType.Kind.CHAR, UUID_LENGTH),
            Types.OTHER,
            (s, i, v, c) -> s.setObject(i, hasUuids(c) ? UUID.fromString(v.toString()) : v.toString()),
            (r, i, c) -> {
                String text = r.getString(i);
                return text != null && c.javaType().toClass() == UUID.class ? UUID.fromString(text) : text;
            });

    static final JdbcType<Object> DATE_INTERVAL = JdbcType.of(
            ScalarTypes.STRING.declaration(),
            Types.VARCHAR,
            (s, i, v, c) -> s.setString(i, interval(v)),
            (r, i, c) -> interval(r.getString(i), c.javaType().toClass()));

    static final JdbcType<Object> SIMPLE_ARRAY = JdbcType.<Object>of(
                    ScalarTypes.TEXT.declaration(),
                    Types.VARCHAR,
                    (s, i, v, c) -> s.setString(i, joined((Collection<?>) v)),
                    (r, i, c) -> {
                        String text = r.getString(i);
                        return collection(
                                text == null || text.isEmpty() ? List.of() : List.of(text.split(",", -1)),
                                c.javaType());
                    })
            .copiedBy(PhpTypes::copy);

    static final Type<Object> PHP_ARRAY = new PhpArrayType();

    private PhpTypes() {}

    private static boolean hasUuids(TypeContext context) {
        return context.platform().name().equals("postgresql")
                || context.platform().name().equals("h2");
    }

    static boolean isListOrSet(ResolvableType field) {
        return Set.of(List.class, Set.class, Collection.class).contains(field.toClass());
    }

    static Collection<@Nullable Object> collection(Collection<?> items, ResolvableType field) {
        return field.toClass() == Set.class ? new LinkedHashSet<>(items) : new ArrayList<>(items);
    }

    private static Object copy(Object items) {
        return items instanceof Set<?> set ? new LinkedHashSet<>(set) : new ArrayList<>((Collection<?>) items);
    }

    /** Doctrine stores null for an empty list. */
    private static @Nullable String joined(Collection<?> items) {
        if (items.stream()
                .anyMatch(item -> item == null
                        || item.toString().contains(",")
                        || (items.size() == 1 && item.toString().isEmpty()))) {
            throw new TypeMismatchDataAccessException(
                    "A \"simple_array\" cannot hold null, a comma, or an empty text alone, which would come back changed. Use \"json\".");
        }
        return items.isEmpty() ? null : items.stream().map(Object::toString).collect(Collectors.joining(","));
    }

    private static String interval(Object value) {
        boolean negative = value instanceof Period given ? given.isNegative() : ((Duration) value).isNegative();
        Period period = value instanceof Period given ? given.multipliedBy(negative ? -1 : 1) : Period.ZERO;
        Duration time = value instanceof Duration given ? given.abs() : Duration.ZERO;
        if (period.isNegative() || time.toNanosPart() != 0) {
            throw new TypeMismatchDataAccessException(
                    "A \"date_interval\" holds whole seconds, and one sign for all its parts.");
        }
        return String.format(
                Locale.ROOT,
                "%sP%02dY%02dM%02dDT%02dH%02dM%02dS",
                negative ? "-" : "+",
                period.getYears(),
                period.getMonths(),
                period.getDays() + time.toDays(),
                time.toHoursPart(),
                time.toMinutesPart(),
                time.toSecondsPart());
    }

    private static @Nullable Object interval(@Nullable String text, Class<?> wanted) {
        if (text == null) {
            return null;
        }
        Matcher parts = INTERVAL.matcher(text);
        if (!parts.matches()) {
            throw new TypeMismatchDataAccessException(
                    "A column read as \"date_interval\" does not hold an interval as Doctrine writes it.");
        }
        int sign = parts.group(1).equals("-") ? -1 : 1;
        Period period = Period.parse("P" + parts.group(2) + "Y" + parts.group(3) + "M" + parts.group(4) + "D")
                .multipliedBy(sign);
        Duration time = Duration.parse("PT" + parts.group(5) + "H" + parts.group(6) + "M" + parts.group(7) + "S")
                .multipliedBy(sign);
        if (wanted == Period.class ? !time.isZero() : wanted == Duration.class && period.toTotalMonths() != 0) {
            throw new TypeMismatchDataAccessException("A stored interval does not fit a " + wanted.getSimpleName()
                    + ": a Period has no hours, and a Duration no months. Read it into a String.");
        }
        return wanted == Period.class
                ? period
                : wanted == Duration.class ? time.plusDays(sign * Long.parseLong(parts.group(4))) : text;
    }
}
