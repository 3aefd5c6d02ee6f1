package dev.precept.mapping.internal.declared;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.sql.Platform;
import dev.precept.sql.SqlType;
import dev.precept.sql.SqlType.Kind;
import dev.precept.sql.internal.Dialect;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One of Doctrine's types: its column, and the built-in types that can work on that column, the usual one first. */
public enum DoctrineType {
    STRING("string ascii_string enum", "string " + Names.TEXTUAL),
    TEXT("text", "text " + Names.TEXTUAL),
    SMALLINT("smallint", "smallint integer bigint tinyint year"),
    INTEGER("integer", "integer bigint smallint tinyint year"),
    BIGINT("bigint", "bigint integer big_integer"),
    DECIMAL("decimal number", "decimal big_integer double"),
    FLOAT("float", "double real"),
    SMALLFLOAT("smallfloat", "real double"),
    BOOLEAN("boolean", "boolean"),
    GUID("guid", "guid"),
    BINARY("binary", "binary"),
    BLOB("blob", "blob"),
    DATE("date date_immutable", "date sql_date util_date_date calendar_date"),
    TIME("time time_immutable", "time sql_time util_date_time calendar_time"),
    DATETIME("datetime datetime_immutable", "datetime utc_datetime sql_timestamp util_date calendar"),
    DATETIMETZ("datetimetz datetimetz_immutable", "offset_datetime instant zoned_datetime"),
    DATEINTERVAL("dateinterval", "date_interval string"),
    SIMPLE_ARRAY("simple_array", "simple_array text"),
    ARRAY("array", "php_array text"),
    OBJECT("object", "text"),
    JSON("json json_array json_object jsonb", "json");

    private static final class Names {
        static final String TEXTUAL =
                "character characters uuid_string year_month month_day period zone_id zone_offset time_zone locale currency uri url";
    }

    private static final int MAX_VARCHAR = 65_535;

    private final String names;
    private final String builtIns;

    DoctrineType(String names, String builtIns) {
        this.names = names;
        this.builtIns = builtIns;
    }

    public static @Nullable DoctrineType named(String name) {
        return Stream.of(values())
                .filter(type -> List.of(type.names.split(" ")).contains(name.toLowerCase(Locale.ROOT)))
                .findFirst()
                .orElse(null);
    }

    static Stream<String> allNames() {
        return Stream.of(values()).flatMap(type -> Stream.of(type.names.split(" ")));
    }

    /** The type that Doctrine would take from a typed property, for the built-in type of a Java class. */
    static @Nullable DoctrineType of(String builtIn) {
        return builtIn.equals("uuid")
                ? GUID
                : builtIn.equals("duration")
                        ? DATEINTERVAL
                        : Stream.concat(
                                        Stream.of(values())
                                                .filter(type ->
                                                        type.builtIns().get(0).equals(builtIn)),
                                        Stream.of(values())
                                                .filter(type -> type.builtIns().contains(builtIn)))
                                .findFirst()
                                .orElse(null);
    }

    public List<String> builtIns() {
        return List.of(builtIns.split(" "));
    }

    boolean isWhole() {
        return this == SMALLINT || this == INTEGER || this == BIGINT;
    }

    static boolean isMySql(Platform platform) {
        return platform.name().equals("mariadb") || platform.name().equals("mysql");
    }

    /** Keeps of the stated sizes those that count for this type, and adds Doctrine's defaults. */
    void size(ColumnDraft column) {
        boolean timed = this == TIME || this == DATETIME || this == DATETIMETZ;
        column.scale = this == DECIMAL ? Objects.requireNonNullElse(column.scale, 0) : null;
        column.precision =
                this == DECIMAL ? Objects.requireNonNullElse(column.precision, 10) : timed ? Integer.valueOf(0) : null;
        column.length = EnumSet.of(STRING, TEXT, BINARY, BLOB, SIMPLE_ARRAY, ARRAY, OBJECT)
                        .contains(this)
                ? column.length
                : null;
    }

