package dev.precept.session.internal;

import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.type.internal.Codec;
import java.sql.Timestamp;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.util.NumberUtils;

/** The values of version columns. */
public final class Versions {

    private Versions() {}

    public static OptimisticLockingFailureException conflict(EntityRuntime type) {
        return new OptimisticLockingFailureException(
                "The " + type
                        + " was changed or deleted by another transaction since it was read. Read it again and repeat the change.");
    }

    /** Doctrine counts from its column's default of 1. */
    private static int first(Basic version) {
        return "1".equals(version.column().definition().defaultValue()) ? 1 : 0;
    }

    /** Whether a new entity still needs its first version. */
    static boolean isUnset(Basic version, @Nullable Object value) {
        return value == null || (value instanceof Number number && number.longValue() == 0 && first(version) != 0);
    }

    /** The version after {@code current}, or the first one if that is null. */
    public static Object next(Basic version, @Nullable Object current, Clock clock) {
        Codec codec = version.column().codec();
        Class<?> type = codec.javaClass();
        if (Number.class.isAssignableFrom(type)) {
            // A narrow counter wraps around, which does no harm: versions are only compared for equality.
            long next = current == null ? first(version) : ((Number) current).longValue() + 1;
            if (type == Integer.class || type == Short.class || type == Byte.class) {
                return type == Integer.class
                        ? (Object) (int) next
                        : type == Short.class ? (Object) (short) next : (Object) (byte) next;
            }
            return NumberUtils.convertNumberToTargetClass(next, type.asSubclass(Number.class));
        }
        // The field must hold exactly what the column will, and two changes in one tick must still differ.
        Duration tick = Duration.ofNanos((long) Math.pow(10, 9 - Math.min(6, codec.precision(6))));
        Instant now = clock.instant();
        now = now.minusNanos(now.get(ChronoField.NANO_OF_SECOND) % tick.toNanos());
        if (type == LocalDateTime.class) {
            LocalDateTime local = LocalDateTime.ofInstant(now, clock.getZone());
            return current instanceof LocalDateTime last && !local.isAfter(last) ? last.plus(tick) : local;
        }
        Instant last = current == null
                ? null
                : current instanceof Timestamp stamp ? stamp.toInstant() : Instant.from((TemporalAccessor) current);
        Instant next = last != null && !now.isAfter(last) ? last.plus(tick) : now;
        return type == Timestamp.class
                ? Timestamp.from(next)
                : type == OffsetDateTime.class ? next.atOffset(ZoneOffset.UTC) : next;
    }
}
