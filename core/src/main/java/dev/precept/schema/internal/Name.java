package dev.precept.schema.internal;

import java.util.Collection;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A name, equal to every other that the database takes for the same.
 *
 * @param key what decides equality
 * @param stored the name in the catalog
 * @param sql the name in a statement
 */
record Name(String key, String stored, String sql) {

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Name name && key.equals(name.key);
    }

    @Override
    public int hashCode() {
        return key.hashCode();
    }

    @Override
    public String toString() {
        return sql;
    }

    static String list(Collection<?> names) {
        return names.stream().map(Object::toString).collect(Collectors.joining(", ", "(", ")"));
    }

    /** The name of a table or sequence; the schema is null for the connection's own. */
    record Qualified(@Nullable Name schema, Name name) {

        Qualified sibling(Name other) {
            return new Qualified(schema, other);
        }

        @Override
        public String toString() {
            return schema == null ? name.sql() : schema.sql() + "." + name.sql();
        }
    }
}
