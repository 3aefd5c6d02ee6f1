package dev.precept.type.internal;

import dev.precept.sql.SqlType;
import dev.precept.type.ConvertedType;
import dev.precept.type.Type;
import dev.precept.type.TypeContext;
import jakarta.persistence.AttributeConverter;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.CollectionFactory;
import org.springframework.core.ResolvableType;
import org.springframework.core.ResolvableTypeProvider;

/** An {@link AttributeConverter} as a type. Unlike a {@link ConvertedType}, a converter may have a say about null. */
public final class ConverterType implements Type<Object> {
    private final class Conversion extends ConvertedType<Object, Object> implements ResolvableTypeProvider {
        private final ResolvableType stored;

        Conversion(ResolvableType stored, String storedAs) {
            super(storedAs);
            this.stored = stored;
        }

        @Override
        public Object toDatabase(Object value) {
            return converter.get().convertToDatabaseColumn(value);
        }

        @Override
        public Object fromDatabase(Object value) {
            return converter.get().convertToEntityAttribute(value);
        }

        @Override
        public ResolvableType getResolvableType() {
            return ResolvableType.forClassWithGenerics(
                    ConvertedType.class, ResolvableType.forClass(Object.class), stored);
        }
    }

    private final Supplier<AttributeConverter<Object, Object>> converter;
    private final Conversion conversion;
    private final boolean convertsNull;

    /** In a key, null means that there is no row, so there {@code convertsNull} must be false. */
    public ConverterType(
            Supplier<AttributeConverter<Object, Object>> converter,
            ResolvableType stored,
            String storedAs,
            boolean convertsNull) {
        this.converter = converter;
        this.conversion = new Conversion(stored, storedAs);
        this.convertsNull = convertsNull;
    }

    ConvertedType<Object, Object> conversion() {
        return conversion;
    }

    @Override
    public SqlType sqlType(TypeContext context) {
        return conversion.sqlType(context);
    }

    @Override
    public void bind(PreparedStatement statement, int index, @Nullable Object value, TypeContext context)
            throws SQLException {
        stored(context)
                .bind(
                        statement,
                        index,
                        value == null
                                ? ofNull(AttributeConverter::convertToDatabaseColumn)
                                : conversion.toDatabase(value));
    }

    @Override
    public @Nullable Object read(ResultSet row, int index, TypeContext context) throws SQLException {
        Object stored = stored(context).read(row, index);
        return stored == null ? ofNull(AttributeConverter::convertToEntityAttribute) : conversion.fromDatabase(stored);
    }

    @Override
    public Object snapshot(Object value, TypeContext context) {
        Object copy = conversion.snapshot(value, context);
        if (copy != value || Structure.isImmutable(value.getClass())) {
            return copy;
        }
        // The value is stored as null, as an empty list often is. It can still change, so the snapshot must be another.
        if (value instanceof Collection<?> elements) {
            Collection<Object> other = CollectionFactory.createApproximateCollection(value, elements.size());
            other.addAll(elements);
            return other;
        }
        if (value instanceof Map<?, ?> entries) {
            Map<Object, Object> other = CollectionFactory.createApproximateMap(value, entries.size());
            other.putAll(entries);
            return other;
        }
        return conversion.toDatabase(value) == null
                ? Objects.requireNonNullElse(ofNull(AttributeConverter::convertToEntityAttribute), value)
                : value;
    }

    @Override
    public boolean same(Object snapshot, Object value, TypeContext context) {
        return conversion.same(snapshot, value, context);
    }

    private @Nullable Object ofNull(
            BiFunction<AttributeConverter<Object, Object>, @Nullable Object, @Nullable Object> direction) {
        if (!convertsNull) {
            return null;
        }
        AttributeConverter<Object, Object> instance = converter.get();
        try {
            return direction.apply(instance, null);
        } catch (NullPointerException notExpectingNull) {
            // Providers differ in whether they pass null, so there are converters of both kinds.
            return null;
        }
    }

    private Codec stored(TypeContext context) {
        return ((Codec) context).storing(conversion);
    }
}
