package dev.precept.query.internal.translate;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.query.SortKey;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.query.internal.syntax.Statement;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.SqlQuery;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Translates the clauses of one select that follow its items, in the current scope. */
final class Clauses {

    private final Translation query;
    private final Scope scope;
    private final List<Value> items;
    private final List<Value> groups = new ArrayList<>();
    final Expr where;
    final Expr having;
    final List<Ordering> order = new ArrayList<>();

    /** The items are what the numbers in {@code GROUP BY} and {@code ORDER BY} stand for. */
    Clauses(Translation query, Statement.Select select, List<Value> items) {
        this.query = query;
        this.scope = query.scope;
        this.items = items;
        scope.clause = Scope.Clause.WHERE;
        Expr ofRows = query.conditions.condition(select.where());
        scope.clause = Scope.Clause.GROUP;
        select.groupBy().forEach(node -> groups.add(key(node)));
        groups.forEach(group -> scope.groups.addAll(group.columns()));
        scope.clause = Scope.Clause.HAVING;
        Expr ofGroups = query.conditions.condition(select.having());
        // Without groups, HAVING tests each row. Doctrine's users on MySQL write it to test an item by its alias.
        boolean perRow = select.having() != null && !isGrouped();
        this.where = perRow ? Expr.and(ofRows, ofGroups) : ofRows;
        this.having = perRow ? Expr.TRUE : ofGroups;
        scope.variables.stream()
                .filter(variable -> perRow && variable.usedIn.contains(Scope.Clause.HAVING))
                .forEach(variable -> variable.usedIn.add(Scope.Clause.WHERE));
        scope.clause = Scope.Clause.ORDER;
    }

    boolean isGrouped() {
        return scope.aggregates || !groups.isEmpty();
    }

    List<Value> groups() {
        return groups;
    }

    void sort(Statement.SortKey key) {
        if (key.value() instanceof Node.Call call
                && call.name().equals("sort_key")
                && call.arguments().size() == 2
                && call.arguments().get(0) instanceof Node.Path path
                && call.arguments().get(1) instanceof Node.Literal ignoreCase) {
            // The builder's way to write a key that is to be resolved as an added one is.
            sort(path.dotted(), Boolean.TRUE.equals(ignoreCase.value()), key.descending(), key.nulls());
            return;
        }
        String name = key.value() instanceof Node.Path path && path.base() == null
                ? nameOf(path)
                : String.valueOf(order.size() + 1);
        add(Ordering.of(name, key(key.value()), key.descending(), key.nulls()));
    }

    void sort(SortKey key) {
        sort(
                key.path(),
                key.ignoreCase(),
                key.descending(),
                SqlQuery.Nulls.valueOf(key.nulls().name()));
    }

    private void sort(String dotted, boolean ignoreCase, boolean descending, SqlQuery.Nulls nulls) {
        Node.Path path = Node.Path.of(dotted);
        Value value = key(path);
        if (ignoreCase && value instanceof Value.Scalar text && Family.of(text.codec()) == Family.TEXT) {
            value = new Value.Scalar(query.syntax.call("lower", text.sql()), text.codec(), text.nullable());
        }
        add(Ordering.of(nameOf(path), value, descending, nulls));
    }

    /** Adds the keys that are not there yet. A constant sorts nothing, and SQL would take a number for a position. */
    void add(List<Ordering> keys) {
        Set<Expr> known = order.stream().map(key -> key.value().sql()).collect(Collectors.toCollection(HashSet::new));
        Set<String> names = order.stream().map(Ordering::name).collect(Collectors.toCollection(HashSet::new));
        for (Ordering key : keys) {
            if (!(key.value().sql() instanceof Expr.Literal)
                    && known.add(key.value().sql())) {
                boolean free = !key.name().isEmpty() && names.add(key.name());
                order.add(
                        free
                                ? key
                                : new Ordering(
                                        String.valueOf(order.size() + 1), key.value(), key.descending(), key.nulls()));
            }
        }
        int limit = query.environment.limits().maxDepth();
        if (order.size() > limit) {
            throw query.error(QueryText.NOWHERE, "The query has more than " + limit + " sort keys.");
        }
    }

    private String nameOf(Node.Path path) {
        Variable subject = scope.subject != null ? scope.subject : scope.declared.get(0);
        boolean own = path.names().get(0).text().equals(subject.name);
        return path.names().stream().skip(own ? 1 : 0).map(Name::text).collect(Collectors.joining("."));
    }

    private Value key(Node node) {
        if (node instanceof Node.Literal literal && literal.value() instanceof Integer position) {
            if (position < 1 || position > items.size()) {
                throw query.error(
                        node.at(), "There is no item " + position + ": the query selects " + items.size() + ".");
            }
            query.growth.add(query.growth.total(), items.get(position - 1), node.at());
            return items.get(position - 1);
        }
        Value item =
                node instanceof Node.Path path && path.names().size() > 1 ? scope.results.get(path.dotted()) : null;
        return item != null ? item : query.expressions.standalone(node, null);
    }

    /** Whether each group has one row of the variable. */
    boolean determines(Variable variable) {
        Set<Expr> grouped = new HashSet<>();
        for (Value group : groups) {
            grouped.addAll(group.columns());
            if (Value.withoutId(group) instanceof Value.Entity entity && query.joins.knownRowOf(entity) == variable) {
                return true;
            }
        }
        List<Expr> id = variable.entity == null ? List.of() : variable.entity.id();
        boolean byLink =
                variable.link instanceof Expr.Binary equal && !variable.multiplies && grouped.contains(equal.right());
        return byLink
                || (!id.isEmpty() && grouped.containsAll(id))
                || (!variable.multiplies && variable.parent != null && determines(variable.parent));
    }

    /** The columns to group by. Those that an id determines are listed too, since not every database sees that it does. */
    List<Expr> groupBy() {
        Set<Expr> columns = new LinkedHashSet<>();
        groups.forEach(group -> columns.addAll(group.columns()));
        if (!columns.isEmpty()) {
            Set<Expr> shown = new HashSet<>(new Value.Tuple(items).columns());
            order.forEach(key -> shown.add(key.value().sql()));
            for (Variable variable : scope.variables) {
                if (variable.entity != null && !variable.read.isEmpty() && determines(variable)) {
                    columns.addAll(variable.entity.id());
                    columns.addAll(variable.read);
                }
                if (variable.attribute instanceof Attribute.ToOne && determines(variable)) {
                    // A foreign key and the id that it is joined to stand for each other.
                    sidesOf(variable.link).filter(shown::contains).forEach(columns::add);
                }
            }
        }
        // A constant alone still makes one group, but SQL takes a bare one for a position.
        List<Expr> varying = columns.stream()
                .filter(column -> !(column instanceof Expr.Literal))
                .toList();
        return varying.isEmpty() && !columns.isEmpty() ? List.of(Expr.TRUE) : varying;
    }

    private static Stream<Expr> sidesOf(Expr link) {
        if (link instanceof Expr.Junction all) {
            return all.terms().stream().flatMap(Clauses::sidesOf);
        }
        return link instanceof Expr.Binary equal ? Stream.of(equal.left(), equal.right()) : Stream.empty();
    }
}
