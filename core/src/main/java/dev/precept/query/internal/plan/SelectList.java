package dev.precept.query.internal.plan;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.SqlQuery;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Builds a select list, in which each expression stands once, and gives the shape of what it adds. */
public final class SelectList {

    private final Aliases aliases;
    private final List<Expr> expressions = new ArrayList<>();
    private final Map<Expr, Integer> positions = new HashMap<>();

    public SelectList(Aliases aliases) {
        this.aliases = aliases;
    }

    public List<Expr> expressions() {
        return since(0);
    }

    public int size() {
        return expressions.size();
    }

    /** The expressions that were added after the list had this size. */
    public List<Expr> since(int size) {
        return List.copyOf(expressions.subList(size, expressions.size()));
    }

    public int add(Expr expr) {
        return positions.computeIfAbsent(expr, added -> {
            expressions.add(added);
            return expressions.size();
        });
    }

    /** Selects the entity with every column that is not lazy. */
    public Shape.Entity entity(EntitySource source) {
        return entity(source, leaf -> !(leaf instanceof Basic basic && basic.lazy()));
    }

    /** Selects the entity with the wanted leaves, and always with its id and version. */
    public Shape.Entity entity(EntitySource source, Predicate<Leaf> wanted) {
        Shape.Reference self = reference(source);
        EntityModel entity = source.entity();
        List<Leaf> id = entity.id().leaves();
        IdentityHashMap<Leaf, Shape> leaves = new IdentityHashMap<>();
        for (EntityModel member : source.classes()) {
            for (Leaf leaf : member.leaves()) {
                boolean needed = wanted.test(leaf)
                        || id.contains(leaf)
                        || leaf == member.parts().version();
                if (needed
                        && (leaf.site().accessor() != null || entity.parts().javaClass() == null)
                        && !(leaf instanceof Attribute.Plural)
                        && !leaves.containsKey(leaf)) {
                    leaves.put(
                            leaf,
                            leaf instanceof ToOne inverse && !inverse.owning()
                                    ? inverse(inverse, source.id())
                                    : id.contains(leaf)
                                                    || entity.id().derivedFrom().contains(leaf)
                                            ? leaf(leaf, source::column)
                                            : field(leaf, source::column));
                }
            }
        }
        return new Shape.Entity(self, Collections.unmodifiableMap(leaves), source.isScreened());
    }

    public Shape.Reference reference(EntitySource source) {
        List<Shape.Value> id = values(source.entity().idColumns(), source.id());
        boolean certain = source.classes().equals(List.of(source.entity()));
        return new Shape.Reference(source.entity(), id, certain ? 0 : add(source.discriminator()));
    }

    /** As {@link #leaf}, for a leaf outside an id or a collection's row, which a filter may therefore make null. */
    public Shape field(Leaf leaf, Function<Column, Expr> columns) {
        if (!(leaf instanceof ToOne reference) || !aliases.screen().hides(reference.target(), Screen.Way.PROBE)) {
            return leaf(leaf, columns);
        }
        EntityModel target = reference.target();
        List<Expr> foreignKey = leaf.columns().stream().map(columns).toList();
        List<Shape.Value> id = values(target.idColumns(), foreignKey);
        boolean varies = !target.subclasses().isEmpty();
        int probe = add(lookUp(
                target,
                Screen.Way.PROBE,
                row -> varies ? row.discriminator() : new Expr.Literal(1),
                row -> Expr.equal(row.id(), foreignKey)));
        return new Shape.Reference(target, id, varies ? probe : 0, probe);
    }

    /** Selects a basic leaf, or the foreign key of an owning one. */
    private Shape leaf(Leaf leaf, Function<Column, Expr> columns) {
        if (leaf instanceof Basic basic) {
            return new Shape.Value(basic.column().codec(), add(columns.apply(basic.column())));
        }
        return reference(
                ((ToOne) leaf).target(), leaf.columns().stream().map(columns).toList());
    }

