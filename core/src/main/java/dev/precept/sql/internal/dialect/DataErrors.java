package dev.precept.sql.internal.dialect;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes the values out of each database's messages about data, and keeps the names of constraints and columns. */
final class DataErrors {
    private static final Pattern H2_NAMED = Pattern.compile("^[^\"]*(violation: |column )\"[^\":(']*");
    private static final Pattern POSTGRES_NAMES_ONLY =
            Pattern.compile("ERROR: (?:[^\":]*\\b(?:constraint|column|relation|table|index) \"[^\"]*\")*[^\":]*");
    private static final Pattern MARIADB_NAME_ONLY =
            Pattern.compile("[^']*(?:[Cc]olumn|Field|constraint) '[^']*'(?:[^']|n't)*");
    private static final Pattern MARIADB_VALUE =
            Pattern.compile("(?s)'.*?( for (?:key|column) \\S+(?: at row \\d+)?| cannot be decoded as \\w+)?$");

    private DataErrors() {}

    static String h2(String message) {
        Matcher named = H2_NAMED.matcher(message);
        return named.find()
                ? named.group().strip() + "\""
                : message.replaceFirst("(?s)[\"';].*", "").strip();
    }

    /** Values stand in the detail lines, and in the first line after a colon or in quotes. */
    static String postgres(String message) {
        String first = message.lines().findFirst().orElse("");
        if (POSTGRES_NAMES_ONLY.matcher(first).matches()) {
            return first;
        }
        return first.replaceFirst("\".*\"( is out of range[\\w ]*)$", "?$1")
                .replaceFirst("(?:(?<!^ERROR): |[\"«»]).*", "")
                .strip();
    }

    static String mariaDb(String message) {
        return MARIADB_NAME_ONLY.matcher(message).matches()
                ? message
                : MARIADB_VALUE.matcher(message).replaceFirst("?$1");
    }
}
