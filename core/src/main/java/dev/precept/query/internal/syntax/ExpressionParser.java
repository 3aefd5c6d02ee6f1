package dev.precept.query.internal.syntax;

import dev.precept.query.QueryFunction;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.sql.Platform;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads expressions and conditions, which share one grammar so that a parenthesis needs no guess. */
final class ExpressionParser {

    private static final Set<String> COMPARISONS = Set.of("=", "<>", "!=", "^=", "<", "<=", ">", ">=");
    private static final Set<String> QUANTIFIERS = Set.of("all", "any", "some");
    private static final Set<String> UNITS = Set.of("second", "minute", "hour", "day", "week", "month", "year");

    private final Tokens tokens;
    private final Parser statements;
    private final FunctionParser functions;
    private final LiteralParser literals;

    ExpressionParser(Tokens tokens, Parser statements, Map<String, QueryFunction> custom, Platform platform) {
        this.tokens = tokens;
        this.statements = statements;
        this.functions = new FunctionParser(tokens, statements, this, custom, platform);
        this.literals = new LiteralParser(tokens);
    }

    Node expression() {
        List<Node> alternatives = new ArrayList<>();
        do {
            List<Node> terms = new ArrayList<>();
            do {
                terms.add(negation());
            } while (tokens.accept("and"));
            alternatives.add(junction(true, terms));
        } while (tokens.accept("or"));
        return junction(false, alternatives);
    }

    private static Node junction(boolean conjunction, List<Node> terms) {
        return terms.size() == 1 ? terms.get(0) : new Node.Junction(terms.get(0).at(), conjunction, terms);
    }

    private Node negation() {
        int at = tokens.at();
        if (!tokens.accept("not")) {
            return test(concatenation());
        }
        tokens.descend();
        Node operand = negation();
        tokens.ascend(1);
        return new Node.Not(at, operand);
    }

    private Node test(Node left) {
        int at = tokens.at();
        if (COMPARISONS.contains(tokens.peek().keyword())) {
            String operator = tokens.next().text().replaceFirst("[!^]=", "<>");
            if (QUANTIFIERS.contains(tokens.peek().keyword()) && tokens.peek(1).is("(")) {
                String quantifier = tokens.next().is("all") ? " all" : " any";
                return new Node.Quantified(at, left, operator + quantifier, tokens.enclosed(statements::query));
            }
            return new Node.Comparison(at, left, operator, concatenation());
        }
        boolean state = tokens.accept("is");
        boolean negated = tokens.accept("not");
        Node test = state ? state(at, left) : relation(at, left);
        if (test == null && negated) {
            throw tokens.expected("BETWEEN, LIKE, IN, MEMBER OF or INSTANCE OF");
        }
        return test == null ? left : negated ? new Node.Not(at, test) : test;
    }

    private Node state(int at, Node operand) {
        String state = tokens.expect("null", "empty", "true", "false", "distinct");
        return switch (state) {
            case "null" -> new Node.IsNull(at, operand);
            case "empty" -> new Node.IsEmpty(at, operand);
            case "distinct" -> {
                tokens.expect("from");
                yield new Node.Not(at, new Node.Comparison(at, operand, "same", concatenation()));
            }
            default -> new Node.Comparison(at, operand, "same", Node.Literal.of(at, state.equals("true")));
        };
    }

    private @Nullable Node relation(int at, Node left) {
        if (tokens.accept("between")) {
            Node low = concatenation();
            tokens.expect("and");
            return new Node.Between(at, left, low, concatenation());
        }
        if (tokens.sees("like") || tokens.sees("ilike")) {
            boolean ignoreCase = tokens.next().is("ilike");
            return new Node.Like(at, left, concatenation(), tokens.accept("escape") ? primary() : null, ignoreCase);
        }
        if (tokens.accept("in")) {
            return in(at, left);
        }
        if (tokens.accept("member")) {
            tokens.accept("of");
            return new Node.MemberOf(at, left, primary());
        }
        if (tokens.accept("instance")) {
            tokens.accept("of");
            return new Node.InstanceOf(
                    at,
                    left,
                    tokens.sees("(") ? tokens.enclosed(() -> tokens.list(this::primary)) : List.of(primary()));
        }
        return null;
    }

    private Node in(int at, Node left) {
        if (tokens.accept("(", ")")) {
            return new Node.In(at, left, List.of());
        }
        if (tokens.sees("indices", "(")) {
            return new Node.MemberOf(at, left, primary());
        }
        if (tokens.sees("elements", "(")) {
            tokens.next();
            return new Node.MemberOf(at, left, tokens.enclosed(this::primary));
        }
        if (!tokens.sees("(")) {
            Node.Parameter list = literals.parameter();
            if (list == null) {
                throw tokens.expected("a list in parentheses, or a parameter");
            }
            return new Node.In(at, left, List.of(list));
        }
        List<Node> values = tokens.enclosed(this::enclosed);
        return values.size() == 1 && values.get(0) instanceof Node.Subquery subquery
                ? new Node.Quantified(at, left, "in", subquery.query())
                : new Node.In(at, left, values);
    }

    /** An expression without comparisons. */
    Node concatenation() {
        Node first = sum();
        if (!tokens.sees("||")) {
            return first;
        }
        List<Node> parts = new ArrayList<>(List.of(first));
        while (tokens.accept("||")) {
            parts.add(sum());
        }
        return new Node.Call(first.at(), "concat", false, parts);
    }

