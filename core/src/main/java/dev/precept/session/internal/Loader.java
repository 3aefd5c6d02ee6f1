package dev.precept.session.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Articles;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.Ids;
import dev.precept.mapping.internal.model.States;
import dev.precept.query.internal.plan.LoadPlans;
import dev.precept.query.internal.plan.LoadPlans.Extent;
import dev.precept.query.internal.plan.LoadPlans.Plan;
import dev.precept.query.internal.plan.Screen.Way;
import dev.precept.query.internal.plan.Shape;
import dev.precept.sql.internal.RowLock;
import dev.precept.sql.internal.SqlExecutor;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataRetrievalFailureException;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.jdbc.core.RowCallbackHandler;

/** Loads entities by id and collections by owner for one unit of work, in bounded batches. */
public final class Loader {

    public interface RowVisitor {
        void visit(Object key, Shape.Entity shape, ResultSet row) throws SQLException;
    }

    private final UnitOfWork work;

    Loader(UnitOfWork work) {
        this.work = work;
    }

    static EmptyResultDataAccessException missing(EntityRuntime type) {
        return new EmptyResultDataAccessException(
                "Something refers to " + Articles.a(type)
                        + " that has no row. It was deleted, a filter hides it, or the id is wrong.",
                1);
    }

    public static DataRetrievalFailureException strayRow(Plural collection) {
        return new DataRetrievalFailureException("A row of " + collection.site()
                + " spells its owner's id differently than the owner does, in letter case or blanks. Correct the row.");
    }

    /** What to read of an entity that is touched: first all but its lazy columns, then those. */
    static Extent completingExtent(Managed managed) {
        return managed.hollow && managed.subclassed ? Extent.EAGER_COLUMNS : Extent.ALL_COLUMNS;
    }

    /** What to read so that everything that the entity has loaded is read again. */
    static Extent loadedExtent(Managed managed) {
        @Nullable Object[] state = managed.state;
        boolean hasLazyColumn = managed.type.model().leaves().stream()
                .anyMatch(leaf -> leaf instanceof Attribute.Basic basic
                        && basic.lazy()
                        && (state == null || state[leaf.slot()] != States.UNLOADED));
        return hasLazyColumn ? Extent.ALL_COLUMNS : Extent.EAGER_COLUMNS;
    }

    /** The live entities with these keys that no filter hides, in their order. */
    public List<Managed> find(EntityModel entity, Collection<Object> keys) {
        return find(entity, keys, work.engine().filtering().current(), Way.DIRECT);
    }

    public List<Managed> find(EntityModel entity, Collection<Object> keys, FilterValues filters, Way way) {
        Set<Managed> doubtful = work.visibility().inDoubt(entity, keys, filters);
        List<Object> unknown = new ArrayList<>();
        for (Object key : keys) {
            Managed known = work.entities().get(entity, key);
            if (known == null || known.hollow || doubtful.contains(known)) {
                unknown.add(key);
            }
        }
        Set<Managed> read = unknown.isEmpty()
                ? Set.of()
                : hydrate(
                        Hydration.Mode.MANAGED,
                        filters,
                        hydration -> byKeys(entity, unknown, Extent.EAGER_COLUMNS, null, way, hydration));
        Set<Object> asked = work.engine().filtering().isEmpty() ? Set.of() : new HashSet<>(unknown);
        Set<Managed> found = new LinkedHashSet<>();
        for (Object key : keys) {
            Managed known = work.entities().get(entity, key);
            // A hidden row may have been loaded meanwhile, by a reference that is followed.
            if (known != null && !known.hollow && (!asked.contains(key) || read.contains(known))) {
                found.add(known);
            }
        }
        // A collation may match a row whose id is spelled differently.
        found.addAll(read);
        found.removeIf(managed -> !managed.isLive() || !managed.type.model().isA(entity));
        found.forEach(Managed::track);
        return List.copyOf(found);
    }

