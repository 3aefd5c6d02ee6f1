package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.sql.internal.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes a comparison with {@code all} or {@code any} rows of a subquery for a database that has neither word. */
final class Quantifiers {
    private static final Map<String, String> OPPOSITES =
            Map.of("<", ">=", "<=", ">", ">", "<=", ">=", "<", "=", "<>", "<>", "=");

    private Quantifiers() {}

    /** Whether it is a test of membership, which alone also works on several columns. */
    static boolean isMembership(String operator) {
        return Set.of("in", "= any", "<> all").contains(operator);
    }

    static Expr emulate(Expr value, String operator, Expr rows) {
        if (isMembership(operator)) {
            return new Expr.Binary(value, operator.equals("<> all") ? "not in" : "in", rows);
        }
        String comparison = operator.substring(0, operator.indexOf(' '));
        return operator.endsWith("all")
                ? all(value, comparison, rows)
                : new Expr.Not(all(value, requireNonNull(OPPOSITES.get(comparison)), rows));
    }

    /** True for no rows, false if an extreme fails, and otherwise unknown if a row is null. The value stays outside, since it may be an aggregate. */
    private static Expr all(Expr value, String comparison, Expr rows) {
        List<Expr> terms = new ArrayList<>();
        for (String extreme : comparison.equals("=")
                ? List.of("min(v)", "max(v)")
                : List.of(comparison.startsWith("<") ? "min(v)" : "max(v)")) {
            terms.add(new Expr.Binary(value, comparison, over(rows, extreme)));
        }
        terms.add(over(rows, "case when count(v) = count(*) then true end"));
        return Expr.or(List.of(new Expr.Not(Expr.template("exists {0}", rows)), Expr.and(terms)));
    }

    private static Expr over(Expr rows, String aggregate) {
        return Expr.template("(with precept_rows (v) as {0} select " + aggregate + " from precept_rows)", rows);
    }
}
