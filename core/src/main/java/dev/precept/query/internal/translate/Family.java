package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.sql.internal.Expr;
import dev.precept.type.internal.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The kinds of value that SQL can compare with each other. A custom type may be stored as anything, so it has none. */
enum Family {
    TEXT,
    NUMBER,
    BOOLEAN,
    TIME,
    UUID,
    OTHER;

    private static final List<Class<?>> WIDTHS = List.of(
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            BigInteger.class,
            BigDecimal.class,
            Float.class,
            Double.class);

    static Family of(@Nullable Codec codec) {
        if (codec == null || !codec.isBuiltIn()) {
            return OTHER;
        }
        return switch (codec.typeName()) {
            case "string", "text", "character" -> TEXT;
            case "tinyint", "smallint", "integer", "bigint", "big_integer", "decimal", "real", "double" -> NUMBER;
            case "boolean" -> BOOLEAN;
            case "date", "time", "datetime", "instant", "offset_datetime", "zoned_datetime" -> TIME;
            default -> OTHER;
        };
    }

    /** The family of what the column holds, which for an enum or a UUID is not what a literal of its class is. */
    static Family stored(@Nullable Codec codec) {
        return codec == null || !codec.isBuiltIn()
                ? OTHER
                : switch (codec.typeName()) {
                    case "enum" -> TEXT;
                    case "enum_ordinal" -> NUMBER;
                    case "uuid" -> UUID;
                    default -> of(codec);
                };
    }

    static boolean isInstant(@Nullable Codec codec) {
        return of(codec) == TIME
                && !requireNonNull(codec).javaClass().getSimpleName().startsWith("Local");
    }

    static boolean isWhole(@Nullable Codec codec) {
        return of(codec) == NUMBER && WIDTHS.indexOf(requireNonNull(codec).javaClass()) <= WIDTHS.indexOf(Long.class);
    }

    static boolean isFractional(@Nullable Codec codec) {
        return of(codec) == NUMBER && !isWhole(codec);
    }

    /** The type that holds the values of both. A decimal that meets a literal with a fraction stays exact. */
    static Value.Scalar wider(Value.Scalar one, Value.Scalar other) {
        Codec first = one.codec();
        Codec second = other.codec();
        if (first == null || second == null) {
            return first == null ? other : one;
        }
        if (of(first) == NUMBER && of(second) == NUMBER) {
            boolean firstWider = WIDTHS.indexOf(first.javaClass()) >= WIDTHS.indexOf(second.javaClass());
            Value.Scalar wide = firstWider ? one : other;
            Value.Scalar narrow = firstWider ? other : one;
            return wide.sql() instanceof Expr.Literal && (firstWider ? second : first).javaClass() == BigDecimal.class
                    ? narrow
                    : wide;
        }
        boolean narrower = (first.javaClass() == LocalDate.class && second.javaClass() == LocalDateTime.class)
                || (first.javaClass() == Character.class && second.javaClass() == String.class);
        return narrower || (of(first) != OTHER && of(second) == OTHER) ? other : one;
    }
}