    public @Nullable Managed find(EntityModel entity, Object key) {
        return find(entity, key, work.engine().filtering().current(), Way.DIRECT);
    }

    private @Nullable Managed find(EntityModel entity, Object key, FilterValues filters, Way way) {
        boolean doubtful = way == Way.DIRECT
                && !work.visibility().inDoubt(entity, List.of(key), filters).isEmpty();
        Managed found = work.entities().get(entity, key);
        if (found == null || found.hollow || doubtful) {
            Set<Managed> read = hydrate(
                    Hydration.Mode.MANAGED,
                    filters,
                    hydration -> byKeys(entity, List.of(key), Extent.EAGER_COLUMNS, null, way, hydration));
            found = read.isEmpty() ? null : read.iterator().next();
        }
        if (found == null || !found.isLive() || !found.type.model().isA(entity)) {
            return null;
        }
        found.track();
        return found;
    }

    Managed require(EntityModel entity, Object key, FilterValues filters, Way way) {
        Managed known = work.entities().get(entity, key);
        boolean usable = known != null
                && known.type.model().isA(entity)
                && (way != Way.DIRECT
                        || work.visibility()
                                .inDoubt(entity, List.of(key), filters)
                                .isEmpty());
        Managed found = usable ? known : find(entity, key, filters, way);
        if (found == null) {
            throw missing(work.engine().runtime(entity));
        }
        found.track();
        return found;
    }

    /** The entity with the key, lazy if its class is certain and can be. */
    public Object reference(EntityModel entity, Object key, boolean exactClass, Way way) {
        EntityRuntime type = work.engine().runtime(entity);
        FilterValues filters = work.engine().filtering().current();
        boolean lazy = (exactClass || entity.subclasses().isEmpty())
                && type.lazyClass() != null
                && work.entities().get(entity, key) == null;
        if (!lazy) {
            return require(entity, key, filters, way).entity;
        }
        Object reference = hydrate(Hydration.Mode.MANAGED, filters, hydration -> hydration.reference(type, key));
        if (way == Way.DIRECT && !work.engine().filtering().isEmpty()) {
            requireNonNull(work.entities().get(entity, key)).sight =
                    work.visibility().sight(filters, Sight.Kind.NAMED);
        }
        return reference;
    }

    /** Loads the next unloaded part of an entity, along with the same part of its siblings. */
    public Managed complete(Managed managed) {
        FilterValues filters = managed.hollow
                ? work.visibility().forPartOf(managed)
                : work.visibility().of(managed);
        List<Managed> batch = managed.withSiblings(sibling ->
                sibling.hollow == managed.hollow && !sibling.isComplete() && Visibility.goesWith(sibling, filters));
        if (hydrate(
                        Hydration.Mode.MANAGED,
                        filters,
                        hydration -> read(batch, Loader::completingExtent, Visibility::wayTo, hydration))
                .contains(managed)) {
            throw missing(managed.type);
        }
        return managed;
    }

    /** Loads every column of an entity. */
    public void completeWholly(Managed managed) {
        for (int step = 0; step < 2 && !managed.isComplete(); step++) {
            complete(managed);
        }
    }

    /** Reads the rows of entities, each under the filter values that it was loaded under, and returns those that have none. */
    public List<Managed> read(List<Managed> entities, Function<Managed, Extent> extent, Hydration.Mode mode) {
        List<Managed> missing = new ArrayList<>();
        for (List<Managed> rest = entities; !rest.isEmpty(); ) {
            FilterValues filters = work.visibility().of(rest.get(0));
            Map<Boolean, List<Managed>> alike =
                    rest.stream().collect(Collectors.partitioningBy(managed -> Visibility.goesWith(managed, filters)));
            missing.addAll(hydrate(
                    mode,
                    filters,
                    hydration -> read(requireNonNull(alike.get(true)), extent, Visibility::wayTo, hydration)));
            rest = requireNonNull(alike.get(false));
        }
        return missing;
    }

