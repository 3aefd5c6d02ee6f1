package dev.precept.schema;

/** What an entity manager does to the schema when it starts. */
public enum SchemaMode {
    /** Nothing. */
    NONE,
    /** Runs {@link SchemaTool#validate()}. */
    VALIDATE,
    /** Runs {@link SchemaTool#update()}. */
    UPDATE,
    /** Runs {@link SchemaTool#create()}. */
    CREATE,
    /** Runs {@link SchemaTool#create()}, and {@link SchemaTool#drop()} when the entity manager closes. */
    CREATE_DROP
}
