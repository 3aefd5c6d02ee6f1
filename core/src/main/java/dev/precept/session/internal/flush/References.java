package dev.precept.session.internal.flush;

import dev.precept.mapping.internal.model.Articles;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.IdModel;
import dev.precept.mapping.internal.model.Ids;
import dev.precept.mapping.internal.model.States;
import dev.precept.session.internal.EntityRuntime;
import dev.precept.session.internal.Keys;
import dev.precept.session.internal.Managed;
import dev.precept.session.internal.UnitOfWork;
import dev.precept.session.internal.lazy.LazyEntity;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Turns the entities that a flush writes references to into foreign key values, and checks that each has a row. */
final class References {

    /** The value of an id column of an entity that may get its id only during the flush. */
    record PendingId(Managed entity, int part) {}

    private final UnitOfWork work;
    private final Map<EntityRuntime, Map<Object, Attribute.Site>> unverified = new LinkedHashMap<>();

    References(UnitOfWork work) {
        this.work = work;
    }

    static InvalidDataAccessApiUsageException removed(Attribute association, Managed target) {
        return new InvalidDataAccessApiUsageException(association.site() + " refers to " + Articles.a(target.type)
                + " that is removed. Change the reference, or remove its owner too.");
    }

    static Object idOf(Managed entity, int part) {
        return entity.key == null ? new PendingId(entity, part) : Keys.part(entity.key, part);
    }

    static List<RowWrite.Cell> idCells(List<Column> columns, Managed entity) {
        List<RowWrite.Cell> cells = new ArrayList<>(columns.size());
        for (int i = 0; i < columns.size(); i++) {
            cells.add(new RowWrite.Cell(columns.get(i), idOf(entity, i)));
        }
        return cells;
    }

    /** The managed entity that an object is, or is a detached copy of. */
    @Nullable
    Managed managed(@Nullable Object target) {
        Managed managed = work.entities().get(target);
        if (managed != null || target == null || target == States.UNLOADED) {
            return managed;
        }
        EntityRuntime type = work.engine().runtimeOf(target);
        Object key = type.keyOf(target);
        return key == null ? null : work.entities().get(type.model(), key);
    }

    /** The cells of a basic or to-one leaf. */
    List<RowWrite.Cell> cells(Leaf leaf, @Nullable Object value) {
        if (leaf instanceof Attribute.Basic basic) {
            return List.of(new RowWrite.Cell(basic.column(), value));
        }
        List<Column> columns = leaf.columns();
        if (value == null || !(leaf instanceof ToOne reference)) {
            return columns.stream()
                    .map(column -> new RowWrite.Cell(column, value))
                    .toList();
        }
        Managed managed = managed(value);
        if (managed != null) {
            return idCells(columns, managed);
        }
        @Nullable Object[] values = Ids.valuesOf(reference.target(), value);
        return IntStream.range(0, columns.size())
                .mapToObj(part -> new RowWrite.Cell(columns.get(part), values[part]))
                .toList();
    }

    /** Checks a reference that is about to be written, or that stands on an inverse side and would be lost. */
    void check(Attribute association, EntityModel declared, @Nullable Object target) {
        if (target == null) {
            return;
        }
        Managed managed = managed(target);
        if (managed != null) {
            if (!managed.type.model().isA(declared)) {
                throw new InvalidDataAccessApiUsageException(association.site() + " refers to a row of " + managed.type
                        + ", but can only refer to one of " + declared + ".");
            }
            if (!managed.isLive() && !(association instanceof ToOne reference && !reference.owning())) {
                throw removed(association, managed);
            }
            return;
        }
        EntityRuntime type = work.engine().runtimeOf(target);
        Object key = type.keyOf(target);
        if (key == null) {
            throw neverPersisted(association.site(), type);
        }
        if (!(target instanceof LazyEntity) && type.model().id().generation() instanceof IdModel.Generation.Assigned) {
            // An assigned id says nothing about whether there is a row.
            unverified.computeIfAbsent(type, added -> new LinkedHashMap<>()).put(key, association.site());
        }
    }

    void verify() {
        unverified.forEach((type, sites) -> {
            sites.keySet()
                    .removeAll(work.storedRows()
                            .versions(type, List.copyOf(sites.keySet()), null)
                            .keySet());
            if (!sites.isEmpty()) {
                throw neverPersisted(sites.values().iterator().next(), type);
            }
        });
    }

    private static InvalidDataAccessApiUsageException neverPersisted(Attribute.Site site, EntityRuntime type) {
        return new InvalidDataAccessApiUsageException(site + " refers to " + Articles.a(type)
                + " that was never persisted. Persist it first, or add cascade = PERSIST to " + site + ".");
    }
}
