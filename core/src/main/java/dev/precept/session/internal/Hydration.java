package dev.precept.session.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Callback;
import dev.precept.query.internal.plan.Shape;
import dev.precept.session.internal.lazy.LazyClass;
import dev.precept.session.internal.lazy.LazyCollection;
import dev.precept.session.internal.lazy.LazyEntity;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns the rows of one result into entities. They are not fit for users until {@link #finish()} has loaded what is
 * eager and run the callbacks.
 */
public final class Hydration {

    /** What a row does to an entity that the unit of work has already. Unloaded parts are filled in any case. */
    public enum Mode {
        /** Nothing. */
        MANAGED,
        /** Nothing, and entities that are new to the unit get no snapshots. */
        READ_ONLY,
        /** It replaces the values that the transaction has not changed. */
        CATCH_UP,
        /** As {@link #CATCH_UP}, but another version than the known one is a conflict. For rows read under a lock. */
        LOCKED,
        /** It replaces everything. */
        REFRESH
    }

    /** One of the entities in each row. */
    private record Source(RowLayout.Family layouts, Siblings group) {}

    private record Filling(StoredCollection collection, List<@Nullable Object[]> rows, boolean partial) {}

    private final UnitOfWork work;
    private final Engine engine;
    private final Mode mode;
    private final IdentityHashMap<Object, Siblings> siblings = new IdentityHashMap<>(4);
    private final IdentityHashMap<Shape.Entity, Source> sources = new IdentityHashMap<>(2);
    private final BiFunction<ToOne, Object, Object> parents = this::parent;
    private final List<Managed> loaded = new ArrayList<>();
    private final List<Managed> incomplete = new ArrayList<>();
    private final List<StoredCollection> eagerCollections = new ArrayList<>();
    private final Map<StoredCollection, Filling> fillings = new LinkedHashMap<>(0);

    /** Whether the rows now being read are those that the mode is about, rather than eager parts of them. */
    private boolean primary = true;

    Hydration(UnitOfWork work, Mode mode) {
        this.work = work;
        this.engine = work.engine();
        this.mode = mode;
    }

    /** The entity in the current row, or null if an outer join found none. */
    public @Nullable Object entity(Shape.Entity shape, ResultSet row) throws SQLException {
        Managed managed = managed(shape, row);
        return managed == null ? null : managed.entity;
    }

    @Nullable
    Managed managed(Shape.Entity shape, ResultSet row) throws SQLException {
        Source source = sources.get(shape);
        if (source == null) {
            source = new Source(
                    engine.layoutsOf(shape),
                    siblings.computeIfAbsent(shape.self().entity().root(), Siblings::new));
            sources.put(shape, source);
        }
        EntityRuntime declared = source.layouts().declared;
        Object key = declared.keys().read(shape.self().id(), row);
        if (key == null) {
            return null;
        }
        Managed managed = work.entities().get(declared.model(), key);
        Siblings group = source.group();
        if (managed != null && managed.siblings == group && managed.isComplete()) {
            return managed;
        }
        boolean known = managed != null;
        if (managed == null) {
            EntityRuntime type = requireNonNull(classOf(shape.self(), declared, row), "A row has no discriminator.");
            RowLayout layout = source.layouts().of(type);
            if (layout.direct) {
                managed = create(layout, key, row);
                managed.joinSiblings(group);
                return managed;
            }
            managed = admit(type, key, !layout.whole);
        }
        if (mode != Mode.READ_ONLY) {
            managed.track();
        }
        Mode effective = primary && known && managed.siblings != group ? mode : Mode.MANAGED;
        if (managed.status != Managed.Status.NEW
                && (!managed.isComplete() || effective.compareTo(Mode.CATCH_UP) >= 0)) {
            fill(managed, source.layouts().of(managed.type).shapes, row, effective, !known);
        } else {
            regroupReferences(managed);
        }
        managed.joinSiblings(group);
        return managed;
    }

    /** Makes an entity that is new to the unit of work from a row that has all of it. */
    private Managed create(RowLayout layout, Object key, ResultSet row) throws SQLException {
        EntityRuntime type = layout.type;
        Managed managed = hollow(type, key, type.instantiate());
        @Nullable Object[] values = RowValues.idValues(managed, parents);
        layout.readValues(row, values);
        // The row may refer to itself, so its entity is known before its references are read.
        work.entities().add(managed);
        for (ToOne reference : layout.references) {
            values[reference.slot()] = value(reference, layout.shapes[reference.slot()], row);
        }
        List<Plural> collections = type.collections();
        StoredCollection[] stored = new StoredCollection[collections.size()];
        for (int i = 0; i < stored.length; i++) {
            Plural collection = collections.get(i);
            stored[i] = new StoredCollection(managed, collection);
            values[collection.slot()] = LazyCollection.of(collection.container(), stored[i]);
            if (collection.fetch() == Attribute.Fetch.EAGER) {
                eagerCollections.add(stored[i]);
            }
        }
        type.fieldCode().set(managed, values);
        managed.untracked = mode == Mode.READ_ONLY;
        if (!managed.untracked) {
            type.snapshotInPlace(values);
            for (StoredCollection collection : stored) {
                values[collection.attribute().slot()] = collection;
            }
            managed.state = values;
        }
        managed.hollow = false;
        loaded.add(managed);
        return managed;
    }

    private void fill(Managed managed, Shape[] layout, ResultSet row, Mode effective, boolean fresh)
            throws SQLException {
        boolean first = managed.hollow;
        RowValues values = new RowValues(managed, effective);
        values.read(layout, (leaf, shape) -> value(leaf, shape, row));
        values.apply(eagerCollections);
        if (first || effective == Mode.REFRESH) {
            loaded.add(managed);
        }
        if (!managed.isComplete() && !(managed.entity instanceof LazyEntity)) {
            incomplete.add(managed);
        }
        managed.untracked |= fresh && mode == Mode.READ_ONLY;
        if (managed.untracked && managed.isComplete()) {
            managed.state = null;
        }
    }

    /** An entity met again brings its unloaded references into this result's batches. */
    private void regroupReferences(Managed managed) {
        for (Attribute.Association association : managed.type.associations()) {
            if (association instanceof ToOne
                    && managed.get(association) instanceof LazyEntity lazy
                    && lazy.preceptHook() instanceof Managed target
                    && target.hollow
                    && target.work == work) {
                target.joinSiblings(siblings.computeIfAbsent(association, Siblings::new));
            }
        }
    }

    /** The value of a basic or to-one leaf in the current row. */
    public @Nullable Object value(Leaf leaf, Shape shape, ResultSet row) throws SQLException {
        if (shape instanceof Shape.Value value) {
            return value.codec().read(row, value.position());
        }
        if (shape instanceof Shape.Entity whole) {
            return entity(whole, row);
        }
        return reference((Shape.Reference) shape, row, leaf, ((ToOne) leaf).lazy());
    }

    /** The entity that the current row refers to, or null. One that is not loaded yet is lazy if its class can be. */
    public @Nullable Object reference(Shape.Reference shape, ResultSet row) throws SQLException {
        return reference(shape, row, shape, true);
    }

    private @Nullable Object reference(Shape.Reference shape, ResultSet row, Object batch, boolean lazy)
            throws SQLException {
        EntityRuntime declared = engine.runtime(shape.entity());
        Object key = declared.keys().read(shape.id(), row);
        if (key == null) {
            return null;
        }
        Managed target = work.entities().get(declared.model(), key);
        if (target == null) {
            EntityRuntime type = classOf(shape, declared, row);
            if (type == null) {
                throw Loader.missing(declared);
            }
            target = admit(type, key, lazy);
        }
        return refer(target, batch, lazy);
    }

    /** The entity with a key, of exactly this class, which is lazy if it is not loaded yet and its class can be. */
    Object reference(EntityRuntime type, Object key) {
        return reference(type, key, true);
    }

    private Object reference(EntityRuntime type, Object key, boolean lazy) {
        Managed target = work.entities().get(type.model(), key);
        return refer(target != null ? target : admit(type, key, lazy), type, lazy);
    }

    private Object refer(Managed target, Object batch, boolean lazy) {
        if (mode != Mode.READ_ONLY) {
            target.track();
        }
        if (target.hollow && lazy && target.entity instanceof LazyEntity) {
            target.joinSiblings(siblings.computeIfAbsent(batch, Siblings::new));
        } else if (target.hollow) {
            incomplete.add(target);
        }
        return target.entity;
    }

    private @Nullable EntityRuntime classOf(Shape.Reference shape, EntityRuntime declared, ResultSet row)
            throws SQLException {
        if (shape.discriminator() == 0) {
            return declared;
        }
        String value = row.getString(shape.discriminator());
        return value == null ? null : engine.runtime(declared.classFor(value));
    }

    /** Makes an instance that has only its id, and enters it in the identity map. */
    private Managed admit(EntityRuntime type, Object key, boolean lazy) {
        LazyClass lazyClass = lazy ? type.lazyClass() : null;
        Managed managed = hollow(type, key, lazyClass != null ? lazyClass.create() : type.instantiate());
        RowValues.setId(managed, parents);
        if (lazyClass != null) {
            managed.blankUnloadedFields();
        }
        work.entities().add(managed);
        return managed;
    }

    private Managed hollow(EntityRuntime type, Object key, Object instance) {
        Managed managed = new Managed(work, type, instance, Managed.Status.STORED);
        managed.key = key;
        managed.hollow = true;
        return managed;
    }

    /** The entity that a part of an id refers to. */
    private Object parent(ToOne parent, Object key) {
        return parent.target().subclasses().isEmpty()
                ? reference(engine.runtime(parent.target()), key, parent.lazy())
                : work.loader().require(parent.target(), key).entity;
    }

    /** The slots of the collection's row in the current row. */
    @Nullable
    Object[] element(Shape.Element shape, ResultSet row) throws SQLException {

        @Nullable Object[] slots = new Object[shape.slots().size()];
        if (slots.length == 1 && shape.slots().get(0) instanceof Shape.Entity whole) {
            slots[0] = entity(whole, row);
            return slots;
        }
        for (Leaf leaf : shape.collection().rowLeaves()) {
            slots[leaf.slot()] = value(leaf, shape.slots().get(leaf.slot()), row);
        }
        return slots;
    }

    /**
     * Gives an owner's collection its rows, unless it is loaded whole already. The list may grow until {@link #finish}.
     *
     * @param partial whether a condition may have left rows out
     */
    public void fill(Managed owner, Plural collection, List<@Nullable Object[]> rows, boolean partial) {
        StoredCollection stored = owner.storedCollection(collection);
        if (stored != null) {
            fill(stored, rows, partial);
        }
    }

    void fill(StoredCollection stored, List<@Nullable Object[]> rows, boolean partial) {
        List<@Nullable Object[]> known = stored.rows();
        boolean replaceable = known != null
                && stored.isPartial()
                && CollectionRows.same(
                        stored.attribute(), known, CollectionRows.of(stored.attribute(), stored.content()));
        if (known == null || replaceable) {
            fillings.put(stored, new Filling(stored, rows, partial));
        }
    }

    /** For a lazy instance that is touched after its owner's field has been given another collection. */
    void fillAnyway(StoredCollection stored, List<@Nullable Object[]> rows) {
        fillings.put(stored, new Filling(stored, rows, false));
    }

    /** Loads what is eager or cannot be lazy, fills the collections, and runs the callbacks. Call it once. */
    public void finish() {
        primary = false;
        try {
            while (!incomplete.isEmpty() || !eagerCollections.isEmpty()) {
                loadEagerParts();
            }
        } catch (RuntimeException e) {
            abort(e);
            throw e;
        }
        loaded.forEach(Hydration::releaseHook);
        // Only now can a set call its elements' hashCode and get the lasting answer.
        fillings.values().forEach(filling -> filling.collection().fill(filling.rows(), filling.partial()));
        for (Managed managed : loaded) {
            long before = work.callbacksRun();
            work.fire(managed, Callback.Event.POST_LOAD);
            if (work.callbacksRun() != before && work.isInReadOnlyTransaction()) {
                RowValues.acceptFields(managed);
            }
        }
    }

    /** After {@link #finish()}, gives up all that need not be kept of read-only entities. */
    public void shrink() {
        if (mode == Mode.READ_ONLY) {
            loaded.forEach(work.entities()::strip);
        }
    }

    private static void releaseHook(Managed managed) {
        if (managed.entity instanceof LazyEntity lazy && managed.isComplete()) {
            lazy.preceptHook(null);
        }
    }

    private void loadEagerParts() {
        List<Managed> entities = incomplete.stream()
                .filter(managed -> !managed.isComplete() && (managed.hollow || !(managed.entity instanceof LazyEntity)))
                .distinct()
                .toList();
        incomplete.clear();
        List<Managed> missing = work.loader().read(entities, Loader::completingExtent, this);
        if (!missing.isEmpty()) {
            incomplete.addAll(entities);
            throw Loader.missing(missing.get(0).type);
        }
        List<StoredCollection> collections = eagerCollections.stream()
                .filter(stored -> stored.rows() == null && !fillings.containsKey(stored))
                .toList();
        eagerCollections.clear();
        work.loader().elements(collections, this).forEach((stored, rows) -> fill(stored, rows, false));
    }

    /** Call this if reading the result failed: no half-filled entity may stay behind. */
    public void abort(RuntimeException cause) {
        work.fail(cause);
        for (Managed managed : loaded) {
            if (managed.entity instanceof LazyEntity lazy && lazy.preceptHook() != null && managed.state != null) {
                RowValues.hollowOut(managed);
            }
        }
        work.detach(work.entities().all().stream()
                .filter(managed -> !(managed.entity instanceof LazyEntity) && !managed.isComplete())
                .toList());
        work.detach(loaded.stream()
                .filter(managed ->
                        mode != Mode.REFRESH && !(managed.entity instanceof LazyEntity) && managed.work == work)
                .toList());
        loaded.clear();
    }
}
