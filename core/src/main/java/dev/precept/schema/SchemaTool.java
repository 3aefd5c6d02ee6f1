package dev.precept.schema;

import java.util.List;

/**
 * The schema of one entity manager. It touches only the tables and sequences that the mapping names. Thread-safe.
 *
 * <p>Each operation runs on a connection of its own and commits, so call it outside a transaction. Operations that
 * change the schema take turns, also between the instances of an application.
 */
public interface SchemaTool {
    /** Creates the tables and sequences that are missing, and leaves those that exist as they are. */
    void create();

    /** Drops the mapped tables and sequences that exist, with their data. */
    void drop();

    /**
     * Checks that the entities can be read and written. It only reads, and accepts differences that do no harm.
     *
     * @throws SchemaMismatchException with every fault, if they cannot
     */
    void validate();

    /** Adds what the database lacks and widens what is too narrow. It never drops anything, and logs what it leaves. */
    void update();

    /** Everything that would make the database match the mapping, including what {@link #update()} leaves. */
    SchemaDiff diff();

    /** A tool that renames these things where it would otherwise create them anew, in place of any earlier renames. */
    SchemaTool withRenames(Renames renames);

    /** Does what the mode asks for at start-up. Under {@code CREATE_DROP}, dropping is left to the caller. */
    default void apply(SchemaMode mode) {
        switch (mode) {
            case NONE -> {}
            case VALIDATE -> validate();
            case UPDATE -> update();
            case CREATE, CREATE_DROP -> create();
        }
    }

    /** The statements that create the schema in an empty database. Runs none of them. */
    List<String> createSql();

    /** The statements that {@link #update()} would run now. */
    List<String> updateSql();

    /** The statements that {@link #drop()} would run now. */
    List<String> dropSql();
}
