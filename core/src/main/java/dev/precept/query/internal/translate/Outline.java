package dev.precept.query.internal.translate;

import dev.precept.sql.Identifier;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import dev.precept.sql.internal.RowLock;
import dev.precept.sql.internal.SqlQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts of one SQL select, which it puts together in the simplest form that gives the rows wanted. */
final class Outline {

    private static final String REPEAT = "repeat_";

    private final Translation query;
    private final List<Expr> columns;
    private final Rows rows;
    boolean distinct;
    boolean grouped;
    List<Expr> groupBy = List.of();
    Expr having = Expr.TRUE;
    List<Ordering> order = List.of();

    /** If there are any, only the first of the rows that agree in these columns is kept. */
    List<Expr> oncePer = List.of();

    /** Whether the rows come last to first. Which of several repeats is kept stays as it is. */
    boolean backward;

    /** Makes a condition from the columns of the order. */
    @Nullable
    Function<List<Expr>, Expr> seek;

    @Nullable
    Expr limit;

    @Nullable
    Expr offset;

    /** Whether each column needs its {@linkplain #label label}. */
    boolean labelled;

    Outline(Translation query, List<Expr> columns, Rows rows) {
        this.query = query;
        this.columns = columns;
        this.rows = rows;
    }

    Outline with(Clauses clauses) {
        grouped = clauses.isGrouped();
        groupBy = clauses.groupBy();
        having = clauses.having;
        order = clauses.order;
        return this;
    }

    static String label(int index) {
        return "c" + (index + 1) + "_";
    }

    static List<Expr> labels(String alias, int count) {
        return IntStream.range(0, count)
                .<Expr>mapToObj(i -> new Expr.ColumnRef(alias, Identifier.of(label(i))))
                .toList();
    }

    /** Whether each row of the result is one row of the tables, as a lock needs it. */
    boolean isPlain() {
        return !distinct && !grouped && oncePer.isEmpty() && !query.scope.windows;
    }

    SqlQuery.Select toSql(@Nullable RowLock lock) {
        List<Expr> keys = order.stream().map(key -> key.value().sql()).toList();
        if (distinct && oncePer.isEmpty() && !columns.containsAll(keys)) {
            // DISTINCT cannot sort by what it does not select.
            oncePer = columns;
        }
        if (!oncePer.isEmpty() || (seek != null && !isPlain())) {
            return nested(keys);
        }
        Expr where = Expr.and(rows.where(), seek == null ? Expr.TRUE : seek.apply(keys));
        List<Expr> sorted = keys.stream()
                .map(key -> distinct || grouped ? reference(key, columns) : key)
                .toList();
        List<Expr> groups = groupBy.stream().map(key -> reference(key, columns)).toList();
        boolean labels = labelled || !sorted.equals(keys) || !groups.equals(groupBy);
        return new SqlQuery.Select(
                distinct, items(columns, labels), rows.from(), where, groups, having, tail(sorted, lock));
    }

    private SqlQuery.Select nested(List<Expr> keys) {
        List<Expr> inner = Stream.concat(columns.stream(), keys.stream().filter(key -> !columns.contains(key)))
                .toList();
        List<SqlQuery.Item> items = new ArrayList<>(items(inner, true));
        String alias = query.aliases.next();
        List<Expr> outer = labels(alias, inner.size());
        List<Expr> outerKeys =
                keys.stream().map(key -> outer.get(inner.indexOf(key))).toList();
        Expr where = seek == null ? Expr.TRUE : seek.apply(outerKeys);
        if (!oncePer.isEmpty()) {
            List<Expr> partition = oncePer.stream()
                    .filter(column -> !(column instanceof Expr.Literal))
                    .toList();
            items.add(new SqlQuery.Item(
                    new Expr.Over(Expr.template("row_number()"), partition, sortKeys(keys, false)), REPEAT));
            where = Expr.and(Expr.equal(new Expr.ColumnRef(alias, Identifier.of(REPEAT)), new Expr.Literal(1)), where);
        }
        SqlQuery.Select source = new SqlQuery.Select(
                distinct && oncePer.isEmpty(),
                items,
                rows.from(),
                rows.where(),
                groupBy.stream().map(key -> reference(key, inner)).toList(),
                having,
                SqlQuery.Tail.NONE);
        return new SqlQuery.Select(
                false,
                items(outer.subList(0, columns.size()), labelled),
                new From.Derived(source, alias),
                where,
                List.of(),
                Expr.TRUE,
                tail(outerKeys, null));
    }

    /** A database does not know that two parameters are the same, so a selected expression with one goes by its label. */
    private Expr reference(Expr key, List<Expr> selected) {
        int index = key instanceof Expr.ColumnRef ? -1 : selected.indexOf(key);
        boolean bound = index >= 0
                && !query.render(SqlQuery.Select.of(List.of(key), null, Expr.TRUE))
                        .slots()
                        .isEmpty();
        return bound ? new Expr.ColumnRef(null, Identifier.of(label(index))) : key;
    }

    private static List<SqlQuery.Item> items(List<Expr> values, boolean labels) {
        return IntStream.range(0, values.size())
                .mapToObj(i -> new SqlQuery.Item(values.get(i), labels ? label(i) : null))
                .toList();
    }

    private SqlQuery.Tail tail(List<Expr> keys, @Nullable RowLock lock) {
        return new SqlQuery.Tail(sortKeys(keys, backward), limit, offset, lock);
    }

    private List<SqlQuery.SortKey> sortKeys(List<Expr> keys, boolean reversed) {
        return IntStream.range(0, keys.size())
                .mapToObj(i -> (reversed ? order.get(i).reversed() : order.get(i)).by(keys.get(i)))
                .toList();
    }
}
