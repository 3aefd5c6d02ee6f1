package dev.precept.sql;

import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * The name of a table, column, index, constraint or sequence.
 *
 * @param text the name, without quotes
 * @param quoted whether the name keeps its letter case; a reserved word is quoted in SQL either way
 */
public record Identifier(String text, boolean quoted) {

    /** Refuses an empty name. */
    public Identifier {
        if (text.isBlank()) {
            throw new InvalidDataAccessApiUsageException("A name in the database cannot be empty.");
        }
    }

    /** Reads a name as mappings write it: in double quotes or backticks it is a quoted one. */
    public static Identifier of(String name) {
        boolean quoted = name.length() > 2 && (enclosed(name, "\"") || enclosed(name, "`"));
        return new Identifier(quoted ? name.substring(1, name.length() - 1) : name, quoted);
    }

    private static boolean enclosed(String name, String quote) {
        return name.startsWith(quote) && name.endsWith(quote);
    }

    /** Whether the two names differ at most in letter case and quoting. */
    public boolean matches(Identifier other) {
        return text.equalsIgnoreCase(other.text);
    }

    @Override
    public String toString() {
        return text;
    }
}
