package dev.precept.schema.internal;

import dev.precept.schema.SchemaDiff;
import dev.precept.schema.SchemaDiff.Change;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * A diff, and the way to run it.
 *
 * @param runner is given the statements that the caller has seen
 */
record PlannedDiff(List<Change> changes, boolean consented, Consumer<List<Change>> runner) implements SchemaDiff {
    @Override
    public SchemaDiff allowingDataLoss() {
        return new PlannedDiff(changes, true, runner);
    }

    @Override
    public void apply() {
        requireConsent();
        runner.accept(changes);
    }

    @Override
    public Optional<Path> writeFlywayMigration(Path folder, String description) {
        requireConsent();
        return isEmpty() ? Optional.empty() : Optional.of(MigrationFiles.flyway(folder, description, toString()));
    }

    @Override
    public Optional<Path> writeLiquibaseChangelog(Path changelog, String author) {
        requireConsent();
        // Liquibase would split the body of a trigger at its semicolons.
        boolean triggers = sql().stream().anyMatch(statement -> statement.startsWith("CREATE TRIGGER"));
        return isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationFiles.liquibase(
                        changelog, author, triggers ? " endDelimiter:GO" : "", script(triggers ? "\nGO" : ";")));
    }

    private void requireConsent() {
        if (losesData() && !consented) {
            throw new InvalidDataAccessApiUsageException(changes.stream()
                    .filter(Change::losesData)
                    .map(Change::sql)
                    .collect(Collectors.joining(
                            "\n  ",
                            "These statements can lose data, so nothing was done. If a column has a new name, declare the rename; otherwise consent with allowingDataLoss().\n  ",
                            "")));
        }
    }

    /** The statements as a script. */
    @Override
    public String toString() {
        return script(";");
    }

    private String script(String delimiter) {
        return changes.stream()
                .map(change -> (change.losesData() ? "-- This can lose data.\n" : "") + change.sql() + delimiter + "\n")
                .collect(Collectors.joining());
    }
}