    List<Managed> read(
            List<Managed> entities, Function<Managed, Extent> extent, Function<Managed, Way> way, Hydration hydration) {
        record Group(EntityModel root, Extent extent, Way way) {}

        boolean filtered = !work.engine().filtering().isEmpty();
        Map<Group, List<Managed>> groups = new LinkedHashMap<>();
        entities.forEach(managed -> groups.computeIfAbsent(
                        new Group(
                                managed.type.model().root(),
                                extent.apply(managed),
                                filtered ? way.apply(managed) : Way.DIRECT),
                        added -> new ArrayList<>())
                .add(managed));
        List<Managed> missing = new ArrayList<>();
        groups.forEach((group, members) -> {
            EntityModel common = members.get(0).type.model();
            for (Managed member : members) {
                while (!member.type.model().isA(common)) {
                    common = requireNonNull(common.parent());
                }
            }
            Set<Managed> found = byKeys(
                    common,
                    members.stream().map(member -> requireNonNull(member.key)).toList(),
                    group.extent(),
                    null,
                    group.way(),
                    hydration);
            members.stream().filter(member -> !found.contains(member)).forEach(missing::add);
        });
        return missing;
    }

    Set<Managed> byKeys(
            EntityModel entity,
            List<Object> keys,
            Extent extent,
            @Nullable RowLock lock,
            Way way,
            Hydration hydration) {
        Set<Managed> found = new LinkedHashSet<>();
        for (List<Object> batch : batches(work.engine().runtime(entity), keys)) {
            Plan<Shape.Entity> plan = plans(hydration.filters()).byIds(entity, extent, batch.size(), lock, way);
            run(
                    entity,
                    plan,
                    lock,
                    hydration.filters(),
                    parameters(entity, batch),
                    row -> found.add(hydration.managed(plan.shape(), row)));
        }
        return found;
    }

    /** The stored version, or {@link States#UNLOADED} for an entity without one, of each key that has a row. */
    public Map<Object, @Nullable Object> versions(EntityRuntime type, List<Object> keys, @Nullable RowLock lock) {
        Map<Object, @Nullable Object> versions = new HashMap<>();
        visit(
                type,
                keys,
                Extent.ID,
                lock,
                (key, shape, row) -> versions.put(
                        key,
                        shape.leaves().get(type.version()) instanceof Shape.Value version
                                ? version.codec().read(row, version.position())
                                : States.UNLOADED));
        return versions;
    }

    /** Hands over all columns of each key's row, without touching any entity. */
    public void readColumns(EntityRuntime type, List<Object> keys, RowVisitor visitor) {
        visit(type, keys, Extent.ALL_COLUMNS, null, visitor);
    }

    private void visit(
            EntityRuntime type, List<Object> keys, Extent extent, @Nullable RowLock lock, RowVisitor visitor) {
        for (List<Object> batch : batches(type, keys)) {
            Plan<Shape.Entity> plan =
                    work.engine().loadPlans().byIds(type.model(), extent, batch.size(), lock, Way.UNFILTERED);
            run(
                    type.model(),
                    plan,
                    lock,
                    FilterValues.NONE,
                    parameters(type.model(), batch),
                    row -> visitor.visit(
                            requireNonNull(type.keys().read(plan.shape().self().id(), row)), plan.shape(), row));
        }
    }

    /** Hands over each row whose reference names one of the keys, without touching any entity. */
    void readReferrers(EntityRuntime holder, Attribute.ToOne reference, List<Object> keys, RowVisitor visitor) {
        Plan<Shape.Entity> plan = work.engine().loadPlans().referrers(holder.model(), reference);
        for (List<Object> batch : batches(holder, keys)) {
            run(
                    holder.model(),
                    plan,
                    null,
                    FilterValues.NONE,
                    parameters(reference.target(), batch),
                    row -> visitor.visit(
                            requireNonNull(
                                    holder.keys().read(plan.shape().self().id(), row)),
                            plan.shape(),
                            row));
        }
    }

