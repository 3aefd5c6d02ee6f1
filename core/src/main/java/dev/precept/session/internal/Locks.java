package dev.precept.session.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.LockWait;
import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.LoadPlans;
import dev.precept.query.internal.plan.Screen;
import dev.precept.sql.internal.RowLock;
import jakarta.persistence.LockModeType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** The optimistic and pessimistic locks of one unit of work. */
public final class Locks {

    private static final RowLock SHARED = new RowLock(false, List.of(), null, false);

    private final UnitOfWork work;
    private final List<Managed> toVerify = new ArrayList<>(0);

    Locks(UnitOfWork work) {
        this.work = work;
    }

    /** The row lock that a mode takes, or null for a mode that takes none. */
    public static @Nullable RowLock rowLock(LockModeType mode, LockWait wait) {
        return switch (mode) {
            case PESSIMISTIC_READ -> new RowLock(false, List.of(), wait.timeout(), wait.skipsLocked());
            case PESSIMISTIC_WRITE, PESSIMISTIC_FORCE_INCREMENT ->
                new RowLock(true, List.of(), wait.timeout(), wait.skipsLocked());
            default -> null;
        };
    }

    @Nullable
    Managed find(EntityModel entity, Object key, LockModeType mode, LockWait wait) {
        RowLock lock = rowLock(mode, wait);
        Managed found;
        FilterValues filters = work.engine().filtering().current();
        // The first of two statements would lock a hidden row.
        boolean direct = entity.subclasses().isEmpty()
                && (entity.tables().size() == 1 || work.engine().filtering().basisOf(entity) == null);
        if (lock != null && direct && work.entities().get(entity, key) == null) {
            found = read(entity, key, LoadPlans.Extent.EAGER_COLUMNS, lock, filters, Screen.Way.DIRECT);
        } else {
            found = work.loader().find(entity, key);
            if (found != null && lock != null && !lockRow(found, lock, filters, Screen.Way.DIRECT)) {
                found = null;
            }
        }
        if (found != null) {
            locked(found.entity, mode);
        }
        return found;
    }

    /** Locks a managed entity's row. Says whether there was one to lock: it may be gone, or have been skipped. */
    public boolean lockRow(Managed managed, RowLock lock, FilterValues filters, Screen.Way way) {
        if (managed.status == Managed.Status.NEW) {
            work.flush();
        }
        return read(managed.type.model(), requireNonNull(managed.key), Loader.loadedExtent(managed), lock, filters, way)
                != null;
    }

    void lock(Managed managed, LockModeType mode, LockWait wait) {
        RowLock lock = rowLock(mode, wait);
        if (lock != null && !lockRow(managed, lock, work.engine().filtering().current(), Screen.Way.DIRECT)) {
            throw lock.skipLocked()
                    ? new CannotAcquireLockException(
                            "The " + managed.type + " is locked by another transaction, or was deleted.")
                    : Versions.conflict(managed.type);
        }
        locked(managed.entity, mode);
    }

    private @Nullable Managed read(
            EntityModel entity,
            Object key,
            LoadPlans.Extent extent,
            RowLock lock,
            FilterValues filters,
            Screen.Way way) {
        // After a wait, PostgreSQL reads only the locked table's row anew, so the entity's other tables need a second
        // look.
        if (entity.tables().size() > 1
                && work.storedRows()
                        .versions(work.engine().runtime(entity), List.of(key), lock)
                        .isEmpty()) {
            return null;
        }
        return work
                .loader()
                .hydrate(
                        Hydration.Mode.LOCKED,
                        filters,
                        hydration -> work.loader().byKeys(entity, List.of(key), extent, lock, way, hydration))
                .stream()
                .findAny()
                .orElse(null);
    }

    /** Does what a mode asks beyond a row lock: it has the entity's version checked at commit, or raised. */
    public void locked(Object entity, LockModeType mode) {
        if (mode == LockModeType.NONE
                || mode == LockModeType.PESSIMISTIC_READ
                || mode == LockModeType.PESSIMISTIC_WRITE) {
            return;
        }
        Managed managed = requireNonNull(work.entities().get(entity));
        if (managed.type.version() == null) {
            throw new InvalidDataAccessApiUsageException(
                    "The lock mode " + mode + " needs a version, but " + managed.type + " has no @Version field.");
        }
        managed.track();
        if (managed.hollow) {
            work.loader().complete(managed);
        }
        if (mode == LockModeType.OPTIMISTIC || mode == LockModeType.READ) {
            toVerify.add(managed);
        } else {
            managed.forcesVersion = true;
        }
    }

    /** The shared lock keeps the rows as they are from here to the commit, and sees past a repeatable read's snapshot. */
    void verifyVersions() {
        Map<EntityRuntime, List<Managed>> byType = new TreeMap<>(Comparator.comparing(EntityRuntime::toString));
        toVerify.stream()
                .filter(managed -> managed.status == Managed.Status.STORED)
                .forEach(managed -> byType.computeIfAbsent(managed.type, added -> new ArrayList<>())
                        .add(managed));
        byType.forEach((type, entities) -> {
            Basic version = requireNonNull(type.version());
            Map<Object, @Nullable Object> stored = work.storedRows()
                    .versions(
                            type,
                            entities.stream()
                                    .map(managed -> requireNonNull(managed.key))
                                    .toList(),
                            SHARED);
            for (Managed managed : entities) {
                if (!stored.containsKey(managed.key)
                        || !Slots.same(version, managed.stored()[version.slot()], stored.get(managed.key))) {
                    throw Versions.conflict(type);
                }
            }
        });
    }

    int mark() {
        return toVerify.size();
    }

    void forgetSince(int mark) {
        toVerify.subList(Math.min(mark, toVerify.size()), toVerify.size()).clear();
    }
}
