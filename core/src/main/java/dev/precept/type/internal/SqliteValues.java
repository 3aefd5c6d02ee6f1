package dev.precept.type.internal;

import dev.precept.sql.internal.dialect.SqliteDecimals;
import dev.precept.type.TypeContext;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.TypeMismatchDataAccessException;

/**
 * Binds and reads the built-in types on SQLite. Any column there may hold any value, and the driver turns what does not
 * fit into zero, so each value is looked at as it is stored.
 */
final class SqliteValues {
    private SqliteValues() {}

    static boolean apply(TypeContext context) {
        return context.platform().name().equals("sqlite");
    }

    static <T> JdbcType.Getter<T> whole(long min, long max, LongFunction<T> box) {
        return (row, index, context) -> {
            Number stored = number(row, index);
            if (stored == null) {
                return null;
            }
            long value = stored.longValue();
            if (value < min
                    || value > max
                    || (stored instanceof Double real && (real != value || Math.abs(real) >= 0x1p63))) {
                throw unfit(row, index, "a number that is not whole or is out of its field's range.");
            }
            return box.apply(value);
        };
    }

    static <T> JdbcType.Getter<T> real(java.util.function.Function<Number, T> box) {
        return (row, index, context) -> {
            Number stored = number(row, index);
            return stored == null ? null : box.apply(stored);
        };
    }

    static void setReal(PreparedStatement statement, int index, Number value, TypeContext context) throws SQLException {
        if (Double.isNaN(value.doubleValue())) {
            throw new DataIntegrityViolationException("SQLite would store NaN as null, so it is refused.");
        }
        statement.setDouble(index, value.doubleValue());
    }

    static void setDecimal(PreparedStatement statement, int index, BigDecimal value, TypeContext context)
            throws SQLException {
        Number stored = SqliteDecimals.stored(value);
        if (stored == null) {
            throw new DataIntegrityViolationException(
                    "SQLite holds a decimal exactly only if it has at most 15 digits or is a whole number of 64 bits. Round the value, or store it as text with a custom type.");
        }
        statement.setObject(index, stored);
    }

    /** With at least its column's scale, as other databases give it. */
    static @Nullable BigDecimal getDecimal(ResultSet row, int index, TypeContext context) throws SQLException {
        Number stored = number(row, index);
        if (stored == null) {
            return null;
        }
        BigDecimal value = SqliteDecimals.value(stored);
        return value.setScale(
                Math.max(value.scale(), ((Codec) context).sqlType().scale()));
    }

    /** For a type that is stored as text, and could not be compared with what is stored in another way. */
    static <T> JdbcType.Getter<T> parsed(java.util.function.Function<String, T> parser, String cure) {
        return (row, index, context) -> {
            Object stored = row.getObject(index);
            if (stored != null && !(stored instanceof String)) {
                throw unfit(row, index, "no text. " + cure);
            }
            return stored == null ? null : parser.apply((String) stored);
        };
    }

    static <T> JdbcType.Getter<T> time(java.util.function.Function<String, T> parser) {
        return parsed(
                parser,
                "Precept keeps dates and times as text on SQLite. Convert the column, or map it with a custom type.");
    }

    private static @Nullable Number number(ResultSet row, int index) throws SQLException {
        Object stored = row.getObject(index);
        if (stored != null && !(stored instanceof Number)) {
            throw unfit(row, index, "something other than a number.");
        }
        return (Number) stored;
    }

    private static TypeMismatchDataAccessException unfit(ResultSet row, int index, String what) throws SQLException {
        return new TypeMismatchDataAccessException(
                "The column " + row.getMetaData().getColumnLabel(index) + " holds " + what);
    }
}
