package dev.precept.type.internal;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Currency;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Looks inside values whose {@code equals} may be missing, or may ignore some of what is stored. */
public final class Structure {

    private static final int MAX_DEPTH = 64;

    private static final Set<Class<?>> IMMUTABLE = Set.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigDecimal.class,
            BigInteger.class,
            UUID.class,
            Locale.class,
            Currency.class,
            java.net.URI.class,
            Class.class);

    /** The instance fields of a class, or nothing if they are closed to reflection, as the JDK's are. */
    private static final ClassValue<Optional<List<Field>>> FIELDS = new ClassValue<>() {
        @Override
        protected Optional<List<Field>> computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            ReflectionUtils.doWithFields(type, fields::add, field -> !Modifier.isStatic(field.getModifiers()));
            boolean open =
                    !type.getName().startsWith("java.") && fields.stream().allMatch(Field::trySetAccessible);
            return open ? Optional.of(List.copyOf(fields)) : Optional.empty();
        }
    };

    private static final ClassValue<Boolean> IS_IMMUTABLE = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return immutable(type, new HashSet<>());
        }
    };

    private Structure() {}

    /** Whether no instance of exactly this class can change. */
    public static boolean isImmutable(Class<?> type) {
        return IS_IMMUTABLE.get(type);
    }

    private static boolean immutable(Class<?> type, Set<Class<?>> seen) {
        if (isAtom(type) || !seen.add(type)) {
            return true;
        }
        List<Field> fields = type.isArray() ? null : FIELDS.get(type).orElse(null);
        return fields != null
                && fields.stream()
                        .allMatch(field -> Modifier.isFinal(field.getModifiers())
                                && (isAtom(field.getType())
                                        || Modifier.isFinal(field.getType().getModifiers()))
                                && immutable(field.getType(), seen));
    }

    private static boolean isAtom(Class<?> type) {
        return type.isPrimitive()
                || Enum.class.isAssignableFrom(type)
                || IMMUTABLE.contains(type)
                || type.getPackageName().equals("java.time");
    }

    /** Whether the two hold the same data all the way down. In doubt the answer is no. */
    public static boolean equal(@Nullable Object left, @Nullable Object right) {
        return equal(left, right, Collections.newSetFromMap(new IdentityHashMap<>(4)));
    }

    private static boolean equal(@Nullable Object left, @Nullable Object right, Set<Object> path) {
        if (left == right) {
            return true;
        }
        if (left == null || right == null) {
            return false;
        }
        if (isAtom(left.getClass())) {
            return left.equals(right);
        }
        if (path.size() > MAX_DEPTH || !path.add(left)) {
            return false;
        }
        boolean equal = equalParts(left, right, path);
        path.remove(left);
        return equal;
    }

    private static boolean equalParts(Object left, Object right, Set<Object> path) {
        Class<?> type = left.getClass();
        boolean fromJdk = type.getName().startsWith("java.");
        if (fromJdk && left instanceof Collection<?> one && right instanceof Collection<?> other) {
            return equalElements(one, other, path);
        }
        if (fromJdk && left instanceof Map<?, ?> one && right instanceof Map<?, ?> other) {
            return equalElements(one.keySet(), other.keySet(), path)
                    && equalElements(one.values(), other.values(), path);
        }
        if (left instanceof Optional<?> one && right instanceof Optional<?> other) {
            return equal(one.orElse(null), other.orElse(null), path);
        }
        if (type != right.getClass()) {
            return false;
        }
        if (left instanceof Object[] one) {
            return equalElements(Arrays.asList(one), Arrays.asList((Object[]) right), path);
        }
        List<Field> fields = type.isArray() ? null : FIELDS.get(type).orElse(null);
        if (fields != null) {
            return fields.stream()
                    .allMatch(field ->
                            equal(ReflectionUtils.getField(field, left), ReflectionUtils.getField(field, right), path));
        }
        if (fromJdk && (left instanceof CharSequence || left instanceof Number)) {
            return left.toString().equals(right.toString());
        }
        return (fromJdk || type.isArray()) && Objects.deepEquals(left, right);
    }

    private static boolean equalElements(Collection<?> left, Collection<?> right, Set<Object> path) {
        if (left.size() != right.size()) {
            return false;
        }
        Iterator<?> others = right.iterator();
        for (Object element : left) {
            if (!equal(element, others.next(), path)) {
                return false;
            }
        }
        return true;
    }
}
