package dev.precept.query.internal.translate;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.query.internal.plan.Slot;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.sql.internal.SqlQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** One column of a query's order, with the name that it has in a keyset. */
record Ordering(String name, Value.Scalar value, boolean descending, SqlQuery.Nulls nulls) {

    /** An ordering for each column of a value. */
    static List<Ordering> of(String name, Value sorted, boolean descending, SqlQuery.Nulls nulls) {
        Value value = Value.withoutId(sorted);
        List<Value.Scalar> columns = value.scalars();
        List<Attribute.Leaf> leaves = value instanceof Value.Entity entity
                ? entity.model().id().leaves()
                : value instanceof Value.Embedded embedded
                        ? Attribute.leavesOf(List.of(embedded.attribute()))
                        : List.of();
        List<String> parts = new ArrayList<>();
        for (Attribute.Leaf leaf : leaves) {
            String path = value instanceof Value.Entity
                    ? leaf.site().path()
                    : leaf.site().name();
            leaf.columns().forEach(column -> parts.add(leaf.columns().size() == 1 ? path : path + "." + column.name()));
        }
        return IntStream.range(0, columns.size())
                .mapToObj(i -> {
                    String part = i < parts.size() ? parts.get(i) : "";
                    return new Ordering(
                            name.isEmpty() || part.isEmpty() ? name + part : name + "." + part,
                            columns.get(i),
                            descending,
                            nulls);
                })
                .toList();
    }

    SqlQuery.SortKey by(Expr column) {
        return new SqlQuery.SortKey(column, descending, nulls);
    }

    Ordering reversed() {
        return new Ordering(
                name,
                value,
                !descending,
                nulls == SqlQuery.Nulls.DEFAULT
                        ? nulls
                        : nulls == SqlQuery.Nulls.FIRST ? SqlQuery.Nulls.LAST : SqlQuery.Nulls.FIRST);
    }

    /**
     * Holds for the rows that come after a keyset.
     *
     * @param columns the column of each ordering
     * @param nullKeys the names of the keyset's values that are null
     */
    static Expr after(List<Ordering> order, List<Expr> columns, Set<String> nullKeys, QuerySyntax syntax) {
        List<Expr> alternatives = new ArrayList<>();
        List<Expr> ties = new ArrayList<>();
        Expr bound = Expr.TRUE;
        for (int i = 0; i < order.size(); i++) {
            Ordering key = order.get(i);
            Expr column = columns.get(i);
            boolean nullsLast = key.nulls == SqlQuery.Nulls.DEFAULT
                    ? syntax.has(QuerySyntax.Trait.NULLS_SORT_HIGH) != key.descending
                    : key.nulls == SqlQuery.Nulls.LAST;
            if (nullKeys.contains(key.name)) {
                if (!nullsLast) {
                    alternatives.add(Expr.and(Expr.and(ties), new Expr.IsNull(column, true)));
                }
                ties.add(new Expr.IsNull(column, false));
            } else {
                Expr value = Placeholders.own(new Slot.Key(key.name), key.value.codec());
                String operator = key.descending ? "<" : ">";
                Expr beyond = new Expr.Binary(column, operator, value);
                boolean nullsFollow = nullsLast && key.value.nullable();
                alternatives.add(Expr.and(
                        Expr.and(ties),
                        nullsFollow ? Expr.or(List.of(beyond, new Expr.IsNull(column, false))) : beyond));
                ties.add(Expr.equal(column, value));
                // This follows from the rest, but only in this form does it give an index a place to start.
                bound = i == 0 && order.size() > 1 && !nullsFollow
                        ? new Expr.Binary(column, operator + "=", value)
                        : bound;
            }
        }
        return Expr.and(bound, Expr.or(alternatives));
    }
}
