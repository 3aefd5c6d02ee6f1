package dev.precept.schema.internal;

import java.math.BigInteger;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A column type, read from the database's words for it. Two spellings of one type are equal.
 *
 * @param name what tells the members of a family apart, beside their size
 * @param size the length, the bits of a binary number without its sign, or the digits of a decimal or of a second
 */
record DataType(
        Family family,
        String name,
        long size,
        int scale,
        @Nullable DataType element) {
    static final long UNBOUNDED = Long.MAX_VALUE;

    enum Family {
        BOOLEAN,
        INTEGER,
        DECIMAL,
        FLOAT,
        TEXT,
        ENUM,
        BINARY,
        UUID,
        DATE,
        TIME,
        TIMESTAMP,
        JSON,
        ARRAY,
        OTHER
    }

    private static final Pattern ARRAY = Pattern.compile("(.+?)(?:\\[\\d*]| array(?:\\(\\d+\\))?)+");
    private static final Pattern SIZES = Pattern.compile("\\s*\\((\\d{1,18})(?:, ?(-?\\d{1,9}))?\\)");
    private static final Pattern NAME = Pattern.compile("(?:character|binary) (?:varying|large object)|\\w*");
    private static final Map<String, Long> CAPACITIES = Map.of("tiny", 255L, "medium", 16_777_215L, "long", UNBOUNDED);

    static DataType parse(String sql, Flavor flavor) {
        String whole = sql.strip().toLowerCase(Locale.ROOT);
        if (flavor == Flavor.SQLITE) {
            return ofSqlite(whole);
        }
        Matcher array = ARRAY.matcher(whole);
        if (array.matches()) {
            return new DataType(Family.ARRAY, "", 0, 0, parse(array.group(1), flavor));
        }
        Matcher sizes = SIZES.matcher(whole);
        boolean sized = sizes.find();
        long size = sized ? Long.parseLong(sizes.group(1)) : UNBOUNDED;
        int scale = sized && sizes.group(2) != null ? Integer.parseInt(sizes.group(2)) : 0;
        Matcher start = NAME.matcher(whole);
        String name = start.lookingAt() ? start.group() : "";
        boolean mySql = flavor == Flavor.MYSQL;
        boolean zoned = whole.contains("with time zone") || name.endsWith("tz");
        return switch (name) {
            case "boolean", "bool" -> of(Family.BOOLEAN, "", 0);
            case "bit" -> mySql && size == 1 ? of(Family.BOOLEAN, name, 0) : of(Family.OTHER, whole, 0);
            case "tinyint" -> size == 1 ? of(Family.BOOLEAN, "", 0) : integer(7, whole);
            case "smallint", "int2", "smallserial" -> integer(15, whole);
            case "mediumint" -> integer(23, whole);
            case "integer", "int", "int4", "serial" -> integer(31, whole);
            case "bigint", "int8", "bigserial" -> integer(63, whole);
            case "numeric", "decimal" ->
                new DataType(
                        Family.DECIMAL,
                        "",
                        size,
                        sized || flavor != Flavor.POSTGRESQL ? scale : Integer.MAX_VALUE,
                        null);
            case "real", "float4" -> of(Family.FLOAT, "", 24);
            case "float" -> of(Family.FLOAT, "", (sized ? size <= 24 : mySql) ? 24 : 53);
            case "double", "float8" -> of(Family.FLOAT, "", 53);
            case "character", "char", "bpchar" -> of(Family.TEXT, "fixed", sized ? size : 1);
            case "character varying", "varchar", "character large object", "clob" -> of(Family.TEXT, "", size);
            case "text", "tinytext", "mediumtext", "longtext" -> of(Family.TEXT, "", capacity(name, mySql));
            case "binary" -> of(Family.BINARY, "fixed", sized ? size : 1);
            case "binary varying", "varbinary", "binary large object", "bytea" -> of(Family.BINARY, "", size);
            case "blob", "tinyblob", "mediumblob", "longblob" -> of(Family.BINARY, "", capacity(name, mySql));
            case "enum" -> of(Family.ENUM, sql, 0);
            case "uuid" -> of(Family.UUID, "", 0);
            case "date" -> of(Family.DATE, "", 0);
            case "time", "timetz" ->
                of(Family.TIME, zoned ? "zoned" : "", sized ? size : flavor == Flavor.POSTGRESQL ? 6 : 0);
            case "datetime", "timestamp", "timestamptz" ->
                of(
                        Family.TIMESTAMP,
                        zoned || (mySql && name.equals("timestamp")) ? "zoned" : "",
                        sized ? size : mySql ? 0 : 6);
            case "json", "jsonb" -> of(Family.JSON, name, 0);
            default -> of(Family.OTHER, whole, 0);
        };
    }

    /** SQLite takes any words for a type, and goes by parts of them. Its integers, floats, bytes and times have one size. */
    private static DataType ofSqlite(String whole) {
        DataType named = parse(whole, Flavor.POSTGRESQL);
        if (named.family == Family.BOOLEAN) {
            return named;
        } else if (whole.contains("int")) {
            return integer(63, "");
        } else if (whole.matches("(?s).*(char|clob|text).*")) {
            return named.family == Family.TEXT
                    ? named
                    : parse(whole.replaceFirst("[^(]*", "varchar"), Flavor.POSTGRESQL);
        } else if (whole.contains("blob") || named.family == Family.BINARY) {
            return of(Family.BINARY, "", UNBOUNDED);
        } else if (whole.matches("(?s).*(real|floa|doub).*")) {
            return of(Family.FLOAT, "", 53);
        }
        return switch (named.family) {
            case TIME, TIMESTAMP -> of(named.family, "", 6);
            case ARRAY, ENUM -> of(Family.OTHER, whole, 0);
            default -> named;
        };
    }

    private static DataType of(Family family, String name, long size) {
        return new DataType(family, name, size, 0, null);
    }

    private static DataType integer(int bits, String sql) {
        return sql.contains("unsigned") ? of(Family.INTEGER, "unsigned", bits + 1L) : of(Family.INTEGER, "", bits);
    }

    private static long capacity(String name, boolean mySql) {
        return mySql ? CAPACITIES.getOrDefault(name.substring(0, name.length() - 4), 65_535L) : UNBOUNDED;
    }

    boolean isExactNumber() {
        return family == Family.INTEGER || family == Family.DECIMAL;
    }

    /** Whether the other type holds every value of this one unchanged. In doubt the answer is no. */
    boolean widensTo(DataType other) {
        if (element != null && other.element != null) {
            return element.widensTo(other.element);
        }
        if (family == Family.INTEGER && other.family == Family.DECIMAL) {
            return other.size - other.scale
                    >= BigInteger.TWO.pow((int) size).toString().length();
        }
        if (family != other.family || size > other.size) {
            return false;
        }
        return switch (family) {
            case INTEGER -> name.equals(other.name) || other.name.isEmpty();
            case DECIMAL ->
                scale <= other.scale && (other.size == UNBOUNDED || size - scale <= other.size - other.scale);
            default -> name.equals(other.name) && (size == other.size || !name.equals("fixed"));
        };
    }
}
