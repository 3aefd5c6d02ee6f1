package dev.precept.sql;

import org.jspecify.annotations.Nullable;

/**
 * The name of a table or sequence.
 *
 * @param schema its schema, or null for the connection's own
 * @param name its name within the schema
 */
public record QualifiedName(@Nullable Identifier schema, Identifier name) {

    /** A name in the connection's own schema, read by {@link Identifier#of}. */
    public static QualifiedName of(String name) {
        return new QualifiedName(null, Identifier.of(name));
    }

    @Override
    public String toString() {
        return schema == null ? name.text() : schema.text() + "." + name.text();
    }
}
