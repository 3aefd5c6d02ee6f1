package dev.precept.session.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.States;
import dev.precept.query.internal.plan.LoadPlans;
import dev.precept.query.internal.plan.Shape;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Notes the filter values of one result in its entities, and brings the associations of those that were known in line with them. */
final class Sighting {

    private final UnitOfWork work;
    private final Hydration hydration;
    private final Filtering filtering;
    private final FilterValues values;
    private final Sight shown;
    private final Sight met;
    private final Set<Managed> outOfLine = new LinkedHashSet<>();

    Sighting(UnitOfWork work, Hydration hydration, FilterValues values) {
        this.work = work;
        this.hydration = hydration;
        this.filtering = work.engine().filtering();
        this.values = values;
        this.shown = work.visibility().sight(values, Sight.Kind.SHOWN);
        this.met = shown.as(Sight.Kind.MET);
    }

    /** For an entity that one of the result's refers to. What it has loaded under other values must not show through it. */
    void referredTo(Managed target) {
        Sight sight = target.sight;
        if (target.hollow) {
            target.sight = met;
        } else if (sight != null
                && !sight.fits(values)
                // Switching a filter off for one query leaves alone what that query does not itself return.
                && (sight.kind() == Sight.Kind.MIXED
                        || !sight.values().without(values.off()).agreesWith(values))
                && target.status == Managed.Status.STORED
                && !work.isFlushing()
                && filtering.leadsToFiltered(target.type.model())) {
            outOfLine.add(target);
        }
    }

    /** Reads again the entities that are out of line, and says whether there were any. */
    boolean readOutOfLine() {
        List<Managed> next = outOfLine.stream()
                .filter(managed -> !requireNonNull(managed.sight).fits(values))
                .toList();
        outOfLine.clear();
        // One whose row is gone stays as it is.
        work.loader().read(next, managed -> LoadPlans.Extent.EAGER_COLUMNS, Visibility::wayTo, hydration);
        return !next.isEmpty();
    }

    /** For an entity whose values the row has just given it, unless it was {@code known}. */
    void read(Managed managed, boolean known, Shape.Entity shape, Shape[] layout, ResultSet row) throws SQLException {
        if (known && (work.isFlushing() || managed.status == Managed.Status.NEW)) {
            return;
        }
        Sight before = managed.sight;
        boolean fits = before != null && before.fits(values);
        managed.sight = shape.screened() ? shown : known && fits ? before : met;
        for (Attribute.Association association : filtering.filteredAssociationsOf(managed.type.model())) {
            if (association instanceof ToOne reference) {
                if (layout[reference.slot()] instanceof Shape.Reference place
                        && (managed.state == null || managed.state[reference.slot()] != States.UNLOADED)) {
                    align(managed, reference, place, row, known && !fits);
                }
            } else if (known && !fits) {
                align(managed, (Plural) association, before);
            }
        }
        if (known && !fits) {
            managed.type.associations().stream()
                    .flatMap(association -> managed.childrenOf(association).stream())
                    .map(work.entities()::get)
                    .filter(Objects::nonNull)
                    .forEach(this::referredTo);
        }
    }

    private void align(Managed owner, ToOne reference, Shape.Reference place, ResultSet row, boolean otherValues)
            throws SQLException {
        Object held = owner.get(reference);
        if (owner.state != null && owner.state[reference.slot()] != held) {
            return;
        }
        if (!reference.owning()) {
            if (otherValues) {
                set(owner, reference, hydration.value(reference, place, row));
            }
            return;
        }
        EntityRuntime target = work.engine().runtime(reference.target());
        boolean hidden = place.isHiddenIn(row);
        Object key = hidden || held == null ? target.keys().read(place.id(), row) : null;
        HiddenKeys hiddenKeys = filtering.hiddenKeys();
        if (key != null && hidden && (held == null || key.equals(target.keyOf(held)))) {
            hiddenKeys.put(owner.entity, reference, key);
            set(owner, reference, null);
        } else if (key != null && !hidden && hiddenKeys.get(owner.entity, reference) != null) {
            hiddenKeys.forget(owner.entity, reference);
            set(owner, reference, hydration.value(reference, place, row));
        }
    }

    private static void set(Managed owner, ToOne reference, @Nullable Object target) {
        if (owner.get(reference) != target) {
            owner.set(reference, target);
            if (owner.state != null) {
                owner.state[reference.slot()] = target;
            }
        }
    }

    private void align(Managed owner, Plural collection, @Nullable Sight before) {
        StoredCollection stored = owner.storedCollection(collection);
        boolean differs = before == null
                || before.kind() == Sight.Kind.MIXED
                || !filtering.agreeOn(requireNonNull(collection.target()), before.values(), values);
        if (stored != null && differs && stored.isUnchanged()) {
            stored.makeLazy();
            hydration.loadIfEager(stored);
        }
    }
}
