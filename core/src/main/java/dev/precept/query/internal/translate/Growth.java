package dev.precept.query.internal.translate;

import dev.precept.query.QueryLimits;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import dev.precept.sql.internal.SqlQuery;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the SQL of one query. An alias, a sort key or a function's template may repeat an expression, so that nesting
 * them multiplies its size. Each part is measured once however often it stands, before anything walks all the repeats.
 */
final class Growth {

    /** The characters that a part is taken to need. */
    private static final int PART = 8;

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\d+)}");

    private final Translation query;
    private final IdentityHashMap<Expr, Long> sizes = new IdentityHashMap<>();
    private long total;

    Growth(Translation query) {
        this.query = query;
    }

    /** The size of all expressions so far. */
    long total() {
        return total;
    }

    /** Counts a value, in place of the parts of it that were counted since the total was {@code before}. */
    void add(long before, Value value, int at) {
        if (value instanceof Value.Embedded) {
            // Asking for its columns would count as reading them.
            return;
        }
        total = Math.max(total, before + of(value.columns()));
        if (total > (long) PART * Math.max(query.environment.limits().maxLength(), QueryLimits.DEFAULT.maxLength())) {
            throw query.error(
                    at,
                    "The SQL would be too long, because nested functions or aliases repeat their parts. Flatten the query.");
        }
    }

    private long of(List<Expr> parts) {
        long size = 0;
        for (Expr part : parts) {
            size += of(part);
        }
        return size;
    }

    private long of(@Nullable Expr part) {
        if (part instanceof Expr.Literal literal && literal.value() instanceof String text) {
            return text.length() + 2L;
        }
        Long size = part == null ? Long.valueOf(0) : sizes.get(part);
        if (size == null) {
            size = PART + inside(part);
            sizes.put(part, size);
        }
        return size;
    }

    private long inside(@Nullable Expr part) {
        if (part instanceof Expr.Template template) {
            return PLACEHOLDER
                    .matcher(template.pattern())
                    .results()
                    .mapToLong(found -> of(template.arguments().get(Integer.parseInt(found.group(1)))))
                    .sum();
        } else if (part instanceof Expr.Binary binary) {
            return of(binary.left()) + of(binary.right());
        } else if (part instanceof Expr.Junction junction) {
            return of(junction.terms());
        } else if (part instanceof Expr.Chain chain) {
            return of(chain.operands());
        } else if (part instanceof Expr.Over over) {
            return of(over.function()) + of(over.partition()) + ofOrder(over.order());
        } else if (part instanceof Expr.Not not) {
            return of(not.operand());
        } else if (part instanceof Expr.IsNull test) {
            return of(test.operand());
        } else if (part instanceof Expr.In in) {
            return of(in.operand()) + of(in.values());
        } else if (part instanceof Expr.Row row) {
            return of(row.parts());
        } else if (part instanceof Expr.Case choice) {
            return of(choice.otherwise())
                    + choice.branches().stream()
                            .mapToLong(branch -> of(branch.condition()) + of(branch.result()))
                            .sum();
        } else if (part instanceof Expr.Cast cast) {
            return of(cast.operand());
        } else if (part instanceof Expr.Exists exists) {
            return of(exists.query());
        }
        return part instanceof Expr.Subquery subquery ? of(subquery.query()) : 0;
    }

    private long of(SqlQuery sql) {
        if (sql instanceof SqlQuery.Compound compound) {
            return compound.operands().stream().mapToLong(this::of).sum();
        }
        SqlQuery.Select select = (SqlQuery.Select) sql;
        return of(select.items().stream().map(SqlQuery.Item::value).toList())
                + of(select.from())
                + of(select.where())
                + of(select.groupBy())
                + of(select.having())
                + ofOrder(select.tail().orderBy());
    }

    private long of(@Nullable From from) {
        if (from instanceof From.Joined join) {
            return of(join.left()) + of(join.right()) + of(join.on());
        }
        return from instanceof From.Derived derived ? of(derived.query()) : 0;
    }

    /** Where a database cannot place nulls, a second key does so. */
    private long ofOrder(List<SqlQuery.SortKey> keys) {
        return keys.stream()
                .mapToLong(key -> of(key.value()) * (key.nulls() == SqlQuery.Nulls.DEFAULT ? 1 : 2))
                .sum();
    }
}
