package dev.precept.type.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.sql.SqlType;
import dev.precept.type.Type;
import dev.precept.type.TypeContext;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.dao.TypeMismatchDataAccessException;

/** A list or map of plain values, as PHP's {@code serialize} writes an array. It never builds an object. */
final class PhpArrayType implements Type<Object> {
    private static final int MAX_DEPTH = 100;

    @Override
    public SqlType sqlType(TypeContext context) {
        return SqlType.of(SqlType.Kind.TEXT);
    }

    @Override
    public void bind(PreparedStatement statement, int index, @Nullable Object value, TypeContext context)
            throws SQLException {
        // Doctrine serializes null too, so its columns need not take null.
        statement.setString(index, write(value, 0));
    }

    @Override
    public @Nullable Object read(ResultSet row, int index, TypeContext context) throws SQLException {
        String text = row.getString(index);
        return text == null ? null : parse(text, context);
    }

    @Override
    public Object snapshot(Object value, TypeContext context) {
        return requireNonNull(parse(write(value, 0), context));
    }

    @Override
    public boolean same(Object snapshot, Object value, TypeContext context) {
        return write(snapshot, 0).equals(write(value, 0));
    }

    private static String write(@Nullable Object value, int depth) {
        if (value == null) {
            return "N;";
        }
        if (value instanceof String text) {
            return "s:" + text.getBytes(StandardCharsets.UTF_8).length + ":\"" + text + "\";";
        }
        if (value instanceof Boolean truth) {
            return truth ? "b:1;" : "b:0;";
        }
        if (value instanceof Integer || value instanceof Long) {
            return "i:" + value + ";";
        }
        if (value instanceof Double number) {
            return "d:" + number.toString().replace("Infinity", "INF").replace("NaN", "NAN") + ";";
        }
        List<String> items = new ArrayList<>();
        if (depth < MAX_DEPTH && value instanceof Collection<?> list) {
            list.forEach(item -> items.add("i:" + items.size() + ";" + write(item, depth + 1)));
        } else if (depth < MAX_DEPTH && value instanceof Map<?, ?> map) {
            map.forEach((key, item) -> items.add(key(key) + write(item, depth + 1)));
        } else {
            throw new TypeMismatchDataAccessException(
                    "A \"php_array\" holds strings, whole numbers, doubles, booleans, lists and maps, " + MAX_DEPTH
                            + " deep, but was given a " + value.getClass().getName() + ".");
        }
        return "a:" + items.size() + ":{" + String.join("", items) + "}";
    }

    /** PHP takes a key that looks like a number for one. */
    private static String key(@Nullable Object key) {
        if (!(key instanceof String || key instanceof Integer || key instanceof Long)) {
            throw new TypeMismatchDataAccessException("The keys of a \"php_array\" are strings or whole numbers.");
        }
        return key.toString().matches("0|-?[1-9]\\d{0,17}") ? "i:" + key + ";" : write(key.toString(), 0);
    }

    private static @Nullable Object parse(String text, TypeContext context) {
        try {
            return new Reading(ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8))).value(context.javaType(), 0);
        } catch (BufferUnderflowException | IllegalArgumentException | IndexOutOfBoundsException e) {
            // The cause may quote the value.
            throw mismatch();
        }
    }

    private static TypeMismatchDataAccessException mismatch() {
        return new TypeMismatchDataAccessException(
                "A column read as \"php_array\" holds an object, or something else that the field's class cannot take. Change the field, or read it into a String.");
    }

    private record Reading(ByteBuffer in) {
        @Nullable
        Object value(ResolvableType wanted, int depth) {
            Class<?> type = wanted.toClass();
            String kind = (char) in.get() + "" + (char) in.get();
            Object value = switch (kind) {
                case "N;" -> null;
                case "b:" -> until(';').equals("1");
                case "i:" -> whole(Long.parseLong(until(';')), type);
                case "d:" ->
                    Double.valueOf(until(';').replace("INF", "Infinity").replace("NAN", "NaN"));
                case "s:" -> text();
                case "a:" -> array(wanted, depth);
                default -> throw mismatch();
            };
            if (value != null && !type.isInstance(value)) {
                throw mismatch();
            }
            return value;
        }

        private static Object whole(long number, Class<?> type) {
            if (type == Double.class) {
                return (double) number;
            }
            return type != Long.class && number == (int) number ? (Object) (int) number : (Object) number;
        }

        private String text() {
            int length = Integer.parseInt(until(':'));
            String text = StandardCharsets.UTF_8
                    .decode(in.slice(in.position() + 1, length))
                    .toString();
            in.position(in.position() + 1 + length);
            if (!until(';').equals("\"")) {
                throw mismatch();
            }
            return text;
        }

        private Object array(ResolvableType wanted, int depth) {
            int size = Integer.parseInt(until(':'));
            if (depth >= MAX_DEPTH || in.get() != '{') {
                throw mismatch();
            }
            boolean list = PhpTypes.isListOrSet(wanted);
            ResolvableType keyType = wanted.asMap().getGeneric(0);
            Map<Object, @Nullable Object> items = new LinkedHashMap<>();
            boolean counted = true;
            for (int i = 0; i < size; i++) {
                Object key = value(keyType.toClass() == String.class ? ResolvableType.NONE : keyType, MAX_DEPTH);
                if (key == null || (list && key instanceof String)) {
                    throw mismatch();
                }
                counted &= key.equals(i);
                items.put(
                        keyType.toClass() == String.class ? key.toString() : key,
                        value(
                                list
                                        ? wanted.asCollection().getGeneric(0)
                                        : wanted.asMap().getGeneric(1),
                                depth + 1));
            }
            if (in.get() != '}') {
                throw mismatch();
            }
            return list || (counted && wanted.toClass() != Map.class)
                    ? PhpTypes.collection(items.values(), wanted)
                    : items;
        }

        private String until(char end) {
            StringBuilder text = new StringBuilder();
            for (byte next = in.get(); next != end; next = in.get()) {
                text.append((char) next);
            }
            return text.toString();
        }
    }
}
