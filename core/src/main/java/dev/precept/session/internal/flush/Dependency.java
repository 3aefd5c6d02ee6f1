package dev.precept.session.internal.flush;

import dev.precept.mapping.internal.model.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says that one write must run before another.
 *
 * @param reason the association or key behind it, for the error about a cycle
 * @param relief how to do without it, or null if there is no way
 */
record Dependency(
        RowWrite first,
        RowWrite then,
        Object reason,
        @Nullable Relief relief) {

    /** The ways to break a cycle. */
    sealed interface Relief {
        /** The later write leaves these columns null, and an update after both fills them. */
        record FillLater(List<Column> columns) implements Relief {}

        /** An update before both sets these cells' columns of the first write's row to null. The cells are as stored. */
        record ClearFirst(List<RowWrite.Cell> cells) implements Relief {}

        /** The dependency was only a guess. */
        record Ignore() implements Relief {}
    }

    static Dependency strict(RowWrite first, RowWrite then, Object reason) {
        return new Dependency(first, then, reason, null);
    }
}
