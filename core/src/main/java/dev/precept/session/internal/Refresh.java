package dev.precept.session.internal;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.query.internal.plan.LoadPlans;
import dev.precept.query.internal.plan.Screen;
import dev.precept.sql.QualifiedName;
import jakarta.persistence.CascadeType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.dao.EmptyResultDataAccessException;

/** Reads managed entities again. */
final class Refresh {

    private final UnitOfWork work;

    Refresh(UnitOfWork work) {
        this.work = work;
    }

    /** Discards the changes of an entity, and of those that a refresh cascades to. */
    void entity(Managed root) {
        List<Managed> reached = new ArrayList<>(work.lifecycle().reach(root, CascadeType.REFRESH));
        reached.removeIf(managed -> managed != root && managed.status != Managed.Status.STORED);
        List<Managed> missing = root.status == Managed.Status.STORED
                ? work.loader()
                        .hydrate(
                                Hydration.Mode.REFRESH,
                                work.engine().filtering().current(),
                                hydration -> work.loader()
                                        .read(
                                                reached,
                                                Loader::loadedExtent,
                                                managed ->
                                                        managed == root ? Screen.Way.DIRECT : Visibility.wayTo(managed),
                                                hydration))
                : List.of(root);
        if (missing.contains(root)) {
            throw new EmptyResultDataAccessException(
                    "The " + root.type + " cannot be refreshed, because it has no row, or a filter hides that.", 1);
        }
        // One that is not loaded may just be hidden.
        forget(missing.stream()
                .filter(managed -> !managed.hollow || work.engine().filtering().basisOf(managed.type.model()) == null)
                .toList());
    }

    /** Catches up with a statement that has changed the tables. Changes that were not flushed are kept. */
    void tables(Set<QualifiedName> changed) {
        // With every filter on, a plan names all tables that what it shows can depend on.
        LoadPlans plans = work.engine().filtering().loadPlans(FilterValues.NONE);
        Map<EntityRuntime, Boolean> affected = new HashMap<>();
        List<Managed> stale = new ArrayList<>();
        List<StoredCollection> collections = new ArrayList<>();
        for (Managed managed : work.entities().all()) {
            if (managed.status == Managed.Status.STORED && !managed.hollow) {
                if (affected.computeIfAbsent(
                        managed.type,
                        type -> !Collections.disjoint(
                                changed,
                                plans.byIds(type.model(), LoadPlans.Extent.ALL_COLUMNS, 1, null, Screen.Way.UNFILTERED)
                                        .tables()))) {
                    stale.add(managed);
                }
                for (Plural collection : managed.type.collections()) {
                    StoredCollection stored = managed.storedCollection(collection);
                    if (stored != null
                            && stored.isUnchanged()
                            && !Collections.disjoint(
                                    changed, plans.elements(collection, 1).tables())) {
                        collections.add(stored);
                    }
                }
            }
        }
        forget(reread(stale, Hydration.Mode.CATCH_UP));
        collections.forEach(StoredCollection::makeLazy);
        collections.stream()
                .filter(stored -> stored.attribute().fetch() == Attribute.Fetch.EAGER
                        && stored.owner().isLive())
                .forEach(StoredCollection::content);
    }

    /** Reads again what was first read after a savepoint. An entity whose row is gone with the rollback is detached. */
    void afterRollback(List<Managed> cameLater, List<Managed> loadedLater) {
        work.detach(reread(cameLater.stream().filter(managed -> !managed.hollow).toList(), Hydration.Mode.REFRESH));
        // These are lazy again, but code may already hold them and read their fields directly.
        work.loader().read(loadedLater, managed -> LoadPlans.Extent.ALL_COLUMNS, Hydration.Mode.MANAGED);
    }

    /** Returns those that have no row. */
    private List<Managed> reread(List<Managed> entities, Hydration.Mode mode) {
        return work.loader().read(entities, Loader::loadedExtent, mode);
    }

    private void forget(List<Managed> deleted) {
        for (Managed managed : deleted) {
            work.noteRemoval();
            managed.status = Managed.Status.GONE;
            work.entities().releaseKey(managed);
        }
    }
}
