package dev.precept.mapping.internal.model;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A named query of a driver. It is native SQL if it has a result. */
public record DeclaredQuery(
        String name, String text, @Nullable Result result) {
    public record Result(List<OfEntity> entities, List<String> columns) {}

    /** An entity in a native query's rows, with the labels of those fields whose columns do not go by their own names. */
    public record OfEntity(
            String className,
            Map<String, String> labels,
            @Nullable String discriminator) {}
}
