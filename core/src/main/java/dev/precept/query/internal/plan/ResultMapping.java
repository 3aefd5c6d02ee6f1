package dev.precept.query.internal.plan;

import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the columns of native SQL make up the items of a result. Without parts, the result class decides. */
public record ResultMapping(List<Part> parts) {

    public static final ResultMapping NONE = new ResultMapping(List.of());

    public sealed interface Part {}

    /** An entity, with the labels of those columns that do not go by their own names. */
    public record OfEntity(
            EntityModel entity,
            Map<Column, String> labels,
            @Nullable String discriminator) implements Part {}

    /** A column, of the class {@code Object} if the driver is to choose. */
    public record OfColumn(String label, Class<?> type) implements Part {}

    public record OfConstructor(Class<?> type, List<OfColumn> columns) implements Part {}
}
