package dev.precept.query.internal.plan;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.TypeMismatchDataAccessException;
import org.springframework.util.ClassUtils;
import org.springframework.util.NumberUtils;

/** Fits a value to a class that is near its own. */
public final class Conversions {

    private static final Set<Class<?>> NUMBERS = Set.of(
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            BigInteger.class,
            BigDecimal.class,
            Float.class,
            Double.class);

    private Conversions() {}

    public static boolean isNumber(Class<?> type) {
        return NUMBERS.contains(type);
    }

    /** Whether a value of the one class, of which {@code Object} says nothing, may fit the other. */
    public static boolean mayFit(Class<?> given, Class<?> wanted) {
        Class<?> boxed = ClassUtils.resolvePrimitiveIfNecessary(wanted);
        return boxed.isAssignableFrom(given) || given.isAssignableFrom(boxed) || (isNumber(given) && isNumber(boxed));
    }

    /** The value as an instance of the class, or null if it is none and is no number that the class holds. */
    public static @Nullable Object exactly(Object value, Class<?> wanted) {
        if (wanted.isInstance(value)) {
            return value;
        }
        if (!(value instanceof Number number) || !isNumber(wanted)) {
            return null;
        }
        if (wanted == Double.class || wanted == Float.class) {
            return wanted == Double.class ? (Object) number.doubleValue() : (Object) number.floatValue();
        }
        try {
            BigDecimal decimal = new BigDecimal(number.toString());
            return wanted == BigDecimal.class
                    ? decimal
                    : NumberUtils.convertNumberToTargetClass(
                            decimal.toBigIntegerExact(), wanted.asSubclass(Number.class));
        } catch (ArithmeticException | IllegalArgumentException e) {
            return null;
        }
    }

    /** The item of a result as an instance of the class, which may be a primitive. */
    public static @Nullable Object result(@Nullable Object value, Class<?> wanted, String name) {
        Object fitted = value == null ? null : exactly(value, ClassUtils.resolvePrimitiveIfNecessary(wanted));
        if (fitted == null && (value != null || wanted.isPrimitive())) {
            throw new TypeMismatchDataAccessException("The item \"" + name + "\" of a result is "
                    + (value == null ? "null" : "a " + value.getClass().getSimpleName()) + ", which the class "
                    + wanted.getSimpleName()
                    + " cannot hold. Ask for another class, or convert it in the query.");
        }
        return fitted;
    }
}
