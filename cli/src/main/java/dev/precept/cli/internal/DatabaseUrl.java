package dev.precept.cli.internal;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A JDBC URL, with the credentials that a DSN had in it. */
record DatabaseUrl(
        String jdbc, @Nullable String user, @Nullable String password) {
    private static final Pattern DSN =
            Pattern.compile("(?:pdo[-_])?(\\w+)://(?:([^:@/]*)(?::(.*))?@)?([^/?@]*)(/[^?]*)?(?:\\?(.*))?");

    /** Takes a JDBC URL, or a DSN as Doctrine does. */
    static DatabaseUrl parse(String text) {
        if (text.matches("jdbc:(postgresql|mariadb|mysql|h2|sqlite):.*")) {
            // MariaDB's driver serves MySQL too.
            return new DatabaseUrl(text.replaceFirst("^jdbc:mysql:", "jdbc:mariadb:"), null, null);
        }
        Matcher dsn = DSN.matcher(text);
        String product = !dsn.matches()
                ? ""
                : switch (dsn.group(1)) {
                    case "pgsql", "postgres", "postgresql" -> "postgresql";
                    case "mysql", "mysql2", "mysqli", "mariadb" -> "mariadb";
                    case "sqlite", "sqlite3" -> "sqlite";
                    default -> "";
                };
        if (product.isEmpty()) {
            throw new Refusal(
                    "--url is neither a JDBC URL of PostgreSQL, MariaDB, MySQL, H2 or SQLite, nor a DSN such as pgsql://user@host/database.");
        }
        String path = Objects.requireNonNullElse(dsn.group(5), "/");
        if (product.equals("sqlite")) {
            // The path starts after the third slash, so an absolute one has a fourth.
            return new DatabaseUrl("jdbc:sqlite:" + decoded(path.substring(1)), null, null);
        }
        String settings = Stream.of(Objects.requireNonNullElse(dsn.group(6), "").split("&"))
                .filter(setting -> !setting.matches("((serverVersion|charset)=.*)?"))
                .collect(Collectors.joining("&"));
        return new DatabaseUrl(
                "jdbc:" + product + "://" + (dsn.group(4).isEmpty() ? "localhost" : dsn.group(4)) + path
                        + (settings.isEmpty() ? "" : "?" + settings),
                dsn.group(2) == null ? null : decoded(dsn.group(2)),
                dsn.group(3) == null ? null : decoded(dsn.group(3)));
    }

    private static String decoded(String text) {
        return URLDecoder.decode(
                text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
    }

    @Override
    public String toString() {
        return "a database URL";
    }
}
