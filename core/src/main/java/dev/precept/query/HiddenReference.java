package dev.precept.query;

/** What becomes of a many-to-one, or of the owning side of a one-to-one, whose target a filter hides. The foreign key is kept in any case. */
public enum HiddenReference {
    /** The field is null. The statement that reads the owner looks its target up to learn this. */
    NULL,
    /** Loading the target fails as if its row were gone: when a lazy one is touched, and with its owner if it is eager. */
    FAIL,
    /** The filter does not hold for a row that is reached through such a reference, whether it is loaded or joined. */
    FOLLOW
}
