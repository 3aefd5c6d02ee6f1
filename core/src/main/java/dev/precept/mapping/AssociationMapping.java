package dev.precept.mapping;

import jakarta.persistence.CascadeType;
import org.jspecify.annotations.Nullable;

/** The draft of an association. Precept implements it. */
public interface AssociationMapping extends AttributeMapping {

    /** The full name of the target's class, which may still be an interface. */
    String targetClassName();

    /** Names the target entity, which the field must be able to hold. This resolves an interface to a class. */
    AssociationMapping target(Class<?> entity);

    /** On an inverse side, the path of the owning attribute in the target; otherwise null. */
    @Nullable
    String mappedBy();

    /** Makes this the inverse side of the target's attribute at this path. */
    AssociationMapping mappedBy(String path);

    /**
     * Names the one column of the foreign key. It is in the target's table for a one-to-many, and refers to the target
     * if there is a join table.
     */
    AssociationMapping joinColumn(String name);

    /** Stores the association in a join table of this name. */
    AssociationMapping joinTable(String name);

    /** Stores the association in a join table, and names its columns that refer to the owner and to the target. */
    AssociationMapping joinTable(String name, String ownerColumn, String targetColumn);

    /** Sets the operations that cascade. */
    AssociationMapping cascade(CascadeType... operations);

    /** Says whether the target of a one-to-one or one-to-many is removed when its owner lets go of it. */
    AssociationMapping orphanRemoval(boolean orphanRemoval);

    /** Says whether the association is loaded only when it is touched. */
    AssociationMapping lazy(boolean lazy);

    /** Says whether a many-to-one or one-to-one may be null. */
    AssociationMapping optional(boolean optional);

    /** Gives an owning many-to-one or one-to-one a rule, as {@link OnDelete} does. */
    AssociationMapping onDelete(OnDeleteAction action);

    /** Orders a collection, as {@code @OrderBy} does. */
    AssociationMapping orderBy(String ordering);
}
