package dev.precept.mapping;

import jakarta.persistence.InheritanceType;

/**
 * One class as a {@link MappingDriver} describes it. Names of tables and columns are used as they stand; in backticks they
 * keep their letter case. The name of another class is relative to this one's package unless it has one itself. Precept
 * implements it.
 */
public interface ClassDeclaration {
    /** When a callback runs. */
    enum Event {
        PRE_PERSIST,
        POST_PERSIST,
        PRE_UPDATE,
        POST_UPDATE,
        PRE_REMOVE,
        POST_REMOVE,
        POST_LOAD,
        PRE_FLUSH
    }

    /** Says where it is declared, such as {@code Bug.json:3}, for errors. */
    ClassDeclaration at(String origin);

    /** Names its nearest mapped superclass, which is needed only without the classes. */
    ClassDeclaration extending(String className);

    /** Names the table, perhaps after a schema and a dot. */
    ClassDeclaration table(String name);

    /** Says that its rows are inserted and deleted, but never updated. */
    ClassDeclaration readOnly();

    /** Says how a flush finds its changes. */
    ClassDeclaration changeTracking(ChangeTrackingPolicy policy);

    /** Makes it the root of a hierarchy, in a single table or in joined ones. */
    ClassDeclaration inheritance(InheritanceType type);

    /** The column that tells the classes of its hierarchy apart, in place of {@code dtype}. */
    FieldDeclaration discriminatorColumn(String name);

    /** Gives a class of its hierarchy its value. Without any, each has its simple name in lower case. */
    ClassDeclaration discriminatorValue(String value, String className);

    /** Maps a field as the id, or as a part of it. */
    FieldDeclaration id(String name);

    /** Maps a field. */
    FieldDeclaration field(String name);

    /** Maps an embeddable, whose columns start with the field's name and an underscore. */
    ClassDeclaration embedded(String name, String className);

    /** Maps an embeddable, whose columns start with this prefix, which may be empty. */
    ClassDeclaration embedded(String name, String className, String columnPrefix);

    /** Maps a many-to-one. */
    AssociationDeclaration manyToOne(String name);

    /** Maps a one-to-one. */
    AssociationDeclaration oneToOne(String name);

    /** Maps the inverse side of the target's many-to-one. */
    AssociationDeclaration oneToMany(String name, String mappedBy);

    /** Maps a many-to-many. */
    AssociationDeclaration manyToMany(String name);

    /** Replaces the whole mapping of a mapped superclass's field, but for its type if none is given. */
    FieldDeclaration overrideField(String name);

    /** Replaces the join columns, the join table or the fetch mode of a mapped superclass's association. */
    AssociationDeclaration overrideAssociation(String name);

    /** Adds an index on columns, or else on attributes of these names. */
    IndexMapping index(String... columns);

    /** Calls a method of the entity, which takes no argument. */
    ClassDeclaration callback(Event event, String method);

    /** Calls each method of a listener that has the name of an event, such as {@code prePersist}, with the entity. */
    ClassDeclaration listener(String className);

    /** Calls a method of a listener with the entity. */
    ClassDeclaration listener(String className, Event event, String method);

    /** Declares the query {@code Entity.name}, in which {@code __CLASS__} stands for the entity. */
    ClassDeclaration namedQuery(String name, String query);

    /** Passes something on to the metadata listeners. */
    ClassDeclaration extension(MappingExtension extension);
}
