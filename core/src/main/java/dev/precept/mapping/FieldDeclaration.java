package dev.precept.mapping;

/** A field as a {@link MappingDriver} describes it. Its column takes no null unless it says so. Precept implements it. */
public interface FieldDeclaration {
    /** Where an id comes from. */
    enum Strategy {
        /** The application assigns it. */
        NONE,
        /** A sequence on PostgreSQL, and an identity column elsewhere. */
        AUTO,
        /** A sequence, by default {@code <table>_<column>_seq}. */
        SEQUENCE,
        /** An identity column. */
        IDENTITY,
        /** A random UUID. */
        UUID,
        /** An {@link IdGenerator}, which {@link #generator} names. */
        CUSTOM
    }

    /** Says where it is declared, for errors. */
    FieldDeclaration at(String origin);

    /** Names one of Doctrine's types, or a registered one. The default follows the Java field, or is {@code string}. */
    FieldDeclaration type(String name);

    /** Names the column. */
    FieldDeclaration column(String name);

    /** Sets the length of text or bytes. */
    FieldDeclaration length(int length);

    /** Sets the digits of a decimal, in all and after the point. */
    FieldDeclaration precision(int precision, int scale);

    /** Lets the column take null. */
    FieldDeclaration nullable();

    /** Gives the column a unique constraint. */
    FieldDeclaration unique();

    /** Says whether inserts and updates write the column. */
    FieldDeclaration written(boolean onInsert, boolean onUpdate);

    /** Says that the database fills the column on insert or, if {@code always}, on each write. It is read back. */
    FieldDeclaration databaseGenerated(boolean always);

    /** Makes it the entity's version, for optimistic locking. */
    FieldDeclaration version();

    /** Declares the column in SQL: all that follows its name, with {@code not null} and any default. */
    FieldDeclaration columnDefinition(String sql);

    /** Sets {@code default} (a value, not SQL), {@code comment}, {@code unsigned}, {@code fixed}, {@code jsonb}, {@code charset}, {@code collation} or {@code check}. */
    FieldDeclaration option(String name, String value);

    /** Says where an id comes from. */
    FieldDeclaration generated(Strategy strategy);

    /** Takes an id from this sequence, each of whose values is the first of a block of ids. */
    FieldDeclaration sequence(String name, int allocationSize, long initialValue);

    /** Takes an id from an {@link IdGenerator}, given by its class or by its bean's name. */
    FieldDeclaration generator(String name);

    /** Passes something on to the metadata listeners. */
    FieldDeclaration extension(MappingExtension extension);
}
