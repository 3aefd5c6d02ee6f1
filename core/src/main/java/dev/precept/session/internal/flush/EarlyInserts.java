package dev.precept.session.internal.flush;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Association;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.IdModel;
import dev.precept.session.internal.Managed;
import dev.precept.session.internal.UnitOfWork;
import dev.precept.session.internal.lazy.LazyEntity;
import dev.precept.sql.QualifiedName;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Picks what an insert for the sake of an id has to write: the new entities, without their references to what is not
 * persisted yet. The application is in the middle of its work then, so everything else waits for the next flush.
 */
final class EarlyInserts {

    private final UnitOfWork work;
    private final ChangeDetector detector;
    private final Set<Managed> fresh;
    private final Set<QualifiedName> sensitive = new HashSet<>();
    private final Set<Managed> unfinished = new HashSet<>();

    EarlyInserts(UnitOfWork work, ChangeDetector detector, Set<Managed> fresh) {
        this.work = work;
        this.detector = detector;
        this.fresh = fresh;
    }

    /** The inserts, or null if only a whole flush can tell what they are. */
    @Nullable
    List<Change> changes() {
        List<Change> changes = new ArrayList<>(fresh.size());
        for (Managed managed : fresh) {
            Change change = Objects.requireNonNull(detector.of(managed));
            if (managed.type.announcesFlushes() || managed.takesOverId() || !deferReferences(change)) {
                return null;
            }
            change.collections().replaceAll(collection -> withoutUnknown(managed, collection));
            changes.add(change);
        }
        fresh.stream()
                .map(managed -> managed.type)
                .distinct()
                .flatMap(type -> type.model().tables().stream())
                .filter(table -> work.engine().constraints().bindsInserts(table.name()))
                .forEach(table -> sensitive.add(table.name()));
        return changes;
    }

    /** The tables in which another pending change may make room for one of the rows, or fill one of its columns. */
    Set<QualifiedName> sensitiveTables() {
        return sensitive;
    }

    /** Whether some of an entity's references were left for later. */
    boolean isUnfinished(Managed managed) {
        return unfinished.contains(managed);
    }

    private boolean deferReferences(Change change) {
        for (Association association : change.entity().type.associations()) {
            Object target = change.values()[association.slot()];
            if (association instanceof ToOne reference && target != null && !isSettled(target)) {
                boolean canWait = !reference.owning()
                        || (reference.optional()
                                && reference.columns().stream()
                                        .allMatch(column -> column.nullable() && column.updatable())
                                && work.engine().runtimeOf(target).keyOf(target) == null
                                && work.entities().get(target) == null);
                if (!canWait) {
                    return false;
                }
                change.values()[reference.slot()] = null;
                change.changed().set(reference.slot());
                unfinished.add(change.entity());
            }
        }
        return true;
    }

    private Change.Collection withoutUnknown(Managed owner, Change.Collection change) {
        Plural collection = change.attribute();
        List<@Nullable Object[]> rows = new ArrayList<>(Objects.requireNonNullElse(change.after(), List.of()));
        List<Attribute.Leaf> references =
                collection.rowLeaves().stream().filter(ToOne.class::isInstance).toList();
        if (!rows.removeIf(row -> references.stream()
                .map(leaf -> row[leaf.slot()])
                .anyMatch(target -> target != null && !isSettled(target)))) {
            return change;
        }
        unfinished.add(owner);
        return new Change.Collection(collection, List.of(), rows, RowDiff.between(collection, List.of(), rows));
    }

    /** Whether an entity certainly has a row, or gets one now. */
    private boolean isSettled(Object target) {
        Managed managed = work.entities().get(target);
        if (managed != null) {
            return managed.status == Managed.Status.STORED || fresh.contains(managed);
        }
        var type = work.engine().runtimeOf(target);
        Object key = type.keyOf(target);
        Managed copy = key == null ? null : work.entities().get(type.model(), key);
        if (copy != null) {
            return isSettled(copy.entity);
        }
        return key != null
                && (target instanceof LazyEntity
                        || !(type.model().id().generation() instanceof IdModel.Generation.Assigned));
    }
}