    /** Loads a collection, along with the same collection of its owner's siblings. */
    public void load(StoredCollection collection) {
        if (collection.isLoaded()) {
            return;
        }
        Plural attribute = collection.attribute();
        List<StoredCollection> batch = new ArrayList<>(List.of(collection));
        FilterValues filters = filtersFor(collection);
        if (attribute.fetch() != Attribute.Fetch.EXTRA_LAZY) {
            collection
                    .owner()
                    .withSiblings(
                            sibling -> unloaded(sibling, attribute) != null && Visibility.goesWith(sibling, filters))
                    .stream()
                    .skip(1)
                    .forEach(sibling -> batch.add(requireNonNull(unloaded(sibling, attribute))));
        }
        hydrate(Hydration.Mode.MANAGED, filters, hydration -> {
            elements(batch, hydration).forEach((stored, rows) -> {
                if (stored == collection) {
                    hydration.fillAnyway(stored, rows);
                } else {
                    hydration.fill(stored, rows, false);
                }
            });
            return batch;
        });
    }

    private FilterValues filtersFor(StoredCollection collection) {
        FilterValues filters = work.visibility().forPartOf(collection.owner());
        Visibility.loadsUnder(collection.owner(), filters);
        return filters;
    }

    private static @Nullable StoredCollection unloaded(Managed owner, Plural attribute) {
        List<Attribute.Leaf> leaves = owner.type.model().leaves();
        boolean has = attribute.slot() < leaves.size() && leaves.get(attribute.slot()) == attribute;
        StoredCollection stored = has ? owner.storedCollection(attribute) : null;
        return stored != null && stored.rows() == null ? stored : null;
    }

    /** All stored rows of a collection that no filter hides, whatever its instance holds. */
    public List<@Nullable Object[]> rowsOf(StoredCollection collection) {
        return requireNonNull(hydrate(
                        Hydration.Mode.MANAGED,
                        filtersFor(collection),
                        hydration -> elements(List.of(collection), hydration))
                .get(collection));
    }

    Map<StoredCollection, List<@Nullable Object[]>> elements(List<StoredCollection> collections, Hydration hydration) {
        Map<StoredCollection, List<@Nullable Object[]>> result = new LinkedHashMap<>();
        Map<Attribute.Site, List<StoredCollection>> byAttribute = new LinkedHashMap<>();
        collections.forEach(stored -> byAttribute
                .computeIfAbsent(stored.attribute().site(), added -> new ArrayList<>())
                .add(stored));
        for (List<StoredCollection> same : byAttribute.values()) {
            EntityRuntime owner = same.get(0).owner().type;
            Map<Object, List<@Nullable Object[]>> byOwner = new LinkedHashMap<>();
            same.forEach(stored -> result.put(
                    stored, byOwner.computeIfAbsent(requireNonNull(stored.owner().key), added -> new ArrayList<>())));
            for (List<Object> batch : batches(owner, List.copyOf(byOwner.keySet()))) {
                Plan<Shape.Element> plan =
                        plans(hydration.filters()).elements(same.get(0).attribute(), batch.size());
                run(
                        owner.model(),
                        plan,
                        null,
                        hydration.filters(),
                        parameters(owner.model(), batch),
                        new RowCallbackHandler() {
                            private @Nullable Object key;
                            private @Nullable List<@Nullable Object[]> rows;

                            @Override
                            public void processRow(ResultSet row) throws SQLException {
                                Object next = batch.size() == 1
                                        ? batch.get(0)
                                        : owner.keys().read(plan.shape().owner(), row, key);
                                rows = next == key ? rows : byOwner.get(next);
                                key = next;
                                if (rows == null) {
                                    throw strayRow(plan.shape().collection());
                                }
                                rows.add(hydration.element(plan.shape(), row));
                            }
                        });
            }
        }
        return result;
    }

