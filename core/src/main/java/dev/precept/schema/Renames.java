package dev.precept.schema;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * What has a new name in the mapping, and may still have its old one in a database. Immutable.
 *
 * <p>Names are the physical ones, with their prefix, in double quotes if their letter case counts. A rename that has
 * been done is skipped, so one list serves every database, and may hold a name's whole history.
 */
public final class Renames {
    /** What is renamed. */
    public enum Kind {
        TABLE,
        COLUMN,
        SEQUENCE,
        PREFIX
    }

    /**
     * One rename.
     *
     * @param kind what it renames
     * @param table for a column, the name that its table has in the mapping; otherwise null
     * @param from the old name
     * @param to the new name
     */
    public record Rename(Kind kind, @Nullable String table, String from, String to) {
        @Override
        public String toString() {
            return "the " + kind.name().toLowerCase(Locale.ROOT) + " \"" + from + "\""
                    + (table == null ? "" : " of " + table) + " to \"" + to + "\"";
        }
    }

    private final List<Rename> all;

    private Renames(List<Rename> all) {
        this.all = all;
    }

    /** No renames; the start of a list. */
    public static Renames none() {
        return new Renames(List.of());
    }

    /** Also renames a table, with its keys and indexes. It stays in its schema, which neither name includes. */
    public Renames table(String from, String to) {
        return and(new Rename(Kind.TABLE, null, from, to));
    }

    /** Also renames a column of the table that the mapping now calls {@code table}. */
    public Renames column(String table, String from, String to) {
        return and(new Rename(Kind.COLUMN, table, from, to));
    }

    /** Also renames a sequence. */
    public Renames sequence(String from, String to) {
        return and(new Rename(Kind.SEQUENCE, null, from, to));
    }

    /** Also renames each mapped table and sequence that has the prefix {@code to}. Either prefix may be empty. */
    public Renames prefix(String from, String to) {
        return and(new Rename(Kind.PREFIX, null, from, to));
    }

    /** The renames, in the order in which they were given. */
    public List<Rename> all() {
        return all;
    }

    private Renames and(Rename rename) {
        if (rename.from().equals(rename.to())
                || (rename.kind() != Kind.PREFIX
                        && (rename.from().isBlank() || rename.to().isBlank()))) {
            throw new InvalidDataAccessApiUsageException("Cannot rename " + rename + ". Give two different names.");
        }
        return new Renames(
                Stream.concat(all.stream(), Stream.of(rename)).distinct().toList());
    }
}
