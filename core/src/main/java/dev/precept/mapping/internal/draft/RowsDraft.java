package dev.precept.mapping.internal.draft;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.model.Attribute.Container;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** How a collection arranges its elements, be they entities or values. */
public final class RowsDraft {

    private static final Map<Class<?>, Container> CONTAINERS = Map.of(
            Collection.class,
            Container.LIST,
            List.class,
            Container.LIST,
            Set.class,
            Container.SET,
            SortedSet.class,
            Container.SORTED_SET,
            Map.class,
            Container.MAP,
            SortedMap.class,
            Container.SORTED_MAP);

    public final Container container;
    /** A list's position, or a map's stored key. */
    public @Nullable AttributeDraft index;
    /** The path of the elements' attribute that is a map's key; empty for their id. */
    public @Nullable String derivedKey;

    public @Nullable String orderBy;

    public RowsDraft(Container container) {
        this.container = container;
    }

    public static RowsDraft of(JavaMember collection) {
        Container container = CONTAINERS.get(collection.type().toClass());
        if (container == null) {
            throw new MappingException(
                    collection.owner().getSimpleName() + "." + collection.name()
                            + " is mapped as a collection, but is declared as "
                            + collection.type().toClass().getSimpleName() + ".",
                    "Declare it as Collection, List, Set, SortedSet, Map or SortedMap, so that Precept can put in its own.");
        }
        return new RowsDraft(container);
    }

    public boolean isMap() {
        return container == Container.MAP || container == Container.SORTED_MAP;
    }
}
