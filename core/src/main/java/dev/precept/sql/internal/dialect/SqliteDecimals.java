package dev.precept.sql.internal.dialect;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Decimals as SQLite can hold them: whole ones as 64-bit integers, and others as the nearest double. Up to 15 digits, a
 * double stands for exactly one decimal, and doubles are equal and ordered as their decimals are.
 */
public final class SqliteDecimals {
    private static final MathContext DIGITS = new MathContext(15, RoundingMode.HALF_UP);

    private SqliteDecimals() {}

    /** A {@code Long} or {@code Double} that stands for the value, or null if none does. */
    public static @Nullable Number stored(BigDecimal value) {
        BigDecimal bare = value.stripTrailingZeros();
        if (bare.scale() <= 0
                && bare.precision() - (long) bare.scale() < 20
                && bare.toBigInteger().bitLength() < Long.SIZE) {
            return bare.longValue();
        }
        double nearest = bare.doubleValue();
        return Double.isFinite(nearest) && value(nearest).compareTo(bare) == 0 ? nearest : null;
    }

    /** The decimal that a {@code Long}, {@code Integer} or {@code Double} stands for. */
    public static BigDecimal value(Number stored) {
        return stored instanceof Double real
                ? BigDecimal.valueOf(real).round(DIGITS).stripTrailingZeros()
                : BigDecimal.valueOf(stored.longValue());
    }

    /** Exact or refused, unless an operand is approximate already. */
    static Number calculate(Number left, Number right, BinaryOperator<BigDecimal> operation) {
        return result(operation.apply(value(left), value(right)), isExact(left) && isExact(right));
    }

    static Number divide(Number left, Number right) {
        BigDecimal quotient = value(left).divide(value(right), MathContext.DECIMAL128);
        Number stored = stored(quotient);
        return stored != null && isExact(left) && isExact(right) ? stored : result(quotient, false);
    }

    static Number result(BigDecimal value, boolean exact) {
        if (!exact) {
            // An approximate number is known by being no decimal's nearest double.
            double nearest = value.doubleValue();
            return value.signum() != 0 && isExact(nearest) ? Math.nextUp(nearest) : nearest;
        }
        Number stored = stored(value);
        if (stored == null) {
            throw new SqliteFunctions.Refusal(
                    "the exact result has more than 15 digits, which SQLite cannot hold. Round an operand, or cast one to Double");
        }
        return stored;
    }

    static boolean isExact(Number stored) {
        return !(stored instanceof Double real) || value(real).doubleValue() == real;
    }
}
