package dev.precept.query;

import dev.precept.sql.Platform;
import java.util.Locale;
import java.util.regex.Pattern;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * A function that an application adds to the query language. It takes the place of a built-in one of the same name.
 * Immutable.
 *
 * <pre>{@code
 * QueryFunction.of("int", Integer.class, "cast({0} as integer)").on("mariadb", "cast({0} as signed)")
 * }</pre>
 */
public final class QueryFunction {

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\d{1,3})}");

    /** Reads what stands between the parentheses of a call, and writes the SQL for it. */
    @FunctionalInterface
    public interface Syntax {
        /** The SQL, with the placeholders that {@link Call#argument()} has returned. */
        String parse(Call call);
    }

    /** The text of one call, read from left to right. Precept implements it. */
    public interface Call {
        /** The database that the SQL is for. */
        Platform platform();

        /** Reads an expression, and returns the placeholder that stands for it in the SQL. */
        String argument();

        /** Reads this word or symbol, in any letter case, if it comes next. */
        boolean accept(String token);

        /** Reads one of these words or symbols, and returns it as it is spelled here. Anything else is an error. */
        String expect(String... tokens);

        /** An error to throw, which points at the next word. */
        QueryException error(String message);
    }

    private final String name;
    private final Class<?> resultClass;
    private final Syntax syntax;

    private QueryFunction(String name, Class<?> resultClass, Syntax syntax) {
        if (!name.matches("[A-Za-z_][A-Za-z0-9_]*")) {
            throw new InvalidDataAccessApiUsageException(
                    "\"" + name + "\" cannot be the name of a function. Use letters, digits and underscores.");
        }
        this.name = name.toLowerCase(Locale.ROOT);
        this.resultClass = resultClass;
        this.syntax = syntax;
    }

    /**
     * A function with arguments between commas.
     *
     * @param resultClass picks the type that reads the result; {@code Object} leaves that to the driver
     * @param sql has {@code {0}}, {@code {1}} and so on for the arguments
     */
    public static QueryFunction of(String name, Class<?> resultClass, String sql) {
        return new QueryFunction(name, resultClass, template(sql));
    }

    /** A function with a syntax of its own. */
    public static QueryFunction withSyntax(String name, Class<?> resultClass, Syntax syntax) {
        return new QueryFunction(name, resultClass, syntax);
    }

    /** This function with other SQL on the platform that has this {@linkplain Platform#name() name}. */
    public QueryFunction on(String platform, String sql) {
        Syntax special = template(sql);
        return new QueryFunction(
                name,
                resultClass,
                call -> (call.platform().name().equalsIgnoreCase(platform) ? special : syntax).parse(call));
    }

    /** The name, in lower case. Queries may write it in any. */
    public String name() {
        return name;
    }

    /** The class of the function's values. */
    public Class<?> resultClass() {
        return resultClass;
    }

    /** What reads a call. */
    public Syntax syntax() {
        return syntax;
    }

    private static Syntax template(String sql) {
        int count = PLACEHOLDER
                .matcher(sql)
                .results()
                .mapToInt(found -> Integer.parseInt(found.group(1)) + 1)
                .max()
                .orElse(0);
        return call -> {
            for (int i = 0; i < count; i++) {
                if (i > 0) {
                    call.expect(",");
                }
                call.argument();
            }
            return sql;
        };
    }
}
