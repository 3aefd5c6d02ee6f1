package dev.precept.query.internal.translate;

import dev.precept.query.internal.syntax.Node;
import dev.precept.sql.SqlType;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.sql.internal.SqlQuery;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/** Translates aggregates and window functions. */
final class Aggregates {

    static final Set<String> NAMES = Set.of("count", "sum", "avg", "min", "max");
    static final Set<String> WINDOWS =
            Set.of("row_number", "rank", "dense_rank", "lag", "lead", "first_value", "last_value");

    private final Translation query;

    Aggregates(Translation query) {
        this.query = query;
    }

    Value grouping(Node.Call call) {
        Scope scope = query.scope;
        boolean allowed = scope.clause == Scope.Clause.SELECT
                || scope.clause == Scope.Clause.HAVING
                || scope.clause == Scope.Clause.ORDER;
        if (!allowed || scope.insideAggregate) {
            throw query.error(
                    call.at(), "An aggregate can only stand in SELECT, HAVING or ORDER BY, and not inside another.");
        }
        scope.aggregates = true;
        scope.insideAggregate = true;
        Value.Scalar value = aggregate(call, UnaryOperator.identity());
        scope.insideAggregate = false;
        return value;
    }

    private Value.Scalar aggregate(Node.Call call, UnaryOperator<Expr> window) {
        String name = call.name();
        String arguments = call.distinct() ? "(distinct {0})" : "({0})";
        String pattern = name + arguments;
        if (name.equals("count")) {
            List<Expr> columns = query.functions.checkCount(call, 0, 1).isEmpty()
                    ? List.of()
                    : query.expressions
                            .standalone(call.arguments().get(0), null)
                            .columns();
            Expr count = columns.isEmpty() ? Expr.template("count(*)") : Expr.template(pattern, columns.get(0));
            if (columns.size() > 1 && call.distinct()) {
                count = query.syntax.has(QuerySyntax.Trait.COUNTS_LISTS)
                        ? Expr.template("count(distinct {0})", QuerySyntax.list(columns))
                        : Expr.template(
                                "count(distinct case when {0} is not null then {1} end)",
                                columns.get(0), query.looseTypes.row(columns));
            }
            return new Value.Scalar(window.apply(count), query.codec(Long.class), false);
        }
        Node argument = query.functions.checkCount(call, 1, 1).get(0);
        if (name.equals("min") || name.equals("max")) {
            return extreme(query.expressions.scalar(argument, null), sql -> window.apply(Expr.template(pattern, sql)));
        }
        Value.Scalar value = query.expressions.number(argument, null);
        if (name.equals("avg")) {
            return query.scalar(
                    window.apply(Expr.template(pattern, query.syntax.call("averaged", value.sql()))), Double.class);
        }
        Expr sum = window.apply(Expr.template(query.looseTypes.sum(value.codec()) + arguments, value.sql()));
        if (Family.isWhole(value.codec())) {
            // Databases widen the sum to a decimal, which would then divide as one.
            return query.scalar(new Expr.Cast(sum, SqlType.of(SqlType.Kind.BIGINT)), Long.class);
        }
        return value.codec() != null && value.codec().javaClass() == Float.class
                ? query.scalar(sum, Double.class)
                : value.with(sum);
    }

    private Value.Scalar extreme(Value.Scalar value, UnaryOperator<Expr> aggregate) {
        Family family = Family.stored(value.codec());
        if (family != Family.BOOLEAN && family != Family.UUID) {
            return value.with(aggregate.apply(value.sql()));
        }
        // PostgreSQL can sort these, but has no aggregate for them.
        String kind = family == Family.UUID ? "uuid" : "boolean";
        return value.with(
                query.syntax.call("unrank_" + kind, aggregate.apply(query.syntax.call("rank_" + kind, value.sql()))));
    }

    /**
     * An expression of {@code GROUP BY} as its least value, which is its only one. MariaDB does not recognize it in
     * {@code HAVING}, and no database does if it has a parameter.
     */
    Value.Scalar inHaving(Value.Scalar value) {
        boolean computed = !(value.sql() instanceof Expr.ColumnRef || value.sql() instanceof Expr.Literal);
        boolean possible = Family.stored(value.codec()) != Family.OTHER
                || query.syntax.has(QuerySyntax.Trait.HAVING_WITHOUT_EXPRESSIONS);
        return computed && possible && !query.scope.insideAggregate && query.scope.groups.contains(value.sql())
                ? extreme(value, sql -> Expr.template("min({0})", sql))
                : value;
    }

    Value window(Node.Over over) {
        if (!(over.function() instanceof Node.Call call)
                || !(NAMES.contains(call.name()) || WINDOWS.contains(call.name()))) {
            throw query.error(
                    over.at(), "Only an aggregate, or one of " + new TreeSet<>(WINDOWS) + ", can have a window.");
        }
        if (query.scope.clause != Scope.Clause.SELECT && query.scope.clause != Scope.Clause.ORDER) {
            throw query.error(
                    over.at(),
                    "A window can only stand in SELECT or ORDER BY. To test it, select it in a subquery in FROM.");
        }
        query.scope.windows = true;
        List<Expr> partition = over.partition().stream()
                .flatMap(node -> query.expressions.value(node, null).columns().stream())
                .toList();
        List<SqlQuery.SortKey> order = over.order().stream()
                .flatMap(key -> query.expressions.value(key.value(), null).columns().stream()
                        .map(column -> new SqlQuery.SortKey(column, key.descending(), key.nulls())))
                .toList();
        UnaryOperator<Expr> window = function -> new Expr.Over(function, partition, order);
        if (NAMES.contains(call.name())) {
            return aggregate(call, window);
        }
        boolean ranks = call.name().endsWith("rank") || call.name().equals("row_number");
        List<Value.Scalar> arguments =
                query
                        .functions
                        .checkCount(call, ranks ? 0 : 1, ranks ? 0 : call.name().endsWith("value") ? 1 : 2)
                        .stream()
                        .map(node -> query.expressions.scalar(node, null))
                        .toList();
        Expr sql = window.apply(QuerySyntax.plainCall(
                call.name(), arguments.stream().map(Value.Scalar::sql).toList()));
        return ranks ? query.scalar(sql, Long.class) : arguments.get(0).with(sql);
    }
}
