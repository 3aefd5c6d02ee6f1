package dev.precept.query;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One row of a result, with a name for each item. It can be a query's result class, and is what a {@link Hydrator} gets. */
public interface ResultRow {

    /** Each item's alias, or else the last name of its path, or else a number. In native SQL, each column's label. */
    List<String> names();

    /** The item at this index, counted from 0. */
    @Nullable
    Object get(int index);

    /** The item with this name. Letter case counts only where two names differ in nothing else. */
    @Nullable
    Object get(String name);

    /** The item with this name, converted if it is a number that the class holds without loss. */
    <V> @Nullable V get(String name, Class<V> valueClass);
}
