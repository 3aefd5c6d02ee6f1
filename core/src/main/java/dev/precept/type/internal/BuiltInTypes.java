package dev.precept.type.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.type.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** The types that every registry starts with. The first one listed for a Java class is that class's default. */
public final class BuiltInTypes {

    private record BuiltIn(String name, Class<?> javaType, Type<?> type) {}

    private static final List<BuiltIn> ALL = List.of(
            new BuiltIn("string", String.class, ScalarTypes.STRING),
            new BuiltIn("text", String.class, ScalarTypes.TEXT),
            new BuiltIn("character", Character.class, ScalarTypes.CHARACTER),
            new BuiltIn("characters", char[].class, ScalarTypes.CHARACTERS),
            new BuiltIn("boolean", Boolean.class, ScalarTypes.BOOLEAN),
            new BuiltIn("tinyint", Byte.class, ScalarTypes.TINYINT),
            new BuiltIn("smallint", Short.class, ScalarTypes.SMALLINT),
            new BuiltIn("integer", Integer.class, ScalarTypes.INTEGER),
            new BuiltIn("bigint", Long.class, ScalarTypes.BIGINT),
            new BuiltIn("real", Float.class, ScalarTypes.REAL),
            new BuiltIn("double", Double.class, ScalarTypes.DOUBLE),
            new BuiltIn("decimal", BigDecimal.class, ScalarTypes.DECIMAL),
            new BuiltIn("big_integer", BigInteger.class, ScalarTypes.BIG_INTEGER),
            new BuiltIn("uuid", UUID.class, ScalarTypes.GUID),
            new BuiltIn("binary", byte[].class, ScalarTypes.BINARY),
            new BuiltIn("blob", byte[].class, ScalarTypes.BLOB),
            new BuiltIn("enum_ordinal", Enum.class, EnumTypes.BY_ORDINAL),
            new BuiltIn("enum", Enum.class, EnumTypes.BY_NAME),
            new BuiltIn("date", LocalDate.class, TimeTypes.DATE),
            new BuiltIn("time", LocalTime.class, TimeTypes.TIME),
            new BuiltIn("datetime", LocalDateTime.class, TimeTypes.DATETIME),
            new BuiltIn("instant", Instant.class, TimeTypes.INSTANT),
            new BuiltIn("offset_datetime", OffsetDateTime.class, TimeTypes.OFFSET_DATETIME),
            new BuiltIn("zoned_datetime", ZonedDateTime.class, TimeTypes.ZONED_DATETIME),
            new BuiltIn("offset_time", OffsetTime.class, TimeTypes.OFFSET_TIME),
            new BuiltIn("duration", Duration.class, TimeTypes.DURATION),
            new BuiltIn("year", Year.class, ScalarTypes.INTEGER.adapted(Year::getValue, Year::of)),
            new BuiltIn(
                    "year_month", YearMonth.class, ScalarTypes.STRING.adapted(YearMonth::toString, YearMonth::parse)),
            new BuiltIn("month_day", MonthDay.class, ScalarTypes.STRING.adapted(MonthDay::toString, MonthDay::parse)),
            new BuiltIn("period", Period.class, ScalarTypes.STRING.adapted(Period::toString, Period::parse)),
            new BuiltIn("zone_id", ZoneId.class, ScalarTypes.STRING.<ZoneId>adapted(ZoneId::getId, ZoneId::of)),
            new BuiltIn(
                    "zone_offset",
                    ZoneOffset.class,
                    ScalarTypes.STRING.<ZoneOffset>adapted(ZoneOffset::getId, ZoneOffset::of)));

    private static final Map<String, BuiltIn> BY_NAME =
            ALL.stream().collect(Collectors.toUnmodifiableMap(BuiltIn::name, builtIn -> builtIn));

    private BuiltInTypes() {}

    public static Set<String> names() {
        return BY_NAME.keySet();
    }

    public static boolean has(String name) {
        return BY_NAME.containsKey(name);
    }

    public static Type<?> get(String name) {
        return requireNonNull(BY_NAME.get(name), name).type();
    }

    public static Class<?> javaType(String name) {
        return requireNonNull(BY_NAME.get(name), name).javaType();
    }

    /** Whether the type holds a field of this class, which is not a primitive. */
    public static boolean canHold(String name, ResolvableType field) {
        return holds(javaType(name), field.toClass());
    }

    static @Nullable String defaultFor(Class<?> javaClass) {
        return ALL.stream()
                .filter(builtIn -> holds(builtIn.javaType(), javaClass))
                .map(BuiltIn::name)
                .findFirst()
                .orElse(null);
    }

    private static boolean holds(Class<?> stored, Class<?> field) {
        return stored == Enum.class ? field.isEnum() : stored == field;
    }
}
