package dev.precept.query.internal.plan;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.type.internal.Codec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/** Where the values of an entity, a reference or a collection's row stand in a result. Positions count from 1. */
public sealed interface Shape {

    record Value(Codec codec, int position) implements Shape {}

    /**
     * Enough of an entity to refer to it.
     *
     * @param discriminator the position of its discriminator value, or 0 if its class can only be {@code entity}
     * @param probe the position of a value that is null where a filter makes the reference so, or 0 if none does
     */
    record Reference(EntityModel entity, List<Value> id, int discriminator, int probe) implements Shape {
        public Reference(EntityModel entity, List<Value> id, int discriminator) {
            this(entity, id, discriminator, 0);
        }

        public boolean isHiddenIn(ResultSet row) throws SQLException {
            return probe != 0 && row.getObject(probe) == null;
        }
    }

    /**
     * An entity. A basic or to-one leaf that the map, which goes by identity, does not have is loaded later.
     *
     * @param screened whether its rows have passed every filter that is on
     */
    record Entity(Reference self, Map<Attribute.Leaf, Shape> leaves, boolean screened) implements Shape {}

    /** A row of a collection, with a shape for each of its slots. */
    record Element(Attribute.Plural collection, List<Value> owner, List<Shape> slots) implements Shape {}
}
