package dev.precept.query;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A place in a query's order, and the direction in which to read from it.
 *
 * @param keys the value of each sort key, as {@link KeysetPage#keys()} has them; empty for an end of the order
 * @param backward whether the results before the place are wanted
 */
public record Keyset(Map<String, @Nullable Object> keys, boolean backward) {

    /** The first results. */
    public static final Keyset FIRST = after(Map.of());

    /** The last results. */
    public static final Keyset LAST = before(Map.of());

    /** Copies the keys. */
    public Keyset {
        keys = Collections.unmodifiableMap(new LinkedHashMap<>(keys));
    }

    /** The results after the one with these keys. */
    public static Keyset after(Map<String, ? extends @Nullable Object> keys) {
        return new Keyset(new LinkedHashMap<>(keys), false);
    }

    /** The results before the one with these keys. */
    public static Keyset before(Map<String, ? extends @Nullable Object> keys) {
        return new Keyset(new LinkedHashMap<>(keys), true);
    }
}
