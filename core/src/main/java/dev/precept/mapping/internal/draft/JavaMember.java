package dev.precept.mapping.internal.draft;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.model.Accessor;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.util.ReflectionUtils;

/**
 * The field or property behind an attribute.
 *
 * @param owner the entity or embeddable that has it, perhaps by inheritance
 * @param accessor null for the element or key of a collection
 */
public record JavaMember(
        Class<?> owner,
        String name,
        ResolvableType type,
        AnnotatedElement annotations,
        @Nullable Accessor accessor) {

    public static JavaMember of(ResolvableType owner, Field field) {
        return new JavaMember(
                owner.toClass(),
                field.getName(),
                resolve(field.getGenericType(), field.getDeclaringClass(), owner),
                field,
                new FieldAccessor(open(field)));
    }

    /** A property, which is written through its field if it has no setter. */
    public static JavaMember of(
            ResolvableType owner, String name, Method getter, @Nullable Method setter, @Nullable Field field) {
        Accessor accessor = new PropertyAccessor(
                open(getter), setter == null ? null : open(setter), field == null ? null : open(field));
        return new JavaMember(
                owner.toClass(),
                name,
                resolve(getter.getGenericReturnType(), getter.getDeclaringClass(), owner),
                getter,
                accessor);
    }

    /** The elements or keys of this collection. */
    public JavaMember part(ResolvableType partType) {
        return new JavaMember(owner, name, partType, annotations, null);
    }

    /** The declared type of a collection's elements, or of a map's values. */
    public ResolvableType elementType() {
        return Map.class.isAssignableFrom(type.toClass())
                ? type.asMap().getGeneric(1)
                : type.asCollection().getGeneric(0);
    }

    public ResolvableType keyType() {
        return type.asMap().getGeneric(0);
    }

    public static <T extends AccessibleObject> T open(T member) {
        if (!member.trySetAccessible()) {
            throw new MappingException(
                    "Precept cannot reach " + member + ".", "Open its package to Precept in module-info.java.");
        }
        return member;
    }

    private static ResolvableType resolve(java.lang.reflect.Type declared, Class<?> declaring, ResolvableType owner) {
        if (declared instanceof Class<?> plain) {
            return ResolvableType.forClass(plain);
        }
        return declaring.getTypeParameters().length == 0
                ? ResolvableType.forType(declared)
                : withoutVariables(ResolvableType.forType(declared, owner.as(declaring)));
    }

    /** Types hand {@code getType()} to libraries such as Jackson, which cannot know what a variable stands for. */
    private static ResolvableType withoutVariables(ResolvableType type) {
        if (type.isArray()) {
            return ResolvableType.forClass(type.toClass());
        }
        if (!type.hasGenerics()) {
            return type.resolve() == null ? type : ResolvableType.forClass(type.toClass());
        }
        return type.hasUnresolvableGenerics()
                ? type
                : ResolvableType.forClassWithGenerics(
                        type.toClass(),
                        Arrays.stream(type.getGenerics())
                                .map(JavaMember::withoutVariables)
                                .toArray(ResolvableType[]::new));
    }

    private record FieldAccessor(Field field) implements Accessor {

        @Override
        public boolean isField() {
            return true;
        }

        @Override
        public @Nullable Object get(Object owner) {
            return ReflectionUtils.getField(field, owner);
        }

        @Override
        public void set(Object owner, @Nullable Object value) {
            ReflectionUtils.setField(field, owner, value);
        }
    }

    private record PropertyAccessor(
            Method getter,
            @Nullable Method setter,
            @Nullable Field field) implements Accessor {
        @Override
        public @Nullable Object get(Object owner) {
            return call(getter, owner);
        }

        @Override
        public void set(Object owner, @Nullable Object value) {
            if (setter != null) {
                call(setter, owner, new Object[] {value});
            } else {
                ReflectionUtils.setField(requireNonNull(field), owner, value);
            }
        }

        private static @Nullable Object call(Method method, Object owner, Object... arguments) {
            try {
                return method.invoke(owner, arguments);
            } catch (ReflectiveOperationException e) {
                if (e.getCause() instanceof DataAccessException known) {
                    throw known;
                }
                throw new InvalidDataAccessApiUsageException(
                        method.getDeclaringClass().getSimpleName() + "." + method.getName() + " failed.",
                        e.getCause() == null ? e : e.getCause());
            }
        }
    }
}
