package dev.precept.session.internal.results;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.Selected;
import dev.precept.query.internal.plan.Shape;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the entities in a result are made into. */
interface Entities {

    /** The entity in the current row, or null. */
    @Nullable
    Object entity(Shape.Entity shape, ResultSet row) throws SQLException;

    /** The value of a leaf outside an entity. */
    @Nullable
    Object value(Attribute.Leaf leaf, Shape shape, ResultSet row) throws SQLException;

    /** The value of an attribute from the slots of its leaves. */
    @Nullable
    Object assemble(Attribute attribute, @Nullable Object[] slots);

    /** Whether an entity is of a class that has the attribute. */
    boolean has(Object entity, Attribute.Leaf attribute);

    void link(Object owner, Attribute.ToOne attribute, @Nullable Object target);

    /** An entity whose collection is being read. There is a key for each row if the fetch has an index. */
    record Owner(
            Object entity,
            EntityModel declared,
            Object id,
            List<@Nullable Object[]> rows,
            List<@Nullable Object> keys) {}

    /** Gives an owner its collection. */
    void fill(Owner owner, Selected.Fetch fetch);

    /** Called last, unless the results are streamed. */
    default void shrink() {}

    void finish();

    void abort(RuntimeException cause);

    static boolean has(EntityModel entity, Attribute.Leaf attribute) {
        return attribute.slot() < entity.leaves().size() && entity.leaves().get(attribute.slot()) == attribute;
    }
}
