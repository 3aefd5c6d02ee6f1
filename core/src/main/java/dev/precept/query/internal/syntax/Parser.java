package dev.precept.query.internal.syntax;

import dev.precept.query.QueryFunction;
import dev.precept.query.QueryLimits;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.query.internal.syntax.Statement.Item;
import dev.precept.query.internal.syntax.Statement.Join;
import dev.precept.query.internal.syntax.Statement.Query;
import dev.precept.query.internal.syntax.Statement.Source;
import dev.precept.query.internal.syntax.Statement.Tail;
import dev.precept.sql.Platform;
import dev.precept.sql.internal.SqlQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads statements and their clauses, by recursive descent and without going back. */
public final class Parser {

    private static final Set<String> JOIN_SIDES = Set.of("left", "right", "full", "cross");

    private final Tokens tokens;
    private final ExpressionParser expressions;

    private Parser(Tokens tokens, Map<String, QueryFunction> functions, Platform platform) {
        this.tokens = tokens;
        this.expressions = new ExpressionParser(tokens, this, functions, platform);
    }

    public static Statement parse(
            QueryText text, QueryLimits limits, Map<String, QueryFunction> functions, Platform platform) {
        return new Parser(new Tokens(text, limits), functions, platform).statement();
    }

    /** A parser of which one of the methods for a whole fragment is to be called. */
    public static Parser of(
            Fragment fragment, QueryLimits limits, Map<String, QueryFunction> functions, Platform platform) {
        return new Parser(new Tokens(fragment, limits), functions, platform);
    }

    public Node wholeCondition() {
        return whole(expressions.expression());
    }

    public List<Source> wholeJoins() {
        return whole(joins(new ArrayList<>()));
    }

    public List<Statement.SortKey> wholeSortKeys() {
        return whole(sortKeys());
    }

    public List<Statement.Assignment> wholeAssignments() {
        return whole(assignments());
    }

    private Statement statement() {
        Statement statement;
        if (tokens.accept("update")) {
            statement = update();
        } else if (tokens.accept("delete")) {
            tokens.accept("from");
            statement = new Statement.Delete(target(), clause("where"));
        } else if (seesQuery() || tokens.sees("(")) {
            statement = query();
        } else {
            throw tokens.expected("SELECT, FROM, UPDATE or DELETE");
        }
        return whole(statement);
    }

    private <T> T whole(T read) {
        if (tokens.peek().kind() != Token.Kind.END) {
            throw tokens.expected("the end of the query");
        }
        return read;
    }

    private Statement update() {
        boolean versioned = !tokens.peek(1).is("set") && tokens.accept("versioned");
        Source target = target();
        tokens.expect("set");
        return new Statement.Update(versioned, target, assignments(), clause("where"));
    }

    private List<Statement.Assignment> assignments() {
        return tokens.list(() -> {
            Node.Path path = expressions.path(null);
            tokens.expect("=");
            return new Statement.Assignment(path, expressions.expression());
        });
    }

    private Source target() {
        return new Source(Join.LISTED, false, entityOrPath(), alias(), null, null);
    }

    boolean seesQuery() {
        return tokens.sees("select") || tokens.sees("from");
    }

    boolean seesSetOperator() {
        return tokens.sees("union") || tokens.sees("except") || tokens.sees("intersect");
    }

    Query query() {
        return query(operand());
    }

    /** The rest of a query whose first operand has been read. */
    Query query(Query first) {
        Query query = combined(intersection(first), () -> intersection(operand()), "union", "except");
        int at = tokens.at();
        Tail tail = tail();
        if (tail.equals(Tail.NONE)) {
            return query;
        }
        if (!query.tail().equals(Tail.NONE)) {
            throw tokens.error(
                    at,
                    "The query in parentheses has its own ORDER BY or LIMIT. To add another, select from it as a subquery.");
        }
        return query.with(tail);
    }

    private Query intersection(Query first) {
        return combined(first, this::operand, "intersect");
    }

    private Query combined(Query first, Supplier<Query> operand, String... keywords) {
        List<Query> operands = new ArrayList<>(List.of(first));
        String current = "";
        int at = tokens.at();
        int levels = 0;
        while (Arrays.stream(keywords).anyMatch(tokens::sees)) {
            String operator =
                    tokens.next().keyword() + (!tokens.accept("distinct") && tokens.accept("all") ? " all" : "");
            if (operands.size() > 1 && !operator.equals(current)) {
                tokens.descend();
                levels++;
                operands = new ArrayList<>(List.of(new Statement.Compound(at, current, operands, Tail.NONE)));
            }
            current = operator;
            operands.add(operand.get());
        }
        tokens.ascend(levels);
        return operands.size() == 1 ? first : new Statement.Compound(at, current, operands, Tail.NONE);
    }

    private Query operand() {
        if (tokens.sees("(")) {
            return tokens.enclosed(this::query);
        }
        int at = tokens.at();
        boolean selects = tokens.expect("select", "from").equals("select");
        boolean distinct = selects && tokens.accept("distinct");
        List<Item> items = selects ? tokens.list(this::item) : List.of();
        if (selects) {
            tokens.expect("from");
        }
        List<Source> from = joins(new ArrayList<>(List.of(root())));
        Node where = clause("where");
        List<Node> groupBy = by("group") ? tokens.list(expressions::expression) : List.of();
        return new Statement.Select(at, distinct, items, from, where, groupBy, clause("having"), Tail.NONE);
    }

