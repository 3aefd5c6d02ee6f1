package dev.precept.mapping.internal.draft;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table of any kind. What is null is left to a default. */
public final class TableDraft {

    public record Check(
            @Nullable String name,
            String condition,
            @Nullable String options) {}

    public @Nullable String name;
    public @Nullable String schema;
    /** How its rows refer to their entity, unless this is the table of a hierarchy's root. */
    public JoinDraft owner = new JoinDraft();

    public final List<IndexDraft> indexes = new ArrayList<>();
    public List<Check> checks = List.of();
    public @Nullable String options;
    public @Nullable String comment;
    /** The file and line that declare it. */
    public @Nullable String origin;
    /** Whether it follows Doctrine: stated names are not spelled again, and each foreign key has an index. */
    public boolean doctrine;
}
