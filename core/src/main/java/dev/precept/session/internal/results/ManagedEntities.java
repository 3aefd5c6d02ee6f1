package dev.precept.session.internal.results;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.States;
import dev.precept.query.internal.plan.Selected;
import dev.precept.query.internal.plan.Shape;
import dev.precept.session.internal.CollectionRows;
import dev.precept.session.internal.Hydration;
import dev.precept.session.internal.UnitOfWork;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the entities of a result those of the unit of work. */
record ManagedEntities(UnitOfWork work, Hydration hydration) implements Entities {

    @Override
    public @Nullable Object entity(Shape.Entity shape, ResultSet row) throws SQLException {
        return hydration.entity(shape, row);
    }

    @Override
    public @Nullable Object value(Attribute.Leaf leaf, Shape shape, ResultSet row) throws SQLException {
        return hydration.value(leaf, shape, row);
    }

    @Override
    public @Nullable Object assemble(Attribute attribute, @Nullable Object[] slots) {
        return States.assemble(attribute, slots);
    }

    @Override
    public boolean has(Object entity, Attribute.Leaf attribute) {
        return Entities.has(requireNonNull(work.entities().get(entity)).type.model(), attribute);
    }

    @Override
    public void link(Object owner, Attribute.ToOne attribute, @Nullable Object target) {
        // The owner's foreign key has found the target in the identity map.
    }

    @Override
    public void fill(Owner owner, Selected.Fetch fetch) {
        List<@Nullable Object[]> rows = owner.rows();
        Attribute.Basic position = CollectionRows.position(fetch.shape().collection());
        if (position != null) {
            // Whatever the query sorts by, another order would be taken for the stored one.
            rows.sort(Comparator.comparingInt(
                    row -> row[position.slot()] instanceof Number index ? index.intValue() : Integer.MAX_VALUE));
        }
        hydration.fill(
                requireNonNull(work.entities().get(owner.declared(), owner.id())),
                fetch.shape().collection(),
                rows,
                fetch.partial());
    }

    @Override
    public void shrink() {
        hydration.shrink();
    }

    @Override
    public void finish() {
        hydration.finish();
    }

    @Override
    public void abort(RuntimeException cause) {
        hydration.abort(cause);
    }
}