    /** The size of a collection, or how often it holds an entity. */
    int count(StoredCollection collection, @Nullable Object element) {
        FilterValues filters = work.visibility().forPartOf(collection.owner());
        Plan<Shape.Value> plan = plans(filters)
                .count(
                        collection.attribute(),
                        element != null,
                        work.engine().model().codecs().named("bigint"));
        work.flushFor(plan.tables());
        List<@Nullable Object> parameters = ownerParameters(collection);
        if (element != null) {
            parameters.addAll(Arrays.asList(
                    Ids.valuesOf(requireNonNull(collection.attribute().target()), element)));
        }
        int[] count = new int[1];
        run(collection.owner().type.model(), plan, null, filters, parameters, row -> count[0] = row.getInt(1));
        return count[0];
    }

    /** The positions that a list's rows have, those of hidden elements included. */
    public Set<Integer> positionsOf(StoredCollection list, Column position) {
        Plan<Shape.Value> plan = work.engine().loadPlans().positions(list.attribute(), position);
        Set<Integer> positions = new HashSet<>();
        run(list.owner().type.model(), plan, null, FilterValues.NONE, ownerParameters(list), row -> {
            if (position.codec().read(row, 1) instanceof Number number) {
                positions.add(number.intValue());
            }
        });
        return positions;
    }

    List<Object> slice(StoredCollection collection, int offset, int length) {
        Plural attribute = collection.attribute();
        FilterValues filters = work.visibility().forPartOf(collection.owner());
        Plan<Shape.Element> plan =
                plans(filters).slice(attribute, work.engine().model().codecs().named("integer"));
        work.flushFor(plan.tables());
        List<@Nullable Object> parameters = ownerParameters(collection);
        parameters.addAll(List.of(length, offset));
        List<@Nullable Object[]> rows = new ArrayList<>();
        hydrate(Hydration.Mode.MANAGED, filters, hydration -> {
            run(
                    collection.owner().type.model(),
                    plan,
                    null,
                    filters,
                    parameters,
                    row -> rows.add(hydration.element(plan.shape(), row)));
            return rows;
        });
        return rows.stream()
                .map(row -> States.assemble(attribute.element(), row))
                .toList();
    }

    <T> T hydrate(Hydration.Mode mode, FilterValues filters, Function<Hydration, T> reading) {
        Hydration hydration = work.hydration(mode, filters);
        T result;
        try {
            result = reading.apply(hydration);
        } catch (RuntimeException e) {
            hydration.abort(e);
            throw e;
        }
        hydration.finish();
        return result;
    }

    private static List<@Nullable Object> ownerParameters(StoredCollection collection) {
        return parameters(collection.owner().type.model(), List.of(requireNonNull(collection.owner().key)));
    }

    private static List<@Nullable Object> parameters(EntityModel entity, List<Object> keys) {
        int width = entity.idColumns().size();
        List<@Nullable Object> values = new ArrayList<>(keys.size() * width);
        for (Object key : keys) {
            for (int part = 0; part < width; part++) {
                values.add(Keys.part(key, part));
            }
        }
        return values;
    }

    private void run(
            EntityModel entity,
            Plan<?> plan,
            @Nullable RowLock lock,
            FilterValues filters,
            List<@Nullable Object> values,
            RowCallbackHandler handler) {
        SqlExecutor executor = work.executor();
        LoadStatement statement = new LoadStatement(plan.sql(), values, filters, work.engine());
        work.engine()
                .telemetry()
                .query(
                        "load",
                        entity,
                        statement.sql(),
                        () -> executor.query(statement.sql(), lock, statement, rows -> {
                            while (rows.next()) {
                                handler.processRow(rows);
                            }
                            return plan;
                        }));
    }

    private static List<List<Object>> batches(EntityRuntime type, List<Object> keys) {
        int size = type.batchSize();
        List<List<Object>> batches = new ArrayList<>();
        for (int from = 0; from < keys.size(); from += size) {
            batches.add(keys.subList(from, Math.min(keys.size(), from + size)));
        }
        return batches;
    }

    private LoadPlans plans(FilterValues filters) {
        return work.engine().filtering().loadPlans(filters);
    }
}
