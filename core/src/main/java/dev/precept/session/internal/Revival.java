package dev.precept.session.internal;

import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.Shape;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Keeps what goes with an orphan's row, so that a child which is put back after a flush comes back whole. */
public final class Revival {

    /** A link to the orphan in a collection that was not loaded, and so does not remember it. */
    private record Link(Plural inverse, Object owner, Plural collection) {}

    private final UnitOfWork work;
    private final Map<Managed, List<Link>> links = new HashMap<>(0);

    private final Map<Managed, ToOne> rules = new HashMap<>(0);

    Revival(UnitOfWork work) {
        this.work = work;
    }

    /** Loads all that the deletes of these orphans would lose, and notes what they take along for good. */
    public void prepare(List<Managed> orphans) {
        orphans.forEach(this::load);
        for (EntityModel entity : orphans.isEmpty()
                ? List.<EntityModel>of()
                : work.engine().model().entities()) {
            for (Attribute.Leaf leaf : entity.leaves()) {
                if (leaf instanceof ToOne reference
                        && (reference.onDelete() == OnDeleteAction.CASCADE
                                || reference.onDelete() == OnDeleteAction.SET_NULL)
                        && !reference.columns().isEmpty()
                        && orphans.stream()
                                .anyMatch(orphan -> orphan.type.model().isA(reference.target()))) {
                    findReferrers(orphans, work.engine().runtime(entity), reference);
                }
            }
        }
    }

    private void load(Managed orphan) {
        work.loader().completeWholly(orphan);
        List<Link> lost = new ArrayList<>();
        for (Plural collection : orphan.type.collections()) {
            StoredCollection stored = orphan.storedCollection(collection);
            if (stored != null && (collection.owning() || collection.storage() == Attribute.Storage.LINK_TABLE)) {
                stored.loadWhole();
                for (Object owner : collection.owning() ? List.of() : stored.storedElements()) {
                    Managed managed = work.entities().get(owner);
                    if (managed != null
                            && managed.type.model().attribute(Objects.requireNonNull(collection.mappedBy()))
                                    instanceof Plural owning
                            && !managed.storedChildrenOf(owning).contains(orphan.entity)) {
                        lost.add(new Link(collection, owner, owning));
                    }
                }
            }
        }
        if (lost.isEmpty()) {
            links.remove(orphan);
        } else {
            links.put(orphan, lost);
        }
    }

    /** Refuses a deleted entity whose data is not all known, and gives an orphan its links back. */
    void restore(Managed deleted) {
        boolean lostRows = deleted.type.collections().stream()
                .filter(Plural::owning)
                .map(deleted::storedCollection)
                .anyMatch(stored -> stored != null && (stored.rows() == null || stored.isPartial()));
        if (lostRows || !deleted.isComplete()) {
            throw new InvalidDataAccessApiUsageException(
                    "The " + deleted.type
                            + " cannot be persisted again: it was deleted before all its columns and collections were loaded. Load them before removing it.");
        }
        if (deleted.removal == Managed.Removal.ORPHANED && deleted.state != null) {
            ToOne rule = rules.get(deleted);
            if (rule != null) {
                throw lost(deleted, "what the on-delete rule of " + rule.site() + " has changed");
            }
            links.getOrDefault(deleted, List.of()).forEach(link -> relink(deleted, link));
        }
    }

    /** Notes that an on-delete rule has changed or removed something that referred to an entity. */
    public void ruleApplied(Managed target, ToOne reference) {
        if (target.removal == Managed.Removal.ORPHANED) {
            rules.put(target, reference);
        }
    }

    /** The flush applies the rules to the loaded entities, so this looks for the others. */
    private void findReferrers(List<Managed> orphans, EntityRuntime holder, ToOne reference) {
        Map<Object, Managed> byKey = new HashMap<>();
        orphans.stream()
                .filter(orphan -> orphan.type.model().isA(reference.target()))
                .forEach(orphan -> byKey.put(Objects.requireNonNull(orphan.key), orphan));
        Keys keys = work.engine().runtime(reference.target()).keys();
        work.storedRows().readReferrers(holder, reference, List.copyOf(byKey.keySet()), (key, shape, row) -> {
            Managed referrer = work.entities().get(holder.model(), key);
            Managed orphan = shape.leaves().get(reference) instanceof Shape.Reference target
                    ? byKey.get(keys.read(target.id(), row))
                    : null;
            if (orphan != null && (referrer == null || referrer.hollow)) {
                ruleApplied(orphan, reference);
            }
        });
    }

    @SuppressWarnings("unchecked") // The collection is mapped to hold the orphan's class.
    private void relink(Managed orphan, Link link) {
        if (orphan.childrenOf(link.inverse()).stream().noneMatch(held -> held == link.owner())) {
            return;
        }
        Managed owner = work.entities().get(link.owner());
        if (owner != null && !owner.isLive()) {
            return;
        }
        if (owner == null
                || link.collection().index() != null
                || !(owner.get(link.collection()) instanceof Collection<?> elements)) {
            throw lost(orphan, "its place in " + link.collection().site());
        }
        owner.track();
        owner.marked = true;
        if (elements.stream().noneMatch(held -> held == orphan.entity)) {
            ((Collection<Object>) elements).add(orphan.entity);
        }
    }

    private static InvalidDataAccessApiUsageException lost(Managed orphan, String what) {
        return new InvalidDataAccessApiUsageException("A flush has deleted the " + orphan.type + " as an orphan, and "
                + what + " cannot be brought back. Put it back or move it before any flush or query.");
    }

    void forget() {
        links.clear();
        rules.clear();
    }
}
