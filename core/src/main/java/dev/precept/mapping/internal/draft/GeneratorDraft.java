package dev.precept.mapping.internal.draft;

import org.jspecify.annotations.Nullable;

/** Where the ids of a hierarchy are to come from. */
public sealed interface GeneratorDraft {

    record Assigned() implements GeneratorDraft {}

    record Identity() implements GeneratorDraft {}

    record RandomUuid() implements GeneratorDraft {}

    record Custom(String name) implements GeneratorDraft {}

    /** Without a name, it is named after the entity's table. The class of {@code owner} gives it its prefix. */
    record Sequence(
            String owner,
            @Nullable String name,
            @Nullable String schema,
            long initialValue,
            int allocationSize,
            @Nullable String options)
            implements GeneratorDraft {}

    /** Without a key, its row is named after the entity's table. The class of {@code owner} gives it its prefix. */
    record Counter(
            String owner,
            TableDraft table,
            String keyColumn,
            String valueColumn,
            @Nullable String key,
            long initialValue,
            int allocationSize)
            implements GeneratorDraft {}
}
