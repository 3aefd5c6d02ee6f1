package dev.precept.session.internal.results;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.Layout;
import dev.precept.query.internal.plan.Selected;
import dev.precept.query.internal.plan.Shape;
import dev.precept.session.internal.Engine;
import dev.precept.session.internal.EntityRuntime;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a map of each entity in a result, with its fields and the associations that are fetched. Nothing is managed. */
final class MapEntities implements Entities {

    private final Engine engine;
    private final IdentityHashMap<Shape.Entity, Map<Object, Map<String, @Nullable Object>>> known =
            new IdentityHashMap<>();
    private final IdentityHashMap<Object, EntityModel> classes = new IdentityHashMap<>();

    MapEntities(Engine engine) {
        this.engine = engine;
    }

    @Override
    public @Nullable Object entity(Shape.Entity shape, ResultSet row) throws SQLException {
        EntityRuntime declared = engine.runtime(shape.self().entity());
        Object key = declared.keys().read(shape.self().id(), row);
        Map<Object, Map<String, @Nullable Object>> byKey = known.computeIfAbsent(shape, added -> new HashMap<>());
        if (key == null || byKey.containsKey(key)) {
            return byKey.get(key);
        }
        EntityModel entity = shape.self().discriminator() == 0
                ? declared.model()
                : declared.classFor(row.getString(shape.self().discriminator()));
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (Attribute.Leaf leaf : entity.leaves()) {
            Shape place = shape.leaves().get(leaf);
            if (place != null
                    && (leaf instanceof Attribute.Basic || entity.id().leaves().contains(leaf))) {
                put(map, leaf.site().path(), value(leaf, place, row));
            }
        }
        byKey.put(key, map);
        classes.put(map, entity);
        return map;
    }

    /** An entity that is not fetched stands as its id. */
    @Override
    public @Nullable Object value(Attribute.Leaf leaf, Shape shape, ResultSet row) throws SQLException {
        List<@Nullable Object> values = new ArrayList<>();
        for (Shape.Value part :
                shape instanceof Shape.Reference reference ? reference.id() : List.of((Shape.Value) shape)) {
            values.add(part.codec().read(row, part.position()));
        }
        return values.size() == 1 || values.get(0) == null ? values.get(0) : values;
    }

    @Override
    public @Nullable Object assemble(Attribute attribute, @Nullable Object[] slots) {
        if (!(attribute instanceof Attribute.Embedded embedded)) {
            return slots[((Attribute.Leaf) attribute).slot()];
        }
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        embedded.children().forEach(child -> map.put(child.site().name(), assemble(child, slots)));
        return map;
    }

    @Override
    public boolean has(Object entity, Attribute.Leaf attribute) {
        return Entities.has(requireNonNull(classes.get(entity)), attribute);
    }

    @Override
    public void link(Object owner, Attribute.ToOne attribute, @Nullable Object target) {
        if (has(owner, attribute)) {
            put(owner, attribute.site().path(), target);
        }
    }

    @Override
    public void fill(Owner filled, Selected.Fetch fetch) {
        Object owner = filled.entity();
        List<@Nullable Object[]> rows = filled.rows();
        List<@Nullable Object> keys = filled.keys();
        Attribute.Plural collection = fetch.shape().collection();
        List<@Nullable Object> elements = new ArrayList<>();
        rows.forEach(row -> elements.add(assemble(collection.element(), row)));
        Attribute index = collection.container() == Attribute.Container.LIST ? null : collection.index();
        Map<@Nullable Object, @Nullable Object> keyed = new LinkedHashMap<>();
        for (int i = 0; i < rows.size() && (index != null || fetch.index() != null); i++) {
            Indexes.put(
                    keyed,
                    fetch.index() != null ? keys.get(i) : assemble(requireNonNull(index), rows.get(i)),
                    elements.get(i));
        }
        put(owner, collection.site().path(), index != null || fetch.index() != null ? keyed : elements);
    }

    @Override
    public void finish() {
        known.clear();
    }

    @Override
    public void abort(RuntimeException cause) {
        known.clear();
    }

    /** Puts a value at a path, with a map for each embeddable on the way. */
    private static void put(Object holder, String path, @Nullable Object value) {
        int dot = path.indexOf('.');
        if (dot < 0) {
            asMap(holder).put(path, value);
        } else {
            put(
                    requireNonNull(
                            asMap(holder).computeIfAbsent(path.substring(0, dot), added -> new LinkedHashMap<>())),
                    path.substring(dot + 1),
                    value);
        }
    }

    /** The result for a row: the map of its only entity, or else a map of its items. */
    static Map<String, @Nullable Object> nested(Layout layout, @Nullable Object[] items) {
        if (items.length == 1 && layout.items().get(0) instanceof Selected.Entity) {
            return asMap(items[0]);
        }
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        IntStream.range(0, items.length).forEach(i -> map.put(layout.names().get(i), items[i]));
        return map;
    }

    /** The result for a row, with a key for each field that an entity may have, so that all rows have the same keys. */
    static Map<String, @Nullable Object> flat(Layout layout, @Nullable Object[] items) {
        Map<String, @Nullable Object> row = new LinkedHashMap<>();
        for (int i = 0; i < items.length; i++) {
            String name = layout.names().get(i);
            if (layout.items().get(i) instanceof Selected.Entity entity) {
                entity.shape().self().entity().family().stream()
                        .flatMap(member -> member.leaves().stream())
                        .filter(leaf -> leaf instanceof Attribute.Basic
                                && entity.shape().leaves().containsKey(leaf))
                        .forEach(leaf ->
                                row.putIfAbsent(name + "_" + leaf.site().path().replace('.', '_'), null));
                flatten(
                        name,
                        entity.shape().self().entity().family().stream()
                                .flatMap(member -> member.attributes().stream())
                                .toList(),
                        items[i],
                        row);
            } else if (layout.items().get(i) instanceof Selected.Embedded embedded) {
                flatten(name, embedded.attribute().children(), items[i], row);
            } else {
                row.put(name, items[i]);
            }
        }
        return row;
    }

    private static void flatten(
            String prefix, List<Attribute> attributes, @Nullable Object holder, Map<String, @Nullable Object> row) {
        for (Attribute attribute : attributes) {
            String name = attribute.site().name();
            if (holder != null && attribute instanceof Attribute.Embedded embedded) {
                flatten(prefix + "_" + name, embedded.children(), asMap(holder).get(name), row);
            } else if (holder != null
                    && attribute instanceof Attribute.Basic
                    && asMap(holder).containsKey(name)) {
                row.put(prefix + "_" + name, asMap(holder).get(name));
            }
        }
    }

    @SuppressWarnings({"unchecked", "NullAway"
    }) // Entities and embeddables are such maps here, and an outer join may give null.
    private static Map<String, @Nullable Object> asMap(@Nullable Object holder) {
        return (Map<String, @Nullable Object>) holder;
    }
}
