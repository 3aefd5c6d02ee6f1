package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Statement;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.sql.internal.SqlQuery;
import dev.precept.type.internal.Codec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Translates queries inside others, and the operands of set operations. In their results an entity is its id. */
final class Subqueries {

    /** A query's SQL, and the kind, name and written path of each of its items. */
    record Result(SqlQuery sql, List<Value> values, List<String> names, List<String> paths) {
        Value row() {
            return values.size() == 1 ? values.get(0) : new Value.Tuple(values);
        }
    }

    private final Translation query;

    Subqueries(Translation query) {
        this.query = query;
    }

    Result correlated(Statement.Query subquery, @Nullable Value model) {
        return translate(subquery, query.scope, model, false);
    }

    Value scalar(Node.Subquery subquery) {
        Result result = correlated(subquery.query(), null);
        Value row = result.row();
        if (row.scalars().size() == 1
                || row instanceof Value.Tuple
                || !(result.sql() instanceof SqlQuery.Select select)
                || (select.distinct() && !select.tail().equals(SqlQuery.Tail.NONE))) {
            query.expressions.single(subquery, row);
            return row.in(List.of(new Expr.Subquery(result.sql())), null);
        }
        // A composite id or an embedded value takes a subquery for each column. Under a limit, all must pick the same
        // row.
        SqlQuery.Tail tail = select.tail();
        List<SqlQuery.SortKey> order = new ArrayList<>(tail.orderBy());
        if (tail.limit() != null || tail.offset() != null) {
            select.items()
                    .forEach(item -> order.add(new SqlQuery.SortKey(item.value(), false, SqlQuery.Nulls.DEFAULT)));
        }
        return row.in(
                select.items().stream()
                        .<Expr>map(item -> new Expr.Subquery(new SqlQuery.Select(
                                select.distinct(),
                                List.of(item),
                                select.from(),
                                select.where(),
                                select.groupBy(),
                                select.having(),
                                new SqlQuery.Tail(order, tail.limit(), tail.offset(), null))))
                        .toList(),
                null);
    }

    /** For {@code IN}, {@code ALL} and {@code ANY}. */
    Result listed(Statement.Query subquery, @Nullable Value model) {
        boolean limited = subquery.tail().limit() != null || subquery.tail().offset() != null;
        if (!limited || !query.syntax.has(QuerySyntax.Trait.RESTRICTED_SUBQUERIES)) {
            return correlated(subquery, model);
        }
        Result result = translate(subquery, query.scope, model, true);
        String alias = query.aliases.next();
        SqlQuery sql = SqlQuery.Select.of(
                Outline.labels(alias, result.row().scalars().size()), new From.Derived(result.sql(), alias), Expr.TRUE);
        return new Result(sql, result.values(), result.names(), result.paths());
    }

    /** For {@code FROM}, where it cannot see the variables beside it. */
    Variable derived(Statement.Query subquery) {
        return variable(translate(subquery, query.scope.outer, null, true));
    }

    /** Makes a set operation the only source of the current scope, in which its items then go by their names. */
    Variable source(Statement.Compound compound, @Nullable Value model) {
        Result result = translate(compound.with(Statement.Tail.NONE), query.scope.outer, model, true);
        Variable variable = query.joins.add(variable(result));
        query.scope.declared.add(variable);
        for (int i = 0; i < result.names().size(); i++) {
            query.scope.results.putIfAbsent(
                    result.paths().get(i),
                    requireNonNull(variable.fields.get(result.names().get(i))));
        }
        return variable;
    }

    private Variable variable(Result result) {
        Variable variable = new Variable();
        String alias = query.aliases.next();
        Value.Tuple row = new Value.Tuple(result.values());
        List<Value> fields =
                row.in(Outline.labels(alias, row.scalars().size()), variable).parts();
        IntStream.range(0, fields.size())
                .forEach(i -> variable.fields.put(result.names().get(i), fields.get(i)));
        variable.derived = new From.Derived(result.sql(), alias);
        variable.multiplies = true;
        return variable;
    }

    private Result translate(Statement.Query subquery, @Nullable Scope outer, @Nullable Value model, boolean labelled) {
        Scope current = query.scope;
        query.scope = new Scope(outer);
        Result result = subquery instanceof Statement.Select select
                ? select(select, model, labelled)
                : subquery.tail().equals(Statement.Tail.NONE)
                        ? compound((Statement.Compound) subquery, outer, model, labelled)
                        : sorted((Statement.Compound) subquery, model, labelled);
        query.scope = current;
        return result;
    }

    void declare(Statement.Source source) {
        if (source.fetch()) {
            throw query.error(
                    source.target().at(),
                    "Only the outermost select can fetch, and not in a set operation. Leave FETCH out.");
        }
        query.joins.declare(source);
    }

