package dev.precept.schema.internal;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Works on expressions as a catalog prints them, without parsing them. */
final class Expressions {
    private static final Pattern TOKEN = Pattern.compile(
            "'(?:[^']++|'')*+'|\"(?:[^\"]++|\"\")*+\"|`(?:[^`]++|``)*+`|::(?:character varying|text)(?:\\[])?|[\\p{L}\\d_$]++|\\S");

    private Expressions() {}

    static boolean same(@Nullable String one, @Nullable String other) {
        return (one == null || other == null)
                ? Objects.equals(one, other)
                : essence(one).equals(essence(other));
    }

    /** PostgreSQL moves casts between text types about when it reads its own output, as in a restore. */
    private static List<String> essence(String sql) {
        return TOKEN.matcher(sql)
                .results()
                .map(MatchResult::group)
                .filter(token -> !token.startsWith("::"))
                .map(Expressions::unquoted)
                .toList();
    }

    /** Whether the expression may use one of the columns. */
    static boolean mentions(@Nullable String sql, Collection<Name> columns) {
        return sql != null
                && essence(sql).stream()
                        .anyMatch(token -> columns.stream()
                                .anyMatch(column -> column.stored().equalsIgnoreCase(token)));
    }

    static @Nullable String renamed(@Nullable String sql, Name from, Name to) {
        return sql == null
                ? null
                : TOKEN.matcher(sql)
                        .replaceAll(token -> Matcher.quoteReplacement(
                                unquoted(token.group()).equalsIgnoreCase(from.stored())
                                                && !sql.startsWith("(", token.end())
                                        ? quotedLike(token.group(), to)
                                        : token.group()));
    }

    private static String quotedLike(String token, Name name) {
        String quote = token.startsWith("`") ? "`" : "\"";
        return quote + name.stored().replace(quote, quote + quote) + quote;
    }

    static String unquoted(String token) {
        if (token.length() < 2 || !(token.startsWith("\"") || token.startsWith("`"))) {
            return token;
        }
        String quote = token.substring(0, 1);
        return token.substring(1, token.length() - 1).replace(quote + quote, quote);
    }
}
