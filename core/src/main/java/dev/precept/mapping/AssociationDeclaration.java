package dev.precept.mapping;

import jakarta.persistence.CascadeType;

/** An association as a {@link MappingDriver} describes it. It is lazy unless it says otherwise. Precept implements it. */
public interface AssociationDeclaration {
    /** When the targets are loaded. */
    enum Fetch {
        LAZY,
        EAGER,
        EXTRA_LAZY
    }

    /** One column of a foreign key. Outside a join table it takes null unless it says otherwise. */
    interface JoinColumn {
        /** Names the target's id column, which is needed only if it has several. */
        JoinColumn references(String column);

        /** Says whether the column takes null. */
        JoinColumn nullable(boolean nullable);

        /** Gives the column a unique constraint. */
        JoinColumn unique();

        /** Gives the foreign key a rule. */
        JoinColumn onDelete(OnDeleteAction action);

        /** Declares the column in SQL. */
        JoinColumn columnDefinition(String sql);
    }

    /** Says where it is declared, for errors. */
    AssociationDeclaration at(String origin);

    /** Names the target entity, or an interface that is resolved to one. The default is the class that the field declares. */
    AssociationDeclaration target(String className);

    /** Makes this the inverse side of the target's attribute. */
    AssociationDeclaration mappedBy(String attribute);

    /** Makes a many-to-one or one-to-one the id, or a part of it. */
    AssociationDeclaration id();

    /** Sets the operations that cascade. */
    AssociationDeclaration cascade(CascadeType... operations);

    /** Removes a target when its owner lets go of it. */
    AssociationDeclaration orphanRemoval();

    /** Says when the targets are loaded. */
    AssociationDeclaration fetch(Fetch fetch);

    /** Orders a collection by its elements' attributes, each perhaps followed by {@code desc}. */
    AssociationDeclaration orderBy(String... attributes);

    /** Keys a {@code Map} by an attribute of its elements. */
    AssociationDeclaration indexBy(String attribute);

    /** Names the join table of a many-to-many, perhaps after a schema and a dot. */
    AssociationDeclaration joinTable(String name);

    /** Adds a column that refers to the target or, in a join table, to the owner. */
    JoinColumn joinColumn(String name);

    /** Adds a column of the join table that refers to the target. */
    JoinColumn inverseJoinColumn(String name);

    /** Passes something on to the metadata listeners. */
    AssociationDeclaration extension(MappingExtension extension);
}