    private Result select(Statement.Select written, @Nullable Value model, boolean labelled) {
        Scope scope = query.scope;
        written.from().forEach(this::declare);
        Statement.Select select = query.rewriting.select(written, true);
        scope.clause = Scope.Clause.SELECT;
        List<Value> models =
                model == null ? List.of() : model instanceof Value.Tuple tuple ? tuple.parts() : List.of(model);
        List<Value> values = new ArrayList<>();
        Map<String, Value> aliases = new LinkedHashMap<>();
        for (Statement.Item item : select.items()) {
            Value value = query.expressions.standalone(
                    item.value(), values.size() < models.size() ? models.get(values.size()) : null);
            ItemNames.declare(query, aliases, item.alias(), value);
            if (!item.hidden()) {
                values.add(value);
            }
        }
        scope.results.putAll(aliases);
        List<Statement.Item> shown = ItemNames.shown(query, select);
        List<String> names = ItemNames.of(shown);
        List<String> paths = shown.stream()
                .map(item -> item.value() instanceof Node.Path path ? path.dotted() : "")
                .toList();
        if (select.items().isEmpty()) {
            Variable root = scope.declared.get(0);
            values.addAll(root.derived != null ? root.fields.values() : List.of(query.paths.valueOf(root)));
            names = root.derived != null
                    ? List.copyOf(root.fields.keySet())
                    : List.of(Objects.requireNonNullElse(root.name, "this"));
            paths = names;
        }
        return new Result(finish(select, values, labelled), values, names, paths);
    }

    private Result sorted(Statement.Compound compound, @Nullable Value model, boolean labelled) {
        Variable source = source(compound, model);
        List<Value> values = List.copyOf(source.fields.values());
        List<String> names = List.copyOf(source.fields.keySet());
        return new Result(finish(selectingAll(compound), values, labelled), values, names, names);
    }

    /** The select that is left of a set operation once that is its source. */
    static Statement.Select selectingAll(Statement.Compound compound) {
        return new Statement.Select(compound.at(), false, List.of(), List.of(), null, List.of(), null, compound.tail());
    }

    private SqlQuery finish(Statement.Select select, List<Value> values, boolean labelled) {
        Clauses clauses = new Clauses(query, select, values);
        select.tail().orderBy().forEach(clauses::sort);
        List<Expr> columns = new Value.Tuple(values).columns();
        Outline outline =
                new Outline(query, columns, Rows.of(query.scope.variables).and(clauses.where)).with(clauses);
        outline.distinct = select.distinct();
        outline.labelled = labelled;
        outline.limit = rowCount(select.tail().limit());
        outline.offset = rowCount(select.tail().offset());
        return outline.toSql(null);
    }

    private @Nullable Expr rowCount(@Nullable Node count) {
        return count == null
                ? null
                : query.expressions
                        .value(count, query.scalar(Expr.TRUE, Long.class))
                        .columns()
                        .get(0);
    }

    private Result compound(
            Statement.Compound compound, @Nullable Scope outer, @Nullable Value model, boolean labelled) {
        List<SqlQuery> operands = new ArrayList<>();
        Result first = translate(compound.operands().get(0), outer, model, labelled);
        operands.add(first.sql());
        List<Value> values = new ArrayList<>(first.values());
        for (Statement.Query operand :
                compound.operands().subList(1, compound.operands().size())) {
            Result result = translate(operand, outer, first.row(), false);
            Node place = new Node.Subquery(
                    operand instanceof Statement.Select select ? select.at() : compound.at(), operand);
            if (result.values().size() != values.size()) {
                throw query.error(
                        place.at(),
                        "This query selects " + result.values().size() + " items, but the first of the "
                                + compound.operator().toUpperCase(Locale.ROOT) + " selects " + values.size() + ".");
            }
            for (int i = 0; i < values.size(); i++) {
                query.expressions.check(place, values.get(i), result.values().get(i));
                values.set(
                        i,
                        Expressions.common(
                                List.of(values.get(i), result.values().get(i))));
            }
            operands.add(result.sql());
        }
        if (query.syntax.has(QuerySyntax.Trait.UNTYPED_NULL_IS_TEXT)) {
            operands.replaceAll(operand -> withTypedNulls(operand, new Value.Tuple(values).scalars()));
        }
        return new Result(
                new SqlQuery.Compound(compound.operator(), operands, SqlQuery.Tail.NONE),
                values,
                first.names(),
                first.paths());
    }

    /** Gives each selected null the type that another query of the set operation has in its place. */
    private static SqlQuery withTypedNulls(SqlQuery operand, List<Value.Scalar> columns) {
        if (operand instanceof SqlQuery.Compound compound) {
            return new SqlQuery.Compound(
                    compound.operator(),
                    compound.operands().stream()
                            .map(each -> withTypedNulls(each, columns))
                            .toList(),
                    compound.tail());
        }
        SqlQuery.Select select = (SqlQuery.Select) operand;
        List<SqlQuery.Item> items = new ArrayList<>(select.items());
        for (int i = 0; i < items.size(); i++) {
            SqlQuery.Item item = items.get(i);
            Codec codec = columns.get(i).codec();
            Family family = Family.stored(codec);
            if (item.value().equals(new Expr.Literal(null)) && family != Family.OTHER && family != Family.TEXT) {
                items.set(
                        i,
                        new SqlQuery.Item(
                                new Expr.Cast(
                                        item.value(), requireNonNull(codec).sqlType()),
                                item.alias()));
            }
        }
        return new SqlQuery.Select(
                select.distinct(),
                items,
                select.from(),
                select.where(),
                select.groupBy(),
                select.having(),
                select.tail());
    }
}
