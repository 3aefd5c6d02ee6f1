package dev.precept.mapping.internal.model;

import dev.precept.mapping.IdGenerator;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The id of an entity hierarchy. Whatever its form in Java, the engine sees it as one value for each of its columns.
 *
 * @param attributes the {@code @Id} attributes, basic or to-one, or the one {@code @EmbeddedId}
 * @param idClass the {@code @IdClass}, whose fields have the names of the attributes
 * @param derivedFrom the {@code @MapsId} associations. Their columns are read-only and have the names of id columns
 */
public record IdModel(
        List<Attribute> attributes,
        @Nullable Class<?> idClass,
        Generation generation,
        List<Attribute.ToOne> derivedFrom) {

    /** Where ids come from. A generated id is one basic attribute. */
    public sealed interface Generation {
        record Assigned() implements Generation {}

        record Identity() implements Generation {}

        /** A random UUID, or its text for a {@code String} id. */
        record RandomUuid() implements Generation {}

        /** A sequence that steps by the allocation size; each value is the highest id of its block, or for Doctrine the lowest. */
        record Sequence(
                QualifiedName name,
                long initialValue,
                int allocationSize,
                @Nullable String options,
                boolean givesLowest)
                implements Generation {}

        /**
         * A row of a table. With a key column it is {@code @TableGenerator}'s, and holds the last value handed out.
         * Without one it is the only row, stands in for a sequence, and holds the next value.
         */
        record Counter(
                QualifiedName table,
                @Nullable Identifier keyColumn,
                Identifier valueColumn,
                String key,
                long initialValue,
                int allocationSize)
                implements Generation {}

        record Custom(String name, Supplier<IdGenerator> generator) implements Generation {}
    }

    public List<Attribute.Leaf> leaves() {
        return Attribute.leavesOf(attributes);
    }

    /** The id's columns, in the order that every foreign key to it follows. */
    public List<Column> columns() {
        return leaves().stream().flatMap(leaf -> leaf.columns().stream()).toList();
    }
}
