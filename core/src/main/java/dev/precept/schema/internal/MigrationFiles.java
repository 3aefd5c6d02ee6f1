package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Writes a script where a migration tool will find it. It never overwrites a file. */
final class MigrationFiles {
    private static final Pattern FLYWAY_VERSION = Pattern.compile("V(\\d+)[\\d._]*?(?:__.*)?\\.\\w+");
    private static final String LIQUIBASE_HEADER = "--liquibase formatted sql\n";
    private static final Pattern CHANGESET = Pattern.compile("(?im)^\\s*--\\s*changeset\\s+.*?:precept-(\\d+)");

    private MigrationFiles() {}

    static Path flyway(Path folder, String description, String script) {
        String words = description.replaceAll("[^\\p{L}\\p{N}]+", " ").strip().replace(' ', '_');
        if (words.isEmpty()) {
            throw new InvalidDataAccessApiUsageException(
                    "A migration needs a description with a letter or digit, for the name of its file.");
        }
        try {
            Files.createDirectories(folder);
            Path file;
            try (Stream<Path> existing = Files.walk(folder)) {
                file = folder.resolve("V"
                        + next(existing.map(path -> FLYWAY_VERSION.matcher(String.valueOf(path.getFileName())))
                                .filter(Matcher::matches))
                        + "__" + words + ".sql");
            }
            Files.writeString(file, script, StandardOpenOption.CREATE_NEW);
            if (script.contains("${")) {
                // Flyway would take it for a placeholder, even inside a string.
                Files.writeString(
                        Path.of(file + ".conf"), "placeholderReplacement=false\n", StandardOpenOption.CREATE_NEW);
            }
            return file;
        } catch (IOException | UncheckedIOException e) {
            throw new DataAccessResourceFailureException("Could not write a migration into " + folder + ".", e);
        }
    }

    static Path liquibase(Path changelog, String author, String attributes, String script) {
        if (!author.matches("[^\\s:\"]+")) {
            throw new InvalidDataAccessApiUsageException(
                    "The author of a changeset is one word without a colon, not \"" + author + "\".");
        }
        try {
            String earlier = Files.exists(changelog) ? Files.readString(changelog) : "";
            if (!earlier.isBlank()
                    && !Pattern.compile("(?i)\\W*liquibase formatted")
                            .matcher(earlier)
                            .lookingAt()) {
                throw new InvalidDataAccessApiUsageException(
                        changelog
                                + " is not a Liquibase changelog in formatted SQL. Name a new file, and include it from there.");
            }
            Files.createDirectories(requireNonNull(changelog.toAbsolutePath().getParent()));
            Files.writeString(
                    changelog,
                    (earlier.isBlank() ? LIQUIBASE_HEADER : "") + "\n--changeset " + author + ":precept-"
                            + next(CHANGESET.matcher(earlier).results()) + attributes + "\n" + script,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
            return changelog;
        } catch (IOException e) {
            throw new DataAccessResourceFailureException("Could not add a changeset to " + changelog + ".", e);
        }
    }

    private static BigInteger next(Stream<? extends MatchResult> numbers) {
        return numbers.map(number -> new BigInteger(number.group(1)))
                .reduce(BigInteger.ZERO, BigInteger::max)
                .add(BigInteger.ONE);
    }
}
