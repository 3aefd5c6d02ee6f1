package dev.precept.mapping.internal.draft;

import dev.precept.mapping.IndexMapping;
import dev.precept.mapping.internal.model.Table.IndexKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An index or unique constraint. */
public final class IndexDraft extends Draft implements IndexMapping {

    public final List<String> columns;
    /** Whether a name that fits both an attribute and a column means the attribute. */
    public final boolean byAttribute;

    public IndexKind kind;
    public @Nullable String name;
    public @Nullable String where;
    public @Nullable String options;

    public IndexDraft(IndexKind kind, List<String> columns, boolean byAttribute) {
        this.kind = kind;
        this.columns = List.copyOf(columns);
        this.byAttribute = byAttribute;
    }

    @Override
    public List<String> columns() {
        return columns;
    }

    @Override
    public @Nullable String name() {
        return name;
    }

    @Override
    public IndexMapping name(String value) {
        return change(this, () -> name = named(value));
    }

    @Override
    public boolean isUnique() {
        return kind != IndexKind.INDEX;
    }

    @Override
    public IndexMapping unique(boolean value) {
        return change(this, () -> kind = value == isUnique() ? kind : value ? IndexKind.UNIQUE_INDEX : IndexKind.INDEX);
    }

    @Override
    public IndexMapping where(String condition) {
        return change(this, () -> {
            where = condition;
            // A constraint cannot be partial.
            kind = isUnique() ? IndexKind.UNIQUE_INDEX : kind;
        });
    }

    @Override
    public String toString() {
        return "the index on " + columns;
    }

    public IndexDraft copy() {
        IndexDraft copy = new IndexDraft(kind, columns, byAttribute);
        copy.name = name;
        copy.where = where;
        copy.options = options;
        copy.origin = origin;
        return copy;
    }
}
