package dev.precept.type;

import dev.precept.sql.SqlType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Stores one kind of Java value in one column. Most custom types extend {@link ConvertedType} instead.
 *
 * <p>One instance serves every column and thread, and possibly several entity managers, so it must be thread-safe. What
 * it needs to know of the column comes in the {@link TypeContext}.
 *
 * @param <T> the class of the fields; a supertype of them if the type looks at {@link TypeContext#javaType()}
 */
public interface Type<T> {

    /** The column's type, for creating and comparing schemas. */
    SqlType sqlType(TypeContext context);

    /** Binds a value, which may be null, to a statement's parameter. */
    void bind(PreparedStatement statement, int index, @Nullable T value, TypeContext context) throws SQLException;

    /** Reads a column of the current row; SQL's null gives null. */
    @Nullable
    T read(ResultSet row, int index, TypeContext context) throws SQLException;

    /** A copy that later changes to the value do not reach. The default, the value itself, suits immutable values. */
    default T snapshot(T value, TypeContext context) {
        return value;
    }

    /** Whether storing {@code value} over {@code snapshot} would change nothing. The default asks {@code equals}. */
    default boolean same(T snapshot, T value, TypeContext context) {
        return snapshot.equals(value);
    }
}
