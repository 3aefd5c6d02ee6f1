package dev.precept.type.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.type.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Time;
import java.sql.Timestamp;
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
import java.util.Calendar;
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TimeZone;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** The types that every registry starts with. The first one listed for a Java class is that class's default. */
public final class BuiltInTypes {

    private record BuiltIn(String name, Class<?> javaType, Type<?> type, Predicate<ResolvableType> holds) {
        BuiltIn(String name, Class<?> javaType, Type<?> type) {
            this(
                    name,
                    javaType,
                    type,
                    field -> javaType == Enum.class ? field.toClass().isEnum() : field.toClass() == javaType);
        }
    }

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
            new BuiltIn("year_month", YearMonth.class, TextTypes.YEAR_MONTH),
            new BuiltIn("month_day", MonthDay.class, TextTypes.of(MonthDay::toString, MonthDay::parse)),
            new BuiltIn("period", Period.class, TextTypes.of(Period::toString, Period::parse)),
            new BuiltIn("zone_id", ZoneId.class, TextTypes.<ZoneId>of(ZoneId::getId, ZoneId::of)),
            new BuiltIn("zone_offset", ZoneOffset.class, TextTypes.<ZoneOffset>of(ZoneOffset::getId, ZoneOffset::of)),
            new BuiltIn("sql_date", java.sql.Date.class, LegacyTimeTypes.SQL_DATE),
            new BuiltIn("sql_time", Time.class, LegacyTimeTypes.SQL_TIME),
            new BuiltIn("sql_timestamp", Timestamp.class, LegacyTimeTypes.SQL_TIMESTAMP),
            new BuiltIn("util_date", Date.class, LegacyTimeTypes.UTIL_DATE),
            new BuiltIn("util_date_date", Date.class, LegacyTimeTypes.UTIL_DATE_DATE),
            new BuiltIn("util_date_time", Date.class, LegacyTimeTypes.UTIL_DATE_TIME),
            new BuiltIn("calendar", Calendar.class, LegacyTimeTypes.CALENDAR),
            new BuiltIn("calendar_date", Calendar.class, LegacyTimeTypes.CALENDAR_DATE),
            new BuiltIn("calendar_time", Calendar.class, LegacyTimeTypes.CALENDAR_TIME),
            new BuiltIn("time_zone", TimeZone.class, TextTypes.TIME_ZONE),
            new BuiltIn("locale", Locale.class, TextTypes.LOCALE),
            new BuiltIn("currency", Currency.class, TextTypes.CURRENCY),
            new BuiltIn("uri", java.net.URI.class, TextTypes.IDENTIFIER),
            new BuiltIn("url", java.net.URL.class, TextTypes.LOCATOR),
            new BuiltIn("boxed_binary", Byte[].class, ScalarTypes.BOXED_BINARY),
            new BuiltIn("boxed_characters", Character[].class, TextTypes.BOXED_CHARACTERS),
            new BuiltIn("gzip_text", String.class, TextTypes.GZIP),
            new BuiltIn(
                    "large_object",
                    Object.class,
                    new LargeObjectType(),
                    field -> field.toClass() == String.class || field.toClass() == byte[].class),
            new BuiltIn(
                    "array", Object.class, new ArrayType("enum_ordinal"), field -> ArrayType.elementOf(field) != null),
            new BuiltIn(
                    "enum_array",
                    Object.class,
                    new ArrayType("enum"),
                    field -> Optional.ofNullable(ArrayType.elementOf(field))
                            .filter(Class::isEnum)
                            .isPresent()),
            new BuiltIn("native", String.class, TextTypes.NATIVE),
            new BuiltIn(
                    "guid",
                    Object.class,
                    PhpTypes.GUID,
                    field -> field.toClass() == UUID.class || field.toClass() == String.class),
            new BuiltIn("uuid_string", UUID.class, PhpTypes.UUID_STRING),
            new BuiltIn("utc_datetime", Instant.class, PhpTypes.UTC_DATETIME),
            new BuiltIn(
                    "date_interval",
                    Object.class,
                    PhpTypes.DATE_INTERVAL,
                    field -> field.toClass() == Duration.class || field.toClass() == Period.class),
            new BuiltIn(
                    "simple_array",
                    Object.class,
                    PhpTypes.SIMPLE_ARRAY,
                    field -> PhpTypes.isListOrSet(field)
                            && field.asCollection().getGeneric(0).toClass() == String.class),
            new BuiltIn(
                    "php_array",
                    Object.class,
                    PhpTypes.PHP_ARRAY,
                    field -> PhpTypes.isListOrSet(field) || field.toClass() == Map.class),
            new BuiltIn("json", Object.class, JsonTypes.DEFAULT, field -> true));

    private static final Map<String, BuiltIn> BY_NAME =
            ALL.stream().collect(Collectors.toUnmodifiableMap(BuiltIn::name, builtIn -> builtIn));

    private static final Set<String> NEVER_DEFAULT = Set.of("json", "simple_array", "php_array");
    private static final Map<String, String> EXAMPLES = Map.of(
            "guid",
            "UUID",
            "date_interval",
            "Duration",
            "simple_array",
            "List<String>",
            "php_array",
            "Map<String, Object>");

    private BuiltInTypes() {}

    /** A class of fields that the type holds, for messages. */
    public static String exampleFor(String name) {
        return EXAMPLES.getOrDefault(name, javaType(name).getSimpleName());
    }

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
        return requireNonNull(BY_NAME.get(name), name).holds().test(field);
    }

    static @Nullable String defaultFor(Class<?> javaClass) {
        ResolvableType field = ResolvableType.forClass(javaClass);
        return ALL.stream()
                .filter(builtIn -> !NEVER_DEFAULT.contains(builtIn.name())
                        && builtIn.holds().test(field))
                .map(BuiltIn::name)
                .findFirst()
                .orElse(null);
    }
}
