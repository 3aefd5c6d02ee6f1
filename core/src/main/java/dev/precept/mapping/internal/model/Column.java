package dev.precept.mapping.internal.model;

import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.type.internal.Codec;
import org.jspecify.annotations.Nullable;

/**
 * A column as one attribute uses it. Several attributes may share a physical column, of which one writes it.
 *
 * @param table its table; under table-per-class, ask {@link EntityModel#tableOf} instead
 * @param nullable whether the physical column takes null
 */
public record Column(
        QualifiedName table,
        Identifier name,
        Codec codec,
        boolean nullable,
        boolean insertable,
        boolean updatable,
        Generated generated,
        Definition definition) {

    /** When the database fills the column, so that its value has to be read back. */
    public enum Generated {
        NEVER,
        /** The column has a default, which a new row takes if its field is null. */
        WHEN_NULL,
        ON_INSERT,
        ALWAYS
    }

    /** What only DDL needs. The first three are SQL. */
    public record Definition(
            @Nullable String columnDefinition,
            @Nullable String defaultValue,
            @Nullable String generatedAs,
            boolean identity,
            @Nullable String options,
            @Nullable String comment) {
        public static final Definition PLAIN = new Definition(null, null, null, false, null, null);
    }

    @Override
    public String toString() {
        return table + "." + name;
    }
}
