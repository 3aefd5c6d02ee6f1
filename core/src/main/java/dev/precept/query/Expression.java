package dev.precept.query;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * A value in a {@link QueryBuilder}, and the source of conditions on it. Where a method takes an {@code Object}, that is
 * another expression, a builder for a subquery, or else a value, which is bound as a parameter. Immutable.
 */
public final class Expression {

    private static final Pattern PLACEHOLDER = Pattern.compile("'[^']*+'|\\{(\\d{1,3})}");

    private final Consumer<QueryWriter> writer;
    private final boolean ignoresCase;

    private Expression(Consumer<QueryWriter> writer, boolean ignoresCase) {
        this.writer = writer;
        this.ignoresCase = ignoresCase;
    }

    /**
     * A path from one of the query's variables, or else from its root, such as {@code author.name}. It is null, and drops
     * no row, where an association on the way is null. Whatever it contains, it is only ever looked up in the mapping.
     */
    public static Expression path(String path) {
        return new Expression(out -> out.path(path, "?."), false);
    }

    /**
     * An expression in the query language, such as {@code count({0})}, with numbers in braces for the arguments. The text
     * is code, so it must not come from users.
     */
    public static Expression of(String text, @Nullable Object... arguments) {
        List<Consumer<QueryWriter>> parts = new ArrayList<>();
        Matcher placeholder = PLACEHOLDER.matcher(text);
        int written = 0;
        while (placeholder.find()) {
            if (placeholder.group(1) != null) {
                int index = Integer.parseInt(placeholder.group(1));
                if (index >= arguments.length) {
                    throw new InvalidDataAccessApiUsageException(
                            "There is no argument for {" + index + "} in: " + text);
                }
                String before = text.substring(written, placeholder.start());
                parts.add(out -> out.append(before));
                parts.add(operand(arguments[index]));
                written = placeholder.end();
            }
        }
        String rest = text.substring(written);
        return new Expression(out -> out.append("(").list("", parts).append(rest + ")"), false);
    }

    /** This text, whose comparisons then disregard letter case on both sides. */
    public Expression ignoringCase() {
        return new Expression(writer, true);
    }

    /** Is equal to the value; for null, is null. */
    public Condition eq(@Nullable Object value) {
        return value == null ? isNull() : compare(" = ", value);
    }

    /** Differs from the value; for null, is not null. */
    public Condition ne(@Nullable Object value) {
        return value == null ? isNotNull() : compare(" <> ", value);
    }

    /** Is less than the value. */
    public Condition lt(@Nullable Object value) {
        return compare(" < ", value);
    }

    /** Is at most the value. */
    public Condition le(@Nullable Object value) {
        return compare(" <= ", value);
    }

    /** Is greater than the value. */
    public Condition gt(@Nullable Object value) {
        return compare(" > ", value);
    }

    /** Is at least the value. */
    public Condition ge(@Nullable Object value) {
        return compare(" >= ", value);
    }

    /** Lies between the two, which count as inside. */
    public Condition between(@Nullable Object low, @Nullable Object high) {
        return test(out -> out.append(" between ")
                .nest(cased(operand(low)))
                .append(" and ")
                .nest(cased(operand(high))));
    }

    /** Is one of the values. Its negation holds for every row if there are none. */
    public Condition in(Collection<?> values) {
        List<?> copy = new ArrayList<>(values);
        if (!ignoresCase || copy.isEmpty()) {
            return test(out -> out.append(" in ").value(copy));
        }
        // Only the database knows its own lower case. Repeating the last value keeps the number of plans small.
        List<Consumer<QueryWriter>> lowered = IntStream.range(
                        0, Math.max(1, Integer.highestOneBit(copy.size() - 1) * 2))
                .mapToObj(i -> cased(operand(copy.get(Math.min(i, copy.size() - 1)))))
                .toList();
        return test(out -> out.append(" in (").list(", ", lowered).append(")"));
    }

    /** Is among the results of a subquery. */
    public Condition in(QueryBuilder subquery) {
        return test(out -> out.append(" in ").nest(operand(subquery)));
    }

    /** Is null. */
    public Condition isNull() {
        return new Condition(out -> out.nest(writer).append(" is null"));
    }

    /** Is not null. */
    public Condition isNotNull() {
        return new Condition(out -> out.nest(writer).append(" is not null"));
    }

    /** Matches a pattern, in which {@code %} and {@code _} are wildcards and nothing escapes them. */
    public Condition like(String pattern) {
        return compare(" like ", pattern);
    }

    /** Matches a pattern, in which the escape character makes the next one stand for itself. */
    public Condition like(String pattern, char escape) {
        String literal = escape == '\'' ? "''" : String.valueOf(escape);
        return test(out -> out.append(" like ").nest(cased(operand(pattern))).append(" escape '" + literal + "'"));
    }

    /** Has this text in it. No character of the text is a wildcard. */
    public Condition contains(String text) {
        return like("%" + escaped(text) + "%", '!');
    }

    /** Starts with this text. No character of the text is a wildcard. */
    public Condition startsWith(String text) {
        return like(escaped(text) + "%", '!');
    }

    /** Ends with this text. No character of the text is a wildcard. */
    public Condition endsWith(String text) {
        return like("%" + escaped(text), '!');
    }

    /** Has a part that matches a regular expression, in the database's own syntax. */
    public Condition matches(String regex) {
        return new Condition(out -> out.append(ignoresCase ? "regexp_like_ci(" : "regexp_like(")
                .nest(writer)
                .append(", ")
                .value(regex)
                .append(") = true"));
    }

    /** Is a collection without elements. */
    public Condition isEmpty() {
        return new Condition(out -> out.nest(writer).append(" is empty"));
    }

    /** Is a collection that has this element. */
    public Condition hasMember(@Nullable Object element) {
        return new Condition(
                out -> out.nest(operand(element)).append(" member of ").nest(writer));
    }

    /** Is a collection with an element that meets the condition, whose paths start from that element. The empty path is the element itself. */
    public Condition anyMatch(Condition condition) {
        return new Condition(out -> {
            String element = out.unusedVariable();
            out.append("exists (select 1 from ")
                    .nest(writer)
                    .append(" ")
                    .quoted(element)
                    .append(" where ")
                    .within(List.of(element), condition::write)
                    .append(")");
        });
    }

    void write(QueryWriter out) {
        writer.accept(out);
    }

    static Consumer<QueryWriter> operand(@Nullable Object value) {
        if (value instanceof QueryBuilder subquery) {
            return out -> out.append("(").nest(subquery::write).append(")");
        }
        if (value instanceof Condition condition) {
            return out -> out.append("(").nest(condition::write).append(")");
        }
        return value instanceof Expression expression ? expression.writer : out -> out.value(value);
    }

    private Condition compare(String operator, @Nullable Object value) {
        return test(out -> out.append(operator).nest(cased(operand(value))));
    }

    private Condition test(Consumer<QueryWriter> rest) {
        return new Condition(out -> out.nest(cased(writer)).nest(rest));
    }

    private Consumer<QueryWriter> cased(Consumer<QueryWriter> operand) {
        return ignoresCase ? out -> out.append("lower(").nest(operand).append(")") : operand;
    }

    private static String escaped(@Nullable String text) {
        if (text == null) {
            throw new InvalidDataAccessApiUsageException("The text to search for must not be null.");
        }
        return text.replace("!", "!!").replace("%", "!%").replace("_", "!_");
    }
}
