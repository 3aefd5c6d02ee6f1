package dev.precept.sql.internal.dialect;

import dev.precept.sql.internal.ValueLists;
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
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One array for each column, as PostgreSQL takes them: one statement serves every length, and the limit of 65,535
 * parameters does not apply. A type can only bind to a statement, so it is given one that notes the value.
 */
final class ArrayLists implements ValueLists {

    private static final Map<Class<?>, String> TYPES = Map.ofEntries(
            Map.entry(String.class, "text"),
            Map.entry(Boolean.class, "boolean"),
            Map.entry(Byte.class, "smallint"),
            Map.entry(Short.class, "smallint"),
            Map.entry(Integer.class, "integer"),
            Map.entry(Long.class, "bigint"),
            Map.entry(Float.class, "real"),
            Map.entry(Double.class, "float8"),
            Map.entry(BigDecimal.class, "numeric"),
            Map.entry(UUID.class, "uuid"),
            Map.entry(byte[].class, "bytea"),
            Map.entry(LocalDate.class, "date"),
            Map.entry(LocalTime.class, "time"),
            Map.entry(LocalDateTime.class, "timestamp"),
            Map.entry(OffsetDateTime.class, "timestamptz"));

    @Override
    public Test among(Values values, boolean negated) {
        if (values.size() == 0 && values.width() > 1) {
            // Without a value there is nothing to tell the types of the arrays.
            return new Test(negated ? "is null or 1 = 1" : "is null and 1 = 0", (statement, index) -> index);
        }
        List<Recorder> columns = new ArrayList<>();
        for (int column = 0; column < values.width(); column++) {
            Recorder recorder = new Recorder();
            if (!recorder.take(values, column) || (recorder.type == null && values.width() > 1)) {
                return new ExpandedLists().among(values, negated);
            }
            columns.add(recorder);
        }
        String sql = columns.size() == 1
                ? (negated ? "<> all(?)" : "= any(?)")
                : columns.stream()
                        .map(column -> "cast(? as " + column.type + "[])")
                        .collect(Collectors.joining(", ", (negated ? "not " : "") + "in (select * from unnest(", "))"));
        return new Test(sql, (statement, index) -> {
            for (int i = 0; i < columns.size(); i++) {
                // Sent without a type, the array takes that of the column, which may be an enum or a domain.
                statement.setObject(index + i, columns.get(i).array.toString(), Types.OTHER);
            }
            return index + columns.size();
        });
    }

    private static final class Recorder implements InvocationHandler {

        private final StringJoiner array = new StringJoiner(",", "{", "}");
        private @Nullable String type;

        /** False if a type does more than set a plain value. */
        boolean take(Values values, int column) {
            PreparedStatement statement = (PreparedStatement) Proxy.newProxyInstance(
                    ArrayLists.class.getClassLoader(), new Class<?>[] {PreparedStatement.class}, this);
            try {
                for (int row = 0; row < values.size(); row++) {
                    values.bind(statement, 1, row, column);
                }
                return true;
            } catch (SQLException e) {
                return false;
            }
        }

        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws SQLException {
            if (arguments == null || arguments.length < 2) {
                throw new SQLFeatureNotSupportedException(method.getName());
            }
            Object value = method.getName().equals("setNull") ? null : arguments[1];
            if (value == null) {
                array.add("NULL");
                return null;
            }
            type = TYPES.get(value.getClass());
            if (type == null) {
                throw new SQLFeatureNotSupportedException(method.getName());
            }
            String text = value instanceof byte[] bytes ? "\\x" + HexFormat.of().formatHex(bytes) : value.toString();
            array.add(
                    value instanceof Number
                            ? text
                            : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
            return null;
        }
    }

    @Override
    public int preferredSize() {
        return 16_384;
    }
}