    /** Selects a foreign key. A reference has its real class from the start, so that is looked up too if it can vary. */
    public Shape.Reference reference(EntityModel target, List<Expr> foreignKey) {
        List<Shape.Value> id = values(target.idColumns(), foreignKey);
        if (target.subclasses().isEmpty()) {
            return new Shape.Reference(target, id, 0);
        }
        return new Shape.Reference(
                target,
                id,
                add(lookUp(
                        target,
                        Screen.Way.UNFILTERED,
                        EntitySource::discriminator,
                        row -> Expr.equal(row.id(), foreignKey))));
    }

    /** Selects a row of a collection, with its element whole. */
    public Shape.Element element(CollectionSource source) {
        EntitySource target = source.target();
        return element(source, target == null ? null : entity(target));
    }

    /** Selects a row of a collection, whose element is selected already if it is an entity. */
    public Shape.Element element(CollectionSource source, Shape.@Nullable Entity target) {
        Attribute.Plural collection = source.collection();
        List<Shape.Value> owner = values(collection.ownerColumns(), source.owner());
        List<Leaf> leaves = collection.rowLeaves();
        Shape[] slots = new Shape[leaves.size()];
        for (Leaf leaf : leaves) {
            slots[leaf.slot()] = leaf == collection.element() && target != null ? target : leaf(leaf, source::column);
        }
        return new Shape.Element(collection, owner, List.of(slots));
    }

    /** The inverse side of a one-to-one has no column of its own, so the row that points back is looked up. */
    private Shape.Reference inverse(ToOne inverse, List<Expr> ownerId) {
        EntityModel target = inverse.target();
        Function<EntitySource, Expr> pointsBack =
                row -> Expr.equal(row.columns(inverse.owningSide().columns()), ownerId);
        List<Expr> id = IntStream.range(0, target.idColumns().size())
                .mapToObj(part -> pointingBack(target, row -> row.id().get(part), pointsBack))
                .toList();
        List<Shape.Value> values = values(target.idColumns(), id);
        return new Shape.Reference(
                target,
                values,
                target.subclasses().isEmpty() ? 0 : add(pointingBack(target, EntitySource::discriminator, pointsBack)));
    }

    /** Rows that are out of the unique constraint may point back too. The one that is in it comes first, and then the latest. */
    private Expr pointingBack(
            EntityModel target, Function<EntitySource, Expr> value, Function<EntitySource, Expr> condition) {
        EntitySource row = EntitySource.of(target, aliases);
        Column out = target.parts().uniqueWhileNull();
        if (out == null) {
            return lookUp(row, value, condition, SqlQuery.Tail.NONE);
        }
        List<SqlQuery.SortKey> order =
                new ArrayList<>(List.of(new SqlQuery.SortKey(row.column(out), true, SqlQuery.Nulls.FIRST)));
        row.id().forEach(part -> order.add(new SqlQuery.SortKey(part, true, SqlQuery.Nulls.DEFAULT)));
        return lookUp(row, value, condition, new SqlQuery.Tail(order, new Expr.Literal(1), null, null));
    }

    private Expr lookUp(
            EntityModel target,
            Screen.Way way,
            Function<EntitySource, Expr> value,
            Function<EntitySource, Expr> condition) {
        return lookUp(EntitySource.of(target, aliases).reached(way), value, condition, SqlQuery.Tail.NONE);
    }

    private static Expr lookUp(
            EntitySource row,
            Function<EntitySource, Expr> value,
            Function<EntitySource, Expr> condition,
            SqlQuery.Tail tail) {
        List<Expr> selected = List.of(value.apply(row));
        Expr where = Expr.and(condition.apply(row), row.restriction());
        return new Expr.Subquery(SqlQuery.Select.of(selected, row.from(), where).with(tail));
    }

    private List<Shape.Value> values(List<Column> columns, List<Expr> expressions) {
        List<Shape.Value> values = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            values.add(new Shape.Value(columns.get(i).codec(), add(expressions.get(i))));
        }
        return List.copyOf(values);
    }
}
