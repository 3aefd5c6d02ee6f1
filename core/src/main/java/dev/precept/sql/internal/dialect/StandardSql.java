package dev.precept.sql.internal.dialect;

import static java.util.Objects.requireNonNull;

import dev.precept.sql.SqlType;
import dev.precept.sql.internal.RowLock;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Function;

/** What the dialects share. */
final class StandardSql {

    private StandardSql() {}

    static String declare(SqlType type, Function<SqlType, String> dialect) {
        return switch (type.kind()) {
            case DECIMAL -> "numeric(" + type.size() + "," + type.scale() + ")";
            case DOUBLE -> "double precision";
            case CHAR, VARCHAR, VARBINARY, TIME, TIMESTAMP -> keyword(type) + "(" + type.size() + ")";
            case INSTANT -> "timestamp(" + type.size() + ") with time zone";
            case ARRAY -> dialect.apply(requireNonNull(type.element())) + " array";
            case NATIVE -> requireNonNull(type.definition());
            default -> keyword(type);
        };
    }

    private static String keyword(SqlType type) {
        return type.kind().name().toLowerCase(Locale.ROOT);
    }

    /** The end of a lock clause; {@code bounded} writes a wait that has a limit. */
    static String waiting(RowLock lock, Function<Duration, String> bounded) {
        Duration timeout = lock.timeout();
        if (lock.skipLocked()) {
            return " skip locked";
        }
        if (timeout == null) {
            return "";
        }
        return timeout.isZero() ? " nowait" : bounded.apply(timeout);
    }
}