    /** The column as the usual built-in type declares it, or null where that type is the only one. */
    @Nullable
    SqlType usual(ColumnDraft column) {
        int length = Objects.requireNonNullElse(column.length, 255);
        int precision = Objects.requireNonNullElse(column.precision, 0);
        return switch (this) {
            case STRING, DATEINTERVAL -> SqlType.of(Kind.VARCHAR, length);
            case TEXT, SIMPLE_ARRAY, ARRAY, OBJECT -> SqlType.of(Kind.TEXT);
            case SMALLINT, INTEGER, BIGINT, BOOLEAN, BLOB, DATE, JSON -> SqlType.of(Kind.valueOf(name()));
            case DECIMAL -> SqlType.decimal(precision, Objects.requireNonNullElse(column.scale, 0));
            case FLOAT -> SqlType.of(Kind.DOUBLE);
            case SMALLFLOAT -> SqlType.of(Kind.REAL);
            case BINARY -> SqlType.of(Kind.VARBINARY, length);
            case TIME -> SqlType.of(Kind.TIME, precision);
            case DATETIME -> SqlType.of(Kind.TIMESTAMP, precision);
            case DATETIMETZ -> SqlType.of(Kind.INSTANT, precision);
            case GUID -> null;
        };
    }

    /** Doctrine's column in SQL, or null if it is the {@linkplain #usual usual} one. */
    @Nullable
    String unusual(DeclaredField field, ColumnDraft column, Platform platform) {
        boolean mySql = isMySql(platform);
        int length = Objects.requireNonNullElse(column.length, 255);
        SqlType usual = usual(column);
        if (this == STRING && length > MAX_VARCHAR) {
            return mySql ? sized("text", length) : platform.declare(SqlType.of(Kind.TEXT));
        }
        if (field.flag("fixed") && (this == STRING || this == DATEINTERVAL || (this == BINARY && mySql))) {
            return (this == BINARY ? "binary(" : "char(") + length + ")";
        }
        if (this == JSON && platform.name().equals("postgresql")) {
            return field.flag("jsonb") || "jsonb".equals(field.type) ? null : "json";
        }
        if (this == JSON && platform.name().equals("mariadb")) {
            return "longtext";
        }
        if (!mySql || usual == null) {
            return null;
        }
        if (column.length != null && (usual.kind() == Kind.TEXT || this == BLOB)) {
            return sized(this == BLOB ? "blob" : "text", length);
        }
        if (field.flag("unsigned") && (isWhole() || this == DECIMAL || this == FLOAT)) {
            return platform.declare(usual) + " unsigned";
        }
        return this == DATETIME && field.version ? "timestamp" : this == SMALLFLOAT ? "float" : null;
    }

    private static String sized(String kind, int length) {
        return (length < 1 << 8 ? "tiny" : length < 1 << 16 ? "" : length < 1 << 24 ? "medium" : "long") + kind;
    }

    /** A default in SQL, or null for none. Doctrine quotes all but whole numbers, truth values and the current time. */
    @Nullable
    String literal(String value, Platform platform, Object subject) {
        String word = value.strip().toLowerCase(Locale.ROOT);
        if ((isWhole() || this == BOOLEAN) && (word.isEmpty() || word.equals("null"))) {
            return null;
        }
        if (this == BOOLEAN) {
            if (!word.matches("t|true|y|yes|on|1|f|false|n|no|off|0")) {
                throw new MappingException(
                        subject + " is a boolean, but has the default \"" + value + "\".", "Give it true or false.");
            }
            return String.valueOf(word.matches("t|true|y|yes|on|1"));
        }
        if (isWhole()) {
            return word.equals("true") ? "1" : word.equals("false") ? "0" : value.strip();
        }
        String now = this == DATETIME || this == DATETIMETZ
                ? "current_timestamp"
                : this == DATE ? "current_date" : this == TIME ? "current_time" : null;
        return word.equals(now)
                ? value.strip().toUpperCase(Locale.ROOT)
                : Dialect.Syntax.quote(isMySql(platform) ? value.replace("\\", "\\\\") : value);
    }
}
