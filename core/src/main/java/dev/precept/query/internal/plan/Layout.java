package dev.precept.query.internal.plan;

import java.sql.ResultSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the rows of a result hold.
 *
 * @param repeats whether the only item is an entity that may stand in several rows, and is one result all the same
 * @param index the key that {@code INDEX BY} gives each result
 * @param keys the sort keys of a page by keyset, by name
 * @param result makes a result from the items of a row
 */
public record Layout(
        List<String> names,
        List<Selected> items,
        boolean repeats,
        @Nullable Selected index,
        Map<String, Selected> keys,
        Construction.Factory result)
        implements LayoutSource {

    @Override
    public Layout of(ResultSet rows) {
        return this;
    }
}
