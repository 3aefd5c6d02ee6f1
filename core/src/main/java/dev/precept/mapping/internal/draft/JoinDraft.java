package dev.precept.mapping.internal.draft;

import dev.precept.mapping.OnDeleteAction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A foreign key. Without columns it has one of a derived name for each column of the key that it refers to. */
public final class JoinDraft {

    public record Constraint(
            boolean wanted,
            @Nullable String name,
            @Nullable String definition,
            @Nullable String options) {
        public static final Constraint DEFAULT = new Constraint(true, null, null, null);
    }

    public List<ColumnDraft> columns = List.of();
    public Constraint constraint = Constraint.DEFAULT;
    public OnDeleteAction onDelete = OnDeleteAction.NO_ACTION;

    /** Whether the mapping says anything about it. */
    public boolean isStated() {
        return !columns.isEmpty() || !constraint.equals(Constraint.DEFAULT);
    }
}
