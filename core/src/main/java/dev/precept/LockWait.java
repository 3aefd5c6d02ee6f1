package dev.precept;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** What a pessimistic lock does when another transaction holds the row. Immutable. */
public final class LockWait {

    /** Waits as long as the database is set to. */
    public static final LockWait DEFAULT = new LockWait(null, false);

    /** Fails at once, with a {@link org.springframework.dao.CannotAcquireLockException}. */
    public static final LockWait NO_WAIT = new LockWait(Duration.ZERO, false);

    /** Leaves locked rows out of the result. */
    public static final LockWait SKIP_LOCKED = new LockWait(null, true);

    private final @Nullable Duration timeout;
    private final boolean skipsLocked;

    private LockWait(@Nullable Duration timeout, boolean skipsLocked) {
        this.timeout = timeout;
        this.skipsLocked = skipsLocked;
    }

    /** Waits this long, then fails as {@link #NO_WAIT} does. MariaDB rounds up to whole seconds. */
    public static LockWait atMost(Duration timeout) {
        if (timeout.isNegative()) {
            throw new InvalidDataAccessApiUsageException("A lock's timeout cannot be negative: " + timeout);
        }
        return new LockWait(timeout, false);
    }

    /** The longest wait, or null for the database's default. */
    public @Nullable Duration timeout() {
        return timeout;
    }

    /** Whether locked rows are left out. */
    public boolean skipsLocked() {
        return skipsLocked;
    }
}