    private Item item() {
        Node value = selection();
        boolean announced = tokens.accept("as");
        boolean hidden = tokens.peek(1).isName() && !tokens.peek(1).is("from") && tokens.accept("hidden");
        return new Item(value, announced || hidden || tokens.seesName() ? tokens.name("an alias") : null, hidden);
    }

    private Node selection() {
        int at = tokens.at();
        boolean prefix = tokens.peek(1).isName()
                && !tokens.peek(1).is("from")
                && !tokens.peek(1).is("as");
        if (prefix && tokens.accept("new")) {
            Node.Path type = expressions.path(null);
            return new Node.New(at, new Name(type.at(), type.dotted()), tokens.enclosed(() -> tokens.list(this::item)));
        }
        if (prefix && tokens.accept("partial")) {
            Node.Path variable = variable();
            tokens.expect(".");
            tokens.expect("{");
            List<Node.Path> fields = tokens.list(() -> expressions.path(null));
            tokens.expect("}");
            return new Node.Partial(at, variable, fields);
        }
        if (tokens.peek(1).is(".") && tokens.peek(2).is("*")) {
            Node.Path variable = variable();
            tokens.accept(".", "*");
            return variable;
        }
        return expressions.expression();
    }

    private Node.Path variable() {
        Name name = tokens.name("a variable");
        return new Node.Path(name.at(), null, List.of(name), false);
    }

    private List<Source> joins(List<Source> sources) {
        while (true) {
            if (tokens.accept(",") || tokens.accept("cross", "join")) {
                sources.add(root());
            } else if (tokens.accept("left")) {
                tokens.accept("outer");
                sources.add(join(Join.LEFT));
            } else if (tokens.accept("inner") || tokens.sees("join")) {
                sources.add(join(Join.INNER));
            } else if (seesJoinSide()) {
                throw tokens.error(
                        tokens.at(),
                        "There are no right or full joins. Start from the other side, and use a left join.");
            } else {
                return sources;
            }
        }
    }

    private Source root() {
        if (tokens.sees("in", "(")) {
            tokens.next();
            return new Source(Join.INNER, false, tokens.enclosed(() -> expressions.path(null)), alias(), null, null);
        }
        return new Source(Join.LISTED, false, source(), alias(), indexBy(), null);
    }

    private Source join(Join join) {
        tokens.expect("join");
        boolean fetch = !tokens.peek(1).is(".") && tokens.accept("fetch");
        Node target = source();
        Name alias = alias();
        Node indexBy = indexBy();
        Node on = tokens.accept("on") || tokens.accept("with") ? expressions.expression() : null;
        return new Source(join, fetch, target, alias, indexBy != null ? indexBy : indexBy(), on);
    }

    private Node source() {
        if (tokens.sees("(")) {
            return new Node.Subquery(tokens.at(), tokens.enclosed(this::query));
        }
        return tokens.peek(1).is("(") ? expressions.primary() : entityOrPath();
    }

    private Node entityOrPath() {
        if (!tokens.peek().isName()) {
            throw tokens.expected("an entity");
        }

        return expressions.path(null);
    }

    private @Nullable Name alias() {
        boolean clause = seesJoinSide()
                || ((tokens.sees("limit") || tokens.sees("offset"))
                        && !tokens.peek(1).isName()
                        && tokens.peek(1).kind() != Token.Kind.SYMBOL
                        && tokens.peek(1).kind() != Token.Kind.END);
        return tokens.accept("as") || (tokens.seesName() && !clause) ? tokens.name("an alias") : null;
    }

    private boolean seesJoinSide() {
        return JOIN_SIDES.contains(tokens.peek().keyword())
                && (tokens.peek(1).is("join") || tokens.peek(1).is("outer"));
    }

    private @Nullable Node indexBy() {
        return by("index") ? expressions.path(null) : null;
    }

    private @Nullable Node clause(String keyword) {
        return tokens.accept(keyword) ? expressions.expression() : null;
    }

    boolean by(String keyword) {
        if (!tokens.accept(keyword)) {
            return false;
        }
        tokens.expect("by");
        return true;
    }

    List<Statement.SortKey> orderBy() {
        return by("order") ? sortKeys() : List.of();
    }

    private List<Statement.SortKey> sortKeys() {
        return tokens.list(() -> {
            Node value = expressions.expression();
            boolean descending = !tokens.accept("asc") && tokens.accept("desc");
            SqlQuery.Nulls nulls = !tokens.accept("nulls")
                    ? SqlQuery.Nulls.DEFAULT
                    : tokens.expect("first", "last").equals("first") ? SqlQuery.Nulls.FIRST : SqlQuery.Nulls.LAST;
            return new Statement.SortKey(value, descending, nulls);
        });
    }

    private Tail tail() {
        List<Statement.SortKey> orderBy = orderBy();
        Node limit = tokens.accept("limit") ? rowCount() : null;
        Node offset = tokens.accept("offset") ? rowCount() : null;
        if (limit == null && tokens.accept("limit")) {
            limit = rowCount();
        } else if (limit == null && tokens.accept("fetch")) {
            tokens.expect("first", "next");
            limit = rowCount();
            tokens.expect("only");
        }
        return new Tail(orderBy, limit, offset);
    }

    private Node rowCount() {
        Node count = expressions.primary();
        if (!(count instanceof Node.Parameter)
                && !(count instanceof Node.Literal literal && literal.value() instanceof Integer rows && rows >= 0)) {
            throw tokens.error(count.at(), "A number of rows must be a parameter, or an integer that is not negative.");
        }
        if (!tokens.accept("rows")) {
            tokens.accept("row");
        }
        return count;
    }
}
