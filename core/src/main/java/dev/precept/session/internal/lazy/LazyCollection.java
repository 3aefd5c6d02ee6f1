package dev.precept.session.internal.lazy;

import dev.precept.mapping.internal.model.Attribute;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A collection or map in an entity's field whose content is somewhere else until it is needed. */
public interface LazyCollection extends Serializable {

    /** Where the content comes from. The questions after the first may be answered without loading it. */
    interface Source {
        /** The plain collection or map, loaded if need be. */
        Object content();

        boolean isLoaded();

        int size();

        boolean contains(@Nullable Object element);

        List<Object> slice(int from, int to);

        Object get(int index);

        boolean add(Object element);
    }

    Source source();

    static LazyCollection of(Attribute.Container container, Source source) {
        return switch (container) {
            case LIST -> new LazyList(source);
            case SET -> new LazySet(source);
            case SORTED_SET -> new LazySet.Sorted(source);
            case MAP -> new LazyMap(source);
            case SORTED_MAP -> new LazyMap.Sorted(source);
        };
    }
}
