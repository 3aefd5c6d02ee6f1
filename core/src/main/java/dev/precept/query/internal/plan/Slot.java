package dev.precept.query.internal.plan;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.type.internal.Codec;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What stands for a {@code ?} or a gap in a plan's SQL. A key is a parameter's name or position, or one of those here. */
public sealed interface Slot {

    /** One of the columns that a value makes. */
    record Argument(Object key, Target target, int column) implements Slot {}

    /** Null if the value is, and otherwise 1, so that a test for null needs no type. */
    record Presence(Object key) implements Slot {}

    record Constant(Codec codec, Object value) implements Slot {}

    /** The test against a list. */
    record Among(Object key, Target target, boolean negated) implements Slot {}

    /** The keys of values that an execution works out itself. */
    enum Own {
        LIMIT,
        OFFSET,
        IDS,
        VERSION
    }

    /** The key of a value of a keyset. */
    record Key(String name) {}

    /** The key of a filter's parameter. */
    record OfFilter(String filter, String name) {}

    /** The key of a rewriter's parameter. */
    record Supplied(String name, Supplier<? extends @Nullable Object> value) {}

    /** The key of a value that a bulk statement has read for the row that it writes. */
    record Cell(int index) {}

    /** What a value meets, which decides how it becomes columns. */
    sealed interface Target {

        /** Without a codec, the value's own class decides. */
        record Scalar(@Nullable Codec codec) implements Target {}

        record Entity(EntityModel entity) implements Target {}

        record Embedded(Attribute.Embedded attribute) implements Target {}

        /** A class of a hierarchy. In a list it may stand for its subclasses too. */
        record Type(EntityModel root, boolean withSubclasses) implements Target {}

        record Tuple(List<Target> parts) implements Target {}

        default int width() {
            if (this instanceof Entity target) {
                return target.entity().idColumns().size();
            }
            if (this instanceof Embedded target) {
                return Attribute.leavesOf(List.of(target.attribute())).stream()
                        .mapToInt(leaf -> leaf.columns().size())
                        .sum();
            }
            return this instanceof Tuple tuple
                    ? tuple.parts().stream().mapToInt(Target::width).sum()
                    : 1;
        }
    }
}
