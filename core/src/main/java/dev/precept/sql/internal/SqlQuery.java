package dev.precept.sql.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that gives rows. */
public sealed interface SqlQuery extends SqlStatement {

    record Select(
            boolean distinct,
            List<Item> items,
            @Nullable From from,
            Expr where,
            List<Expr> groupBy,
            Expr having,
            Tail tail)
            implements SqlQuery {

        public static Select of(List<Expr> columns, @Nullable From from, Expr where) {
            List<Item> items =
                    columns.stream().map(column -> new Item(column, null)).toList();
            return new Select(false, items, from, where, List.of(), Expr.TRUE, Tail.NONE);
        }

        public Select with(Tail newTail) {
            return new Select(distinct, items, from, where, groupBy, having, newTail);
        }
    }

    /** Queries joined by one operator, such as {@code union all}. */
    record Compound(String operator, List<SqlQuery> operands, Tail tail) implements SqlQuery {}

    record Item(Expr value, @Nullable String alias) {}

    /** The clauses that order, cut and lock a result. */
    record Tail(
            List<SortKey> orderBy,
            @Nullable Expr limit,
            @Nullable Expr offset,
            @Nullable RowLock lock) {
        public static final Tail NONE = new Tail(List.of(), null, null, null);
    }

    record SortKey(Expr value, boolean descending, Nulls nulls) {}

    enum Nulls {
        DEFAULT,
        FIRST,
        LAST
    }
}
