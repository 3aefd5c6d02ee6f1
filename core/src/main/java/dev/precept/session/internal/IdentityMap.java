package dev.precept.session.internal;

import dev.precept.mapping.internal.model.EntityModel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DuplicateKeyException;

/** The entities of a unit of work, by key and by instance. It never calls an entity's equals or hashCode. */
public final class IdentityMap {

    private static final class Hierarchy {
        private final Map<Object, Managed> byKey = new HashMap<>();
        private final List<Managed> inOrder = new ArrayList<>();
        private int evicted;
    }

    private final Map<EntityModel, Hierarchy> hierarchies = new LinkedHashMap<>();
    private final IdentityHashMap<Object, Managed> byInstance = new IdentityHashMap<>(4);
    private long arrivals;

    public @Nullable Managed get(@Nullable Object entity) {
        return byInstance.get(entity);
    }

    public @Nullable Managed get(EntityModel entity, Object key) {
        Hierarchy hierarchy = hierarchies.get(entity.root());
        return hierarchy == null ? null : hierarchy.byKey.get(key);
    }

    /** How many entities have entered so far. */
    public long arrivals() {
        return arrivals;
    }

    void add(Managed managed) {
        managed.arrival = arrivals++;
        byInstance.put(managed.entity, managed);
        Hierarchy hierarchy = hierarchyOf(managed);
        hierarchy.inOrder.add(managed);
        Object key = managed.key;
        if (key != null && managed.status != Managed.Status.GONE) {
            Managed other = hierarchy.byKey.put(key, managed);
            if (other != null && other.isLive() && !managed.isLive()) {
                hierarchy.byKey.put(key, other);
            }
        }
    }

    /** Enters an entity under a key, which no other may hold unless it is being removed. */
    public void setKey(Managed managed, Object key) {
        Managed holder = get(managed.type.model(), key);
        if (holder == managed) {
            return;
        }
        if (holder != null && holder.isLive()) {
            throw new DuplicateKeyException("The unit of work already has another " + holder.type
                    + " with the same id. Change that one, or use merge to copy this one's state to it.");
        }
        releaseKey(managed);
        managed.key = key;
        managed.replaced = holder;
        hierarchyOf(managed).byKey.put(key, managed);
    }

    /** Makes the entity's key free for another. The entity still knows it. */
    public void releaseKey(Managed managed) {
        Object key = managed.key;
        Managed replaced = managed.replaced;
        Map<Object, Managed> byKey = hierarchyOf(managed).byKey;
        if (key != null
                && byKey.remove(key, managed)
                && replaced != null
                && replaced.status == Managed.Status.REMOVED
                && has(replaced)) {
            byKey.put(key, replaced);
        }
        managed.replaced = null;
    }

    void evict(Managed managed) {
        releaseKey(managed);
        byInstance.remove(managed.entity);
        Hierarchy hierarchy = hierarchyOf(managed);
        // Removing from the list one by one would make detaching in a loop quadratic.
        if (++hierarchy.evicted > hierarchy.inOrder.size() / 2) {
            compact(hierarchy);
        }
    }

    private void compact(Hierarchy hierarchy) {
        if (hierarchy.evicted > 0) {
            hierarchy.inOrder.removeIf(managed -> !has(managed));
            hierarchy.evicted = 0;
        }
    }

    private boolean has(Managed managed) {
        return byInstance.get(managed.entity) == managed;
    }

    /** A copy of the list of all entities: hierarchy by hierarchy, each in the order in which they came. */
    public List<Managed> all() {
        return all(root -> true);
    }

    public List<Managed> all(Predicate<EntityModel> roots) {
        List<Managed> all = new ArrayList<>();
        hierarchies.forEach((root, hierarchy) -> {
            if (roots.test(root)) {
                compact(hierarchy);
                all.addAll(hierarchy.inOrder);
            }
        });
        return all;
    }

    private Hierarchy hierarchyOf(Managed managed) {
        return hierarchies.computeIfAbsent(managed.type.model().root(), root -> new Hierarchy());
    }
}
