package dev.precept.query.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import dev.precept.sql.internal.SqlQuery;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One use of a collection's rows in a statement. As with an entity, {@link #from()} has to be called last. */
public final class CollectionSource {

    private final Plural collection;
    private final From.@Nullable Named link;
    private final @Nullable EntitySource target;

    public CollectionSource(Plural collection, Aliases aliases) {
        this(collection, collection.target(), aliases);
    }

    /** The rows whose element is of this class, which may be a subclass of the declared one. */
    public CollectionSource(Plural collection, @Nullable EntityModel entity, Aliases aliases) {
        this.collection = collection;
        boolean linked = collection.storage() == Attribute.Storage.LINK_TABLE;
        this.link = linked ? aliases.table(collection.ownerColumns().get(0).table()) : null;
        this.target = entity == null ? null : EntitySource.of(entity, aliases);
    }

    public Plural collection() {
        return collection;
    }

    /** The elements, if they are entities. */
    public @Nullable EntitySource target() {
        return target;
    }

    /** The columns that hold the owner's id. */
    public List<Expr> owner() {
        return collection.ownerColumns().stream().map(this::column).toList();
    }

    /** A column of the index, or of an element that is a value. */
    public Expr column(Column column) {
        return link != null
                ? new Expr.ColumnRef(link.alias(), column.name())
                : requireNonNull(target).column(column);
    }

    public Expr restriction() {
        return target == null ? Expr.TRUE : target.restriction();
    }

    /** The order of the elements: a list's positions, or what {@code @OrderBy} says. */
    public List<SqlQuery.SortKey> order() {
        List<SqlQuery.SortKey> keys = new ArrayList<>();
        if (collection.container() == Attribute.Container.LIST
                && collection.index() instanceof Attribute.Basic position) {
            keys.add(new SqlQuery.SortKey(column(position.column()), false, SqlQuery.Nulls.LAST));
        }
        for (Attribute.Ordering ordering : collection.orderBy()) {
            Expr value = ordering.inLinkTable()
                    ? column(ordering.column())
                    : requireNonNull(target).column(ordering.column());
            keys.add(new SqlQuery.SortKey(value, ordering.descending(), SqlQuery.Nulls.DEFAULT));
        }
        return keys;
    }

    public From from() {
        if (link == null || target == null) {
            return link != null ? link : requireNonNull(target).from();
        }
        List<Expr> element = ((Attribute.ToOne) collection.element())
                .columns().stream().map(this::column).toList();
        Expr on = Expr.equal(target.id(), element);
        return new From.Joined(link, From.Kind.INNER, target.from(), on);
    }
}
