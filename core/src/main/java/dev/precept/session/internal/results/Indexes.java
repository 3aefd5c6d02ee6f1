package dev.precept.session.internal.results;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataRetrievalFailureException;

/** Puts values under the keys that {@code INDEX BY} gives them. */
final class Indexes {

    private Indexes() {}

    /** Refuses a key that is taken, since a result would be lost. */
    static <V extends @Nullable Object> void put(Map<@Nullable Object, V> map, @Nullable Object key, V value) {
        if (map.containsKey(key)) {
            throw new DataRetrievalFailureException(
                    "Two results have the same key under INDEX BY. Index by a field that is unique.");
        }
        map.put(key, value);
    }
}
