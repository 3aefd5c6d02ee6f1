package dev.precept.mapping;

/** What the database does to a row when the row that it refers to is deleted. */
public enum OnDeleteAction {
    /** Refuses the delete. */
    NO_ACTION,
    /** Deletes the referring row too. */
    CASCADE,
    /** Sets the foreign key to null. */
    SET_NULL,
    /** Refuses the delete at once, where {@code NO_ACTION} may wait for the end of the statement. */
    RESTRICT
}
