package dev.precept.schema;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The statements that make a database match a mapping. Immutable and thread-safe. Precept implements it.
 *
 * <p>If one of them can lose data, applying or writing the diff is refused, unless it comes from {@link #allowingDataLoss()}.
 */
public interface SchemaDiff {
    /**
     * One statement.
     *
     * @param sql its text, without a semicolon
     * @param losesData whether it can lose data: it drops a column, or changes its type other than by widening it
     */
    record Change(String sql, boolean losesData) {}

    /** The statements, in the order in which they must run. */
    List<Change> changes();

    /** The text of each statement. */
    default List<String> sql() {
        return changes().stream().map(Change::sql).toList();
    }

    /** Whether the database matches the mapping. */
    default boolean isEmpty() {
        return changes().isEmpty();
    }

    /** Whether any statement can lose data. */
    default boolean losesData() {
        return changes().stream().anyMatch(Change::losesData);
    }

    /** The same diff, with consent to the statements that can lose data. */
    SchemaDiff allowingDataLoss();

    /**
     * Runs the statements. It does nothing if the database matches by now, and refuses to run if the database has
     * changed in any other way that calls for different statements.
     */
    void apply();

    /**
     * Writes the statements as a Flyway migration, whose version follows the highest in the folder and below it.
     *
     * @return the new file, or nothing if the diff is empty
     */
    Optional<Path> writeFlywayMigration(Path folder, String description);

    /**
     * Adds the statements as one changeset to a Liquibase changelog in formatted SQL, which is created if need be.
     *
     * @return the changelog, or nothing if the diff is empty
     */
    Optional<Path> writeLiquibaseChangelog(Path changelog, String author);
}
