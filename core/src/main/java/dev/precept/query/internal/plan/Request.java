package dev.precept.query.internal.plan;

import dev.precept.query.SortKey;
import dev.precept.sql.internal.RowLock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that a plan depends on, and so its key in the cache. No value of a parameter is part of it.
 *
 * @param resultClass {@code Object} if none was given
 * @param classes the classes of those parameters whose values are not of the class that the plain plan assumes
 */
public record Request(
        Source source,
        Class<?> resultClass,
        Form form,
        Purpose purpose,
        List<SortKey> order,
        List<String> fetch,
        boolean limited,
        boolean skips,
        @Nullable RowLock lock,
        @Nullable Seek seek,
        Map<Object, Class<?>> classes,
        Set<String> filtersOff) {

    /** A query's text, which is SQL if it has a mapping. */
    public record Source(String text, @Nullable ResultMapping mapping) {}

    public enum Form {
        OBJECTS,
        HYDRATED,
        NESTED_MAPS,
        FLAT_ROWS
    }

    public enum Purpose {
        LIST,
        STREAM,
        COUNT,
        UPDATE
    }

    /** A page by keyset. {@code nulls} names the keys whose values are null, unless the page starts at an end. */
    public record Seek(boolean backward, @Nullable Set<String> nulls) {}

    public static Request plain(Source source, Class<?> resultClass) {
        return new Request(
                source,
                resultClass,
                Form.OBJECTS,
                Purpose.LIST,
                List.of(),
                List.of(),
                false,
                false,
                null,
                null,
                Map.of(),
                Set.of());
    }

    /** How the one row of this query's count is to be read. */
    public Request counting() {
        return new Request(
                source,
                Long.class,
                Form.OBJECTS,
                Purpose.COUNT,
                List.of(),
                List.of(),
                false,
                false,
                null,
                null,
                Map.of(),
                filtersOff);
    }

    public Request with(Map<Object, Class<?>> actual, Set<String> off) {
        return new Request(source, resultClass, form, purpose, order, fetch, limited, skips, lock, seek, actual, off);
    }
}