    private Node sum() {
        List<Node> operands = new ArrayList<>(List.of(product()));
        List<String> operators = new ArrayList<>();
        int levels = 0;
        while (tokens.sees("+") || tokens.sees("-")) {
            Token operator = tokens.next();
            Node operand = product();
            boolean amount = operand instanceof Node.Literal
                    || operand instanceof Node.Parameter
                    || tokens.peek(-1).is(")");
            if (amount && UNITS.contains(tokens.peek().keyword())) {
                tokens.descend();
                levels++;
                Node moved = Node.Call.of(
                        operator.at(),
                        operator.is("+") ? "date_add" : "date_sub",
                        arithmetic(operands, operators),
                        operand,
                        Node.Literal.of(tokens.at(), tokens.next().text()));
                operands = new ArrayList<>(List.of(moved));
                operators = new ArrayList<>();
            } else {
                operators.add(operator.text());
                operands.add(operand);
            }
        }
        tokens.ascend(levels);
        return arithmetic(operands, operators);
    }

    private Node product() {
        List<Node> operands = new ArrayList<>(List.of(signed()));
        List<String> operators = new ArrayList<>();
        while (tokens.sees("*") || tokens.sees("/") || tokens.sees("%")) {
            operators.add(tokens.next().text());
            operands.add(signed());
        }
        return arithmetic(operands, operators);
    }

    private static Node arithmetic(List<Node> operands, List<String> operators) {
        return operators.isEmpty()
                ? operands.get(0)
                : new Node.Arithmetic(operands.get(0).at(), operands, operators);
    }

    private Node signed() {
        if (!tokens.sees("-") && !tokens.sees("+")) {
            return primary();
        }
        Token sign = tokens.next();
        if (tokens.peek().kind() == Token.Kind.NUMBER) {
            return literals.number(sign.at(), sign.text());
        }
        tokens.descend();
        Node operand = signed();
        tokens.ascend(1);
        return sign.is("-") ? Node.Call.of(sign.at(), "-", operand) : operand;
    }

    Node primary() {
        int at = tokens.at();
        Node literal = literals.next();
        if (literal != null) {
            return literal;
        }
        if (tokens.sees("(")) {
            List<Node> parts = tokens.enclosed(this::enclosed);
            return parts.size() == 1 ? parts.get(0) : new Node.Tuple(at, parts);
        }
        if (tokens.peek().isName() && (seesDot(1) || tokens.peek(1).is("["))) {
            return indexed(path(null));
        }
        if (tokens.accept("case")) {
            return choice(at);
        }
        if (!tokens.seesName()) {
            throw tokens.expected("an expression");
        }
        Node call = functions.next();
        if (call != null && seesDot(0)) {
            return indexed(path(call));
        }
        return call != null ? call : path(null);
    }

    /** A path with the keys in brackets, and the further names, that follow it. */
    private Node indexed(Node.Path start) {
        Node node = start;
        int levels = 0;
        while (tokens.accept("[")) {
            tokens.descend();
            levels++;
            node = new Node.Indexed(start.at(), node, expression());
            tokens.expect("]");
            node = seesDot(0) ? path(node) : node;
        }
        tokens.ascend(levels);
        return node;
    }

    /** What stands in parentheses: a subquery, or expressions between commas. */
    private List<Node> enclosed() {
        int at = tokens.at();
        if (statements.seesQuery()) {
            return List.of(new Node.Subquery(at, statements.query()));
        }
        List<Node> parts = tokens.list(this::expression);
        if (parts.size() == 1 && parts.get(0) instanceof Node.Subquery first && statements.seesSetOperator()) {
            return List.of(new Node.Subquery(at, statements.query(first.query())));
        }
        return parts;
    }

    private Node choice(int at) {
        tokens.descend();
        Node operand = tokens.sees("when") ? null : expression();
        List<Node> tests = new ArrayList<>();
        List<Node> results = new ArrayList<>();
        tokens.expect("when");
        do {
            tests.add(expression());
            tokens.expect("then");
            results.add(expression());
        } while (tokens.accept("when"));
        Node otherwise = tokens.accept("else") ? expression() : null;
        tokens.expect("end");
        tokens.ascend(1);
        return new Node.Case(at, operand, tests, results, otherwise);
    }

    Node.Path path(@Nullable Node base) {
        int at = base == null ? tokens.at() : base.at();
        Token second = tokens.peek(1);
        if (base == null
                && tokens.peek().isName()
                && second.kind() == Token.Kind.NAMED_PARAMETER
                && second.at() == tokens.peek().end()) {
            // An entity under its module's alias, such as Forum:Post.
            return new Node.Path(
                    at,
                    null,
                    List.of(new Name(
                            at, tokens.next().text() + ":" + tokens.next().text())),
                    false);
        }
        List<Name> names = new ArrayList<>(base == null ? List.of(tokens.name("a name")) : List.of());
        boolean optional = false;
        while (seesDot(0)) {
            optional |= tokens.next().is("?.");
            names.add(tokens.name("the name of a field"));
        }
        return new Node.Path(at, base, names, optional);
    }

    private boolean seesDot(int ahead) {
        return tokens.peek(ahead).is(".") || tokens.peek(ahead).is("?.");
    }
}
