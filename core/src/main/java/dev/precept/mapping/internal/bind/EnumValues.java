package dev.precept.mapping.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.model.Attribute.Site;
import dev.precept.type.internal.Codec;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.EnumType;
import jakarta.persistence.EnumeratedValue;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.dao.TypeMismatchDataAccessException;
import org.springframework.util.ReflectionUtils;

/** Stores an enum by its {@code @EnumeratedValue} field. */
final class EnumValues implements AttributeConverter<Object, Object> {
    private static final Set<Class<?>> NUMBERS = Set.of(byte.class, short.class, int.class);

    private final Field field;
    private final Map<Object, Object> stored = new HashMap<>();
    private final Map<Object, Object> constants = new HashMap<>();

    private EnumValues(Class<?> type, Field field) {
        this.field = JavaMember.open(field);
        for (Object constant : requireNonNull(type.getEnumConstants())) {
            Object value = ReflectionUtils.getField(field, constant);
            if (value == null || constants.put(value, constant) != null) {
                throw new MappingException(
                        type.getSimpleName() + "." + ((Enum<?>) constant).name()
                                + " has an @EnumeratedValue that is null, or that of another constant.",
                        "Give each constant its own.");
            }
            stored.put(constant, value);
        }
    }

    /** Null unless the class is an enum with such a field. */
    static @Nullable EnumValues of(Class<?> type, @Nullable EnumType stated, Site site) {
        List<Field> fields = type.isEnum()
                ? Arrays.stream(type.getDeclaredFields())
                        .filter(field -> field.isAnnotationPresent(EnumeratedValue.class))
                        .toList()
                : List.of();
        if (fields.isEmpty()) {
            return null;
        }
        Field field = fields.get(0);
        boolean numeric = NUMBERS.contains(field.getType());
        if (fields.size() > 1
                || Modifier.isStatic(field.getModifiers())
                || !(numeric || field.getType() == String.class || field.getType() == char.class)) {
            throw new MappingException(
                    type.getSimpleName() + " misuses @EnumeratedValue.",
                    "Put it on one instance field: a String, char, byte, short or int.");
        }
        if (stated != null && (stated == EnumType.ORDINAL) != numeric) {
            throw new MappingException(
                    site + " is enumerated as " + stated + ", but the @EnumeratedValue of " + type.getSimpleName()
                            + " is a " + field.getType().getSimpleName() + ".",
                    "Remove @Enumerated.");
        }
        return new EnumValues(type, field);
    }

    ResolvableType storedType() {
        return Codec.boxed(ResolvableType.forClass(field.getType()));
    }

    @Override
    public Object convertToDatabaseColumn(Object constant) {
        return requireNonNull(stored.get(constant));
    }

    @Override
    public Object convertToEntityAttribute(Object value) {
        // A char column pads its values.
        Object constant = constants.getOrDefault(
                value, value instanceof String text ? constants.get(text.stripTrailing()) : null);
        if (constant == null) {
            throw new TypeMismatchDataAccessException("A stored value belongs to none of the constants of "
                    + field.getDeclaringClass().getName() + ". Add the constant, or correct the row.");
        }
        return constant;
    }
}
