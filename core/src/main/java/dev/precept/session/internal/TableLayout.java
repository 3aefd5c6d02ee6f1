package dev.precept.session.internal;

import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.EntityModel.EntityTable;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one of an entity's tables holds of it.
 *
 * @param discriminator null unless it is in this table
 * @param inserted what an insert may write besides the key and the discriminator
 * @param references the foreign keys
 */
public record TableLayout(
        EntityTable table, @Nullable Column discriminator, List<Part> inserted, List<ToOne> references) {

    /** One column of a leaf. */
    public record Part(Leaf leaf, int index, Column column) {}

    static TableLayout of(EntityModel model, EntityTable table) {
        Column discriminator = model.parts().discriminator();
        boolean discriminates =
                discriminator != null && model.tableOf(discriminator).equals(table.name());
        Set<Identifier> taken = new HashSet<>();
        Stream.concat(table.key().stream(), Stream.ofNullable(discriminates ? discriminator : null))
                .forEach(column -> taken.add(column.name()));
        List<Leaf> leaves = model.leaves().stream()
                .filter(leaf -> isIn(model, leaf, table.name()))
                .toList();
        List<Part> inserted = new ArrayList<>();
        for (Leaf leaf : leaves) {
            for (int i = 0; i < leaf.columns().size(); i++) {
                Column column = leaf.columns().get(i);
                boolean given = column.generated() == Column.Generated.NEVER
                        || column.generated() == Column.Generated.WHEN_NULL;
                if (column.insertable() && given && taken.add(column.name())) {
                    inserted.add(new Part(leaf, i, column));
                }
            }
        }
        return new TableLayout(
                table,
                discriminates ? discriminator : null,
                inserted,
                leaves.stream()
                        .filter(ToOne.class::isInstance)
                        .map(ToOne.class::cast)
                        .toList());
    }

    public static boolean isIn(EntityModel model, Leaf leaf, QualifiedName table) {
        return !leaf.columns().isEmpty() && model.tableOf(leaf.columns().get(0)).equals(table);
    }
}
