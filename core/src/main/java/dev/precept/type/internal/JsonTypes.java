package dev.precept.type.internal;

import dev.precept.sql.SqlType;
import dev.precept.type.JsonType;
import dev.precept.type.Type;
import dev.precept.type.TypeContext;
import java.nio.charset.StandardCharsets;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.util.ClassUtils;

/** JSON columns. This class loads without Jackson. */
public final class JsonTypes {

    /** JSON as its text. */
    public static final Type<String> TEXT = JdbcType.<String>of(
            c -> SqlType.of(SqlType.Kind.JSON), Types.OTHER, JsonTypes::setText, (r, i, c) -> r.getString(i));

    static final Type<Object> DEFAULT = new WithDefaultMapper(JsonTypes.class.getClassLoader());

    private JsonTypes() {}

    /** Whether the field holds the JSON text itself. */
    public static boolean isText(TypeContext context) {
        return context.javaType().toClass() == String.class;
    }

    private static void setText(PreparedStatement statement, int index, String json, TypeContext context)
            throws SQLException {
        switch (context.platform().name()) {
            // Without a type of its own, the parameter fits json, jsonb and text alike.
            case "postgresql" -> statement.setObject(index, json, Types.OTHER);
            // H2 parses bytes, but takes text for a JSON string.
            case "h2" -> statement.setBytes(index, json.getBytes(StandardCharsets.UTF_8));
            default -> statement.setString(index, json);
        }
    }

    private static final class WithDefaultMapper implements Type<Object> {
        private final boolean jackson;

        WithDefaultMapper(@Nullable ClassLoader loader) {
            this.jackson = ClassUtils.isPresent("tools.jackson.databind.json.JsonMapper", loader);
        }

        @Override
        public SqlType sqlType(TypeContext context) {
            return TEXT.sqlType(context);
        }

        @Override
        public void bind(PreparedStatement statement, int index, @Nullable Object value, TypeContext context)
                throws SQLException {
            type(context).bind(statement, index, value, context);
        }

        @Override
        public @Nullable Object read(ResultSet row, int index, TypeContext context) throws SQLException {
            return type(context).read(row, index, context);
        }

        @Override
        public Object snapshot(Object value, TypeContext context) {
            return type(context).snapshot(value, context);
        }

        @Override
        public boolean same(Object snapshot, Object value, TypeContext context) {
            return type(context).same(snapshot, value, context);
        }

        @SuppressWarnings("unchecked") // The field is a String.
        private Type<Object> type(TypeContext context) {
            if (jackson) {
                return Jackson.TYPE;
            }
            if (isText(context)) {
                return (Type<Object>) (Type<?>) TEXT;
            }
            throw new InvalidDataAccessApiUsageException("The type \"json\" needs Jackson 3 for a field of "
                    + context.javaType() + ". Add the dependency tools.jackson.core:jackson-databind.");
        }
    }

    private static final class Jackson {
        static final Type<Object> TYPE = new JsonType(tools.jackson.databind.json.JsonMapper.shared());
    }
}
