package dev.precept.sql.internal.dialect;

import dev.precept.sql.internal.SqlExecutor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the parameters of many rows into one of PostgreSQL's arrays for each. A type can only bind to a statement, so
 * it is given one that notes the values.
 */
final class ArrayParameters implements InvocationHandler {

    /** Far below the gigabyte that one message may have, since the values are copied on the way. */
    private static final long MAX_CHARACTERS = 32 << 20;

    private static final Map<Class<?>, String> TYPES = Map.ofEntries(
            // The driver sends a string as this type, which unlike text can equal a padded char column.
            Map.entry(String.class, "varchar"),
            Map.entry(Boolean.class, "bool"),
            Map.entry(Byte.class, "int2"),
            Map.entry(Short.class, "int2"),
            Map.entry(Integer.class, "int4"),
            Map.entry(Long.class, "int8"),
            Map.entry(Float.class, "float4"),
            Map.entry(Double.class, "float8"),
            Map.entry(BigDecimal.class, "numeric"),
            Map.entry(UUID.class, "uuid"),
            Map.entry(byte[].class, "bytea"),
            Map.entry(LocalDate.class, "date"),
            Map.entry(LocalTime.class, "time"),
            Map.entry(LocalDateTime.class, "timestamp"),
            Map.entry(OffsetDateTime.class, "timestamptz"));

    /** The classes of which the driver sends an array in binary. */
    private static final Set<Class<?>> BINARY = Set.of(
            String.class,
            Boolean.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            byte[].class);

    private final @Nullable Object[][] values;
    private final @Nullable Class<?>[] classes;
    private int row;
    private long characters;

    private ArrayParameters(int rows, int width) {
        this.values = new Object[width][rows];
        this.classes = new Class<?>[width];
    }

    /** Null if a type does more than set a plain value, or the values of one parameter are of several classes. */
    static @Nullable ArrayParameters of(int rows, int width, SqlExecutor.RowBinder binder) {
        ArrayParameters arrays = new ArrayParameters(rows, width);
        PreparedStatement statement = (PreparedStatement) Proxy.newProxyInstance(
                ArrayParameters.class.getClassLoader(), new Class<?>[] {PreparedStatement.class}, arrays);
        try {
            for (; arrays.row < rows; arrays.row++) {
                binder.bind(statement, arrays.row);
            }
            return arrays;
        } catch (SQLException e) {
            return null;
        }
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws SQLException {
        if (arguments == null || arguments.length < 2 || !(arguments[0] instanceof Integer position)) {
            throw new SQLFeatureNotSupportedException(method.getName());
        }
        Object value = arguments[1];
        if (value == null || (value instanceof Integer && method.getName().equals("setNull"))) {
            return null;
        }
        boolean converted = arguments.length > 2 && !arguments[2].equals(Types.OTHER);
        characters += value instanceof String text ? text.length() : value instanceof byte[] bytes ? bytes.length : 0;
        Class<?> known = classes[position - 1];
        if (converted
                || characters > MAX_CHARACTERS
                || (known == null ? !TYPES.containsKey(value.getClass()) : known != value.getClass())
                || !isOrdinary(value)) {
            throw new SQLFeatureNotSupportedException(method.getName());
        }
        classes[position - 1] = value.getClass();
        values[position - 1][row] = value;
        return null;
    }

    /** Java and PostgreSQL spell other years differently. */
    private static boolean isOrdinary(Object value) {
        int year = value instanceof LocalDate day
                ? day.getYear()
                : value instanceof LocalDateTime time
                        ? time.getYear()
                        : value instanceof OffsetDateTime moment ? moment.getYear() : 1;
        return year >= 1 && year <= 9999;
    }

    /** The type of a parameter's values, or null if all are null. Parameters count from 0. */
    @Nullable
    String type(int parameter) {
        return classes[parameter] == null ? null : TYPES.get(classes[parameter]);
    }

    /** Binds an array for which the SQL has a cast. */
    void bind(PreparedStatement statement, int index, int parameter, String castTo) throws SQLException {
        Class<?> type = classes[parameter];
        if (type != null && BINARY.contains(type) && castTo.equals(type(parameter))) {
            Object[] typed = (Object[]) java.lang.reflect.Array.newInstance(type, values[parameter].length);
            System.arraycopy(values[parameter], 0, typed, 0, typed.length);
            statement.setArray(index, statement.getConnection().createArrayOf(castTo, typed));
        } else {
            bindUntyped(statement, index, parameter);
        }
    }

    /** Sent without a type, the array takes that of what it meets, which may be an enum or a domain. */
    void bindUntyped(PreparedStatement statement, int index, int parameter) throws SQLException {
        StringBuilder text = new StringBuilder(
                        values[parameter].length * (classes[parameter] == Long.class ? 8 : 24) + 2)
                .append('{');
        for (Object value : values[parameter]) {
            text.append(text.length() == 1 ? "" : ",");
            if (value instanceof String string) {
                text.append('"')
                        .append(string.replace("\\", "\\\\").replace("\"", "\\\""))
                        .append('"');
            } else if (value instanceof byte[] bytes) {
                text.append("\"\\\\x").append(HexFormat.of().formatHex(bytes)).append('"');
            } else {
                text.append(value == null ? "NULL" : value);
            }
        }
        statement.setObject(index, text.append('}').toString(), Types.OTHER);
    }
}
