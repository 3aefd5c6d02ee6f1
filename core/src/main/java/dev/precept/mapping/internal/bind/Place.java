package dev.precept.mapping.internal.bind;

import org.jspecify.annotations.Nullable;

/**
 * Where an attribute's columns go.
 *
 * @param owner the entity that declares the attribute
 * @param rows the entity whose rows hold the columns; null in a link table
 * @param table the table of a column that names none
 */
record Place(BoundEntity owner, @Nullable BoundEntity rows, BoundTable table, Role role) {
    enum Role {
        /** An attribute in its entity's row. */
        ATTRIBUTE,
        /** A part of the key of an entity's table. */
        ID,
        /** A collection's element in a link table. */
        ELEMENT,
        /** What finds a link table's row, and so is never null. */
        LINK_KEY,
        /** What a collection keeps in the rows of its elements. */
        IN_TARGET,
        /** The same for an alternate table, which leaves the writing to the first one. */
        BORROWED
    }

    static Place inRowOf(BoundEntity entity) {
        return new Place(entity, entity, entity.table, Role.ATTRIBUTE);
    }

    Place as(Role other) {
        return new Place(owner, rows, table, other);
    }

    /** Whether the table also has rows of classes without the attribute, where its columns must take null. */
    boolean isSharedWithOtherClasses(BoundTable actual) {
        return rows != null && (rows.parent != null && rows.parent.tables().contains(actual));
    }

    /** The stated name of an index or constraint, which an alternate table cannot have again. */
    @Nullable
    String constraintName(@Nullable String stated) {
        return owner.original == null ? stated : null;
    }
}
