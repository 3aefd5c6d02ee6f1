package dev.precept.sql;

import org.jspecify.annotations.Nullable;

/**
 * A column's type, in terms that every {@link Platform} can declare.
 *
 * @param kind the family of the type
 * @param size the length of text or bytes, the precision of a decimal, or the digits of a fraction of a second
 * @param scale the scale of a decimal
 * @param element the type of an array's elements
 * @param definition the database's own words, for {@link Kind#NATIVE}
 */
public record SqlType(
        Kind kind,
        int size,
        int scale,
        @Nullable SqlType element,
        @Nullable String definition) {

    /** The families of column types. */
    public enum Kind {
        BOOLEAN,
        TINYINT,
        SMALLINT,
        INTEGER,
        BIGINT,
        DECIMAL,
        REAL,
        DOUBLE,
        CHAR,
        VARCHAR,
        TEXT,
        VARBINARY,
        BLOB,
        UUID,
        DATE,
        TIME,
        TIMESTAMP,
        /** A point in time: a timestamp with time zone where the database has one, otherwise a timestamp in UTC. */
        INSTANT,
        JSON,
        ARRAY,
        /** A type that only one database knows. */
        NATIVE
    }

    /** A type that has no size. */
    public static SqlType of(Kind kind) {
        return of(kind, 0);
    }

    /** A type with a length, or with the digits of a fraction of a second. */
    public static SqlType of(Kind kind, int size) {
        return new SqlType(kind, size, 0, null, null);
    }

    /** An exact number. */
    public static SqlType decimal(int precision, int scale) {
        return new SqlType(Kind.DECIMAL, precision, scale, null, null);
    }

    /** An array with one dimension. */
    public static SqlType arrayOf(SqlType element) {
        return new SqlType(Kind.ARRAY, 0, 0, element, null);
    }

    /** A type in the database's own words, such as {@code inet}. */
    public static SqlType nativeType(String definition) {
        return new SqlType(Kind.NATIVE, 0, 0, null, definition);
    }
}
