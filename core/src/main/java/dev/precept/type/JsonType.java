package dev.precept.type;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.precept.sql.SqlType;
import dev.precept.type.internal.JsonTypes;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.dao.TypeMismatchDataAccessException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectMapper;

/**
 * Stores a field of any class as JSON, through a Jackson mapper. The built-in type {@code json} uses Jackson's default
 * mapper; register an instance under that name to use another. A {@code String} field holds the JSON text itself.
 *
 * <p>A change inside the value is found. The order of keys is no change, and the value needs no {@code equals}.
 */
public final class JsonType implements Type<Object> {

    private final ObjectMapper mapper;

    /** The JSON of each snapshot that does not write what it was read from, as a rounded number does not. */
    private final com.github.benmanes.caffeine.cache.Cache<Object, String> originals =
            Caffeine.newBuilder().weakKeys().build();

    /** A type that reads and writes through this mapper. */
    public JsonType(ObjectMapper mapper) {
        this.mapper = mapper;
    }

    @Override
    public SqlType sqlType(TypeContext context) {
        return SqlType.of(SqlType.Kind.JSON);
    }

    @Override
    public void bind(PreparedStatement statement, int index, @Nullable Object value, TypeContext context)
            throws SQLException {
        JsonTypes.TEXT.bind(statement, index, value == null ? null : write(value, context), context);
    }

    @Override
    public @Nullable Object read(ResultSet row, int index, TypeContext context) throws SQLException {
        String json = JsonTypes.TEXT.read(row, index, context);
        return json == null ? null : parse(json, context);
    }

    @Override
    public Object snapshot(Object value, TypeContext context) {
        String json = write(value, context);
        Object copy = Objects.requireNonNullElse(parse(json, context), value);
        if (!write(copy, context).equals(json)) {
            originals.put(copy, json);
        }
        return copy;
    }

    @Override
    public boolean same(Object snapshot, Object value, TypeContext context) {
        String before = Objects.requireNonNullElseGet(originals.getIfPresent(snapshot), () -> write(snapshot, context));
        String after = write(value, context);
        return before.equals(after) || sameTree(before, after);
    }

    private boolean sameTree(String before, String after) {
        try {
            var exact = mapper.reader(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
            return exact.readTree(before).equals(JsonType::compare, exact.readTree(after));
        } catch (JacksonException e) {
            // Text that is no JSON counts as changed, and the database will refuse it.
            return false;
        }
    }

    private static int compare(JsonNode one, JsonNode other) {
        if (one.isNumber() && other.isNumber()) {
            return one.decimalValue().compareTo(other.decimalValue());
        }
        return one.equals(other) ? 0 : 1;
    }

    private String write(Object value, TypeContext context) {
        if (JsonTypes.isText(context)) {
            return (String) value;
        }
        try {
            // The declared type brings the type ids of a generic container's elements; a plain class would hide a
            // subclass.
            return context.javaType().hasGenerics()
                    ? mapper.writerFor(javaType(context.javaType())).writeValueAsString(value)
                    : mapper.writeValueAsString(value);
        } catch (JacksonException e) {
            throw failure("write a " + context.javaType() + " as JSON", e);
        }
    }

    private @Nullable Object parse(String json, TypeContext context) {
        try {
            return JsonTypes.isText(context) ? json : mapper.readValue(json, javaType(context.javaType()));
        } catch (JacksonException e) {
            throw failure("read JSON as a " + context.javaType(), e);
        }
    }

    /** Spring has resolved the type variables that a superclass left open, so the tree is rebuilt from its answer. */
    private tools.jackson.databind.JavaType javaType(ResolvableType type) {
        var types = mapper.getTypeFactory();
        if (type.isArray()) {
            return types.constructArrayType(javaType(type.getComponentType()));
        }
        if (!type.hasGenerics() || type.getType() instanceof Class) {
            return types.constructType(type.toClass());
        }
        return types.constructParametricType(
                type.toClass(),
                Arrays.stream(type.getGenerics()).map(this::javaType).toArray(tools.jackson.databind.JavaType[]::new));
    }

    /** Jackson's messages quote the data, except those about a class, so only they are passed on. */
    private static TypeMismatchDataAccessException failure(String task, JacksonException e) {
        String place = e.getPath().stream()
                .map(step ->
                        step.from() instanceof Map || step.getPropertyName() == null ? "*" : step.getPropertyName())
                .collect(Collectors.joining("."));
        return new TypeMismatchDataAccessException(
                "Jackson could not " + task + (place.isEmpty() ? "" : ", at " + place) + ": "
                        + (e instanceof tools.jackson.databind.exc.InvalidDefinitionException
                                ? e.getOriginalMessage()
                                : e.getClass().getSimpleName() + "."));
    }
}
