package dev.precept.mapping;

import java.util.Locale;
import java.util.regex.Pattern;

/** Spells as Hibernate does under Spring Boot, which leaves the names of indexes and constraints alone. */
final class SnakeCaseNamingStrategy implements NamingStrategy {

    // A capital starts a word only between two small letters or digits: myURL is myurl, and pointX is pointx.
    private static final Pattern WORD_START = Pattern.compile(
            "(?<=[\\p{javaLowerCase}\\p{javaDigit}])(?=\\p{javaUpperCase}[\\p{javaLowerCase}\\p{javaDigit}])");

    @Override
    public String physicalName(Kind kind, String logicalName, boolean explicit) {
        return switch (kind) {
            case SCHEMA, TABLE, COLUMN, SEQUENCE ->
                WORD_START
                        .matcher(logicalName.replace('.', '_'))
                        .replaceAll("_")
                        .toLowerCase(Locale.ROOT);
            default -> logicalName;
        };
    }
}
