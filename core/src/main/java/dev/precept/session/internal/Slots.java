package dev.precept.session.internal;

import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.States;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Copies and compares the slots of state arrays: values through their types, entities by identity. */
public final class Slots {

    private Slots() {}

    public static @Nullable Object snapshot(Leaf leaf, @Nullable Object value) {
        return leaf instanceof Basic basic && value != States.UNLOADED
                ? basic.column().codec().snapshot(value)
                : value;
    }

    public static @Nullable Object[] snapshot(List<Leaf> leaves, @Nullable Object[] values) {
        @Nullable Object[] copy = values.clone();
        for (Leaf leaf : leaves) {
            copy[leaf.slot()] = snapshot(leaf, values[leaf.slot()]);
        }
        return copy;
    }

    public static boolean same(Leaf leaf, @Nullable Object snapshot, @Nullable Object value) {
        return snapshot == value
                || (leaf instanceof Basic basic
                        && snapshot != States.UNLOADED
                        && value != States.UNLOADED
                        && basic.column().codec().same(snapshot, value));
    }

    public static boolean same(List<Leaf> leaves, @Nullable Object[] snapshot, @Nullable Object[] values) {
        for (Leaf leaf : leaves) {
            if (!same(leaf, snapshot[leaf.slot()], values[leaf.slot()])) {
                return false;
            }
        }
        return true;
    }

    public static <T> Set<T> identitySet() {
        return Collections.newSetFromMap(new IdentityHashMap<>());
    }
}
