package dev.precept.query;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * The results next to a {@link Keyset}.
 *
 * @param results in the query's order, also if they were read backward
 * @param keys the sort keys of each result, by their paths, such as {@code author.name} and {@code id}
 * @param hasMore whether more results follow in the direction in which these were read
 * @param <T> the class of the results
 */
public record KeysetPage<T>(List<T> results, List<Map<String, @Nullable Object>> keys, boolean hasMore) {

    /** The place after the last result, which an empty page does not have. */
    public Keyset next() {
        return Keyset.after(keysAt(keys.size() - 1));
    }

    /** The place before the first result, which an empty page does not have. */
    public Keyset previous() {
        return Keyset.before(keysAt(0));
    }

    private Map<String, @Nullable Object> keysAt(int index) {
        if (keys.isEmpty()) {
            throw new InvalidDataAccessApiUsageException(
                    "An empty page has no place to go on from. Keep the keyset that gave it.");
        }
        return keys.get(index);
    }
}
