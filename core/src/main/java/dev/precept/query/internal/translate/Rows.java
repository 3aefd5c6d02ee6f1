package dev.precept.query.internal.translate;

import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import dev.precept.sql.internal.SqlQuery;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The FROM clause of one statement, with the conditions that belong to it.
 *
 * @param kept the variables that it joins
 */
record Rows(From from, Expr where, List<Variable> kept) {

    static Rows of(List<Variable> variables) {
        return of(variables, true, variable -> false);
    }

    /**
     * Joins the variables, except those that are dropped and those joined from them. Where such a join would have
     * removed rows, a test for existence does so.
     *
     * @param linked whether the first variable is tied to its parent, which then belongs to an outer query
     */
    static Rows of(List<Variable> variables, boolean linked, Predicate<Variable> dropped) {
        Variable first = variables.get(0);
        List<Expr> where =
                new ArrayList<>(List.of(linked ? first.link : Expr.TRUE, first.restriction(), first.condition));
        List<Variable> kept = new ArrayList<>(List.of(first));
        Set<Variable> gone = new HashSet<>();
        for (Variable variable : variables.subList(1, variables.size())) {
            if (!gone.contains(variable) && dropped.test(variable)) {
                List<Variable> branch = branch(variables, variable);
                gone.addAll(branch);
                if (!branch.stream().allMatch(Variable::isOuter)) {
                    Rows rows = of(branch, true, dropped);
                    where.add(new Expr.Exists(rows.select(new Expr.Literal(1))));
                }
            } else if (!gone.contains(variable)) {
                kept.add(variable);
            }
        }
        List<Expr> conditions = kept.stream()
                .map(variable -> Expr.and(variable.link, variable.restriction(), variable.condition))
                .toList();
        From from = first.from();
        for (int i = 1; i < kept.size(); i++) {
            Variable variable = kept.get(i);
            boolean cross = conditions.get(i) == Expr.TRUE && !variable.isOuter();
            from = new From.Joined(from, cross ? From.Kind.CROSS : variable.kind, variable.from(), conditions.get(i));
        }
        return new Rows(from, Expr.and(where), kept);
    }

    /** A variable and those joined from it. */
    static List<Variable> branch(List<Variable> variables, Variable start) {
        return variables.stream().filter(variable -> variable.isUnder(start)).toList();
    }

    /** Whether a branch and the rest of the query do not mention each other, so that it can be read apart. */
    static boolean isIndependent(List<Variable> variables, Variable start) {
        return start.parent != null
                && variables.stream()
                        .allMatch(variable -> variable.isUnder(start)
                                ? variable.usedIn.isEmpty()
                                        && variable.mentions.stream().allMatch(other -> other.isUnder(start))
                                : variable.mentions.stream().noneMatch(other -> other.isUnder(start)));
    }

    Rows and(Expr condition) {
        return new Rows(from, Expr.and(where, condition), kept);
    }

    /** Whether a row of the first variable can stand in several rows, other than because of this variable. */
    boolean multiplies(@Nullable Variable except) {
        return kept.stream().skip(1).anyMatch(variable -> variable.multiplies && variable != except);
    }

    SqlQuery.Select select(Expr column) {
        return SqlQuery.Select.of(List.of(column), from, where);
    }
}
