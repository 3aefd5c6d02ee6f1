package dev.precept.query.internal.plan;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.sql.internal.RenderedSql;
import dev.precept.type.internal.Codec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One item of a result, and where it stands in a row. */
public sealed interface Selected {

    Class<?> javaClass();

    /** Without a codec, the driver chooses the class. */
    record Scalar(@Nullable Codec codec, int position) implements Selected {
        @Override
        public Class<?> javaClass() {
            return codec == null ? Object.class : codec.javaClass();
        }
    }

    /** An entity, with the associations that are fetched for it. */
    record Entity(Shape.Entity shape, List<Link> links, List<Fetch> fetches) implements Selected {
        @Override
        public Class<?> javaClass() {
            return shape.self().entity().classOr(Map.class);
        }
    }

    /** An entity of which the row does not tell the class, so that it has to be loaded by its id. */
    record ById(EntityModel entity, List<Shape.Value> id) implements Selected {
        @Override
        public Class<?> javaClass() {
            return entity.classOr(Map.class);
        }
    }

    /** An embedded value, with the shape of each of its leaves that has columns. */
    record Embedded(Attribute.Embedded attribute, List<Attribute.Leaf> leaves, List<Shape> shapes) implements Selected {
        @Override
        public Class<?> javaClass() {
            return attribute.site().javaType();
        }
    }

    /** The class of an entity, from its discriminator. */
    record Type(EntityModel root, int position) implements Selected {
        @Override
        public Class<?> javaClass() {
            return Class.class;
        }
    }

    record Constructed(Class<?> javaClass, List<Selected> arguments, Construction.Factory factory)
            implements Selected {}

    /** A fetched to-one, which stands in its owner's row. */
    record Link(Attribute.ToOne attribute, Entity target) {}

    /**
     * A fetched collection.
     *
     * @param sql the statement that reads it for a list of owners, or null if it stands in its owner's rows
     * @param partial whether a condition may leave elements out
     * @param index the key that {@code INDEX BY} gives each element
     */
    record Fetch(
            Shape.Element shape,
            @Nullable Entity target,
            @Nullable RenderedSql sql,
            boolean partial,
            @Nullable Selected index) {}
}
