package dev.precept.mapping.internal.draft;

import dev.precept.mapping.internal.model.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A column, or a column of a foreign key. What is null is left to a default. */
public final class ColumnDraft {

    public @Nullable String name;
    /** A secondary table. */
    public @Nullable String table;
    /** For a join column, the column that it refers to. */
    public @Nullable String referenced;

    public @Nullable Integer length;
    public @Nullable Integer precision;
    public @Nullable Integer scale;
    public boolean nullable = true;
    /** Whether it takes null exactly as stated, and a null value is stored as such even if it has a default. */
    public boolean literal;

    public boolean unique;
    public boolean insertable = true;
    public boolean updatable = true;
    public Column.Generated generated = Column.Generated.NEVER;
    public @Nullable String definition;
    public @Nullable String defaultValue;
    public @Nullable String generatedAs;
    public @Nullable String options;
    public @Nullable String comment;
    public List<TableDraft.Check> checks = List.of();

    public static ColumnDraft named(String name) {
        ColumnDraft column = new ColumnDraft();
        column.name = name;
        return column;
    }
}
