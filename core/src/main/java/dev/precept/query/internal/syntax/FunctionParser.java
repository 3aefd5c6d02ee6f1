package dev.precept.query.internal.syntax;

import dev.precept.query.QueryException;
import dev.precept.query.QueryFunction;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.sql.Platform;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads calls: plain ones, those with keywords among their arguments, and the application's own. */
final class FunctionParser {

    private static final Set<String> WITHOUT_PARENTHESES = Set.of(
            "current_date",
            "current_time",
            "current_timestamp",
            "current_instant",
            "local_date",
            "local_time",
            "local_datetime");
    private static final Set<String> CLOCK_PARTS = Set.of("date", "time", "datetime", "timestamp", "instant");
    private static final String[] FIELDS = {
        "year", "quarter", "month", "week", "day", "hour", "minute", "second", "date", "time", "epoch"
    };

    private final Tokens tokens;
    private final Parser statements;
    private final ExpressionParser expressions;
    private final Map<String, QueryFunction> custom;
    private final Platform platform;

    FunctionParser(
            Tokens tokens,
            Parser statements,
            ExpressionParser expressions,
            Map<String, QueryFunction> custom,
            Platform platform) {
        this.tokens = tokens;
        this.statements = statements;
        this.expressions = expressions;
        this.custom = custom;
        this.platform = platform;
    }

    /** The call that comes next, if one does. */
    @Nullable
    Node next() {
        int at = tokens.at();
        if ((tokens.sees("local") || tokens.sees("current"))
                && CLOCK_PARTS.contains(tokens.peek(1).keyword())) {
            return Node.Call.of(
                    at, tokens.next().keyword() + "_" + tokens.next().keyword());
        }
        if (!tokens.peek(1).is("(")) {
            return WITHOUT_PARENTHESES.contains(tokens.peek().keyword())
                    ? Node.Call.of(at, tokens.next().keyword())
                    : null;
        }
        String name = tokens.next().text().toLowerCase(Locale.ROOT);
        QueryFunction function = custom.get(name);
        Node call =
                tokens.enclosed(() -> function != null ? new CustomCall().parse(at, function) : arguments(at, name));
        if (!tokens.sees("over", "(")) {
            return call;
        }
        tokens.next();
        return tokens.enclosed(() -> new Node.Over(
                at,
                call,
                statements.by("partition") ? tokens.list(expressions::expression) : List.of(),
                statements.orderBy()));
    }

    private Node arguments(int at, String name) {
        return switch (name) {
            case "exists" -> new Node.Exists(at, statements.query());
            case "object" -> expressions.path(null);
            case "cast" -> cast(at);
            case "treat" -> new Node.Treat(at, expressions.primary(), typeName());
            case "trim" -> trim(at);
            case "extract" -> extract(at);
            case "position" -> {
                Node sought = expressions.concatenation();
                tokens.expect("in");
                yield Node.Call.of(at, "locate", sought, expressions.expression());
            }
            default -> plain(at, name);
        };
    }

    private Node plain(int at, String name) {
        if (tokens.sees(")") || (name.equals("count") && tokens.accept("*"))) {
            if (name.equals("count") && !tokens.peek(-1).is("*")) {
                throw tokens.expected("an expression or *");
            }
            return Node.Call.of(at, name);
        }
        boolean distinct = tokens.accept("distinct");
        List<Node> arguments = new ArrayList<>(tokens.list(expressions::expression));
        if (name.equals("substring") && arguments.size() == 1 && tokens.accept("from")) {
            arguments.add(expressions.expression());
            if (tokens.accept("for")) {
                arguments.add(expressions.expression());
            }
        }
        return new Node.Call(at, name, distinct, arguments);
    }

    private Node cast(int at) {
        Node operand = expressions.expression();
        Name type = typeName();
        return new Node.Cast(
                at, operand, type, tokens.sees("(") ? tokens.enclosed(() -> tokens.list(this::size)) : List.of());
    }

    private Integer size() {
        if (tokens.peek().kind() != Token.Kind.NUMBER || !tokens.peek().text().matches("\\d{1,5}")) {
            throw tokens.expected("a size");
        }
        return Integer.valueOf(tokens.next().text());
    }

    private Name typeName() {
        tokens.expect("as");
        Node.Path path = expressions.path(null);
        return new Name(path.at(), path.dotted());
    }

    private Node trim(int at) {
        boolean sided = (tokens.sees("leading") || tokens.sees("trailing") || tokens.sees("both"))
                && !tokens.peek(1).is(".");
        String name = "trim_" + (sided ? tokens.next().keyword() : "both");
        Node blank = Node.Literal.of(at, " ");
        if (tokens.accept("from")) {
            return Node.Call.of(at, name, expressions.expression(), blank);
        }
        Node first = expressions.expression();
        if (!tokens.accept("from")) {
            return Node.Call.of(at, name, first, blank);
        }
        if (first instanceof Node.Literal literal
                && literal.value() instanceof String text
                && text.codePointCount(0, text.length()) != 1) {
            throw tokens.error(first.at(), "TRIM takes off one character, so this string must have exactly one.");
        }
        return Node.Call.of(at, name, expressions.expression(), first);
    }

    private Node extract(int at) {
        String field = tokens.expect(FIELDS);
        if (field.equals("day") && tokens.accept("of")) {
            String period = tokens.expect("week", "month", "year");
            field = period.equals("month") ? field : "day_of_" + period;
        }
        tokens.expect("from");
        return Node.Call.of(at, field.equals("second") ? "seconds" : field, expressions.expression());
    }

    private final class CustomCall implements QueryFunction.Call {

        private final List<Node> arguments = new ArrayList<>();

        Node parse(int at, QueryFunction function) {
            String sql = function.syntax().parse(this);
            if (Pattern.compile("\\{(\\d+)}")
                    .matcher(sql)
                    .results()
                    .anyMatch(found ->
                            found.group(1).length() > 6 || Integer.parseInt(found.group(1)) >= arguments.size())) {
                throw tokens.error(
                        at,
                        "The SQL of the function " + function.name()
                                + " has a placeholder for an argument that it did not read: " + sql);
            }
            return new Node.Custom(at, sql, List.copyOf(arguments), function.resultClass());
        }

        @Override
        public Platform platform() {
            return platform;
        }

        @Override
        public String argument() {
            arguments.add(expressions.expression());
            return "{" + (arguments.size() - 1) + "}";
        }

        @Override
        public boolean accept(String token) {
            return tokens.accept(token);
        }

        @Override
        public String expect(String... choices) {
            return tokens.expect(choices);
        }

        @Override
        public QueryException error(String message) {
            return tokens.error(tokens.at(), message);
        }
    }
}
