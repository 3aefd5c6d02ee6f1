package dev.precept.mapping;

/** What an attribute maps. */
public enum AttributeKind {
    /** A value in one column. */
    FIELD,
    /** An embeddable, whose attributes have columns in the row of its owner. */
    EMBEDDED,
    /** A collection of values or embeddables. */
    ELEMENT_COLLECTION,
    /** A reference to an entity that others may refer to as well. */
    MANY_TO_ONE,
    /** A reference to an entity that no other owner refers to. */
    ONE_TO_ONE,
    /** A collection of entities, each of which has one owner. */
    ONE_TO_MANY,
    /** A collection of entities that other owners may hold as well. */
    MANY_TO_MANY;

    /** Whether the attribute holds an entity, or a collection of them. */
    public boolean isAssociation() {
        return this == MANY_TO_ONE || this == ONE_TO_ONE || this == ONE_TO_MANY || this == MANY_TO_MANY;
    }

    /** Whether the attribute is a collection or map with rows of its own. */
    public boolean isCollection() {
        return this == ELEMENT_COLLECTION || this == ONE_TO_MANY || this == MANY_TO_MANY;
    }
}
