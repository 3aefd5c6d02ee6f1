package dev.precept.sql.internal;

import dev.precept.sql.Identifier;
import dev.precept.sql.SqlType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An SQL expression. The renderer adds the parentheses that the tree implies. */
public sealed interface Expr {

    Expr TRUE = new Binary(new Literal(1), "=", new Literal(1));
    Expr FALSE = new Binary(new Literal(1), "=", new Literal(0));

    record ColumnRef(@Nullable String alias, Identifier name) implements Expr {}

    /** A {@code ?}. The renderer lists the slots in order; what a slot means is up to whoever binds it. */
    record Param(Object slot) implements Expr {}

    /** A constant of the mapping or of a query's text: null, a boolean, a number or a string. */
    record Literal(@Nullable Object value) implements Expr {}

    /** SQL with {@code {0}}, {@code {1}} and so on for the arguments, each of which may stand any number of times. */
    record Template(String pattern, List<Expr> arguments) implements Expr {}

    record Binary(Expr left, String operator, Expr right) implements Expr {}

    /** Any number of terms in one node, so that a long condition makes no deep tree. */
    record Junction(boolean conjunction, List<Expr> terms) implements Expr {}

    /** Operands with operators of one precedence between them, again in one node however many there are. */
    record Chain(List<Expr> operands, List<String> operators) implements Expr {}

    /** A window function. */
    record Over(Expr function, List<Expr> partition, List<SqlQuery.SortKey> order) implements Expr {}

    /** Text that only an execution knows, such as the test against a list. See {@link RenderedSql.Gap}. */
    record Gap(Object slot) implements Expr {}

    record Not(Expr operand) implements Expr {}

    record IsNull(Expr operand, boolean negated) implements Expr {}

    record In(Expr operand, List<Expr> values) implements Expr {}

    record Row(List<Expr> parts) implements Expr {}

    record Subquery(SqlQuery query) implements Expr {}

    record Exists(SqlQuery query) implements Expr {}

    record Case(List<When> branches, @Nullable Expr otherwise) implements Expr {}

    record When(Expr condition, Expr result) {}

    record Cast(Expr operand, SqlType type) implements Expr {}

    static Expr template(String pattern, Expr... arguments) {
        return new Template(pattern, List.of(arguments));
    }

    static Expr equal(Expr left, Expr right) {
        return new Binary(left, "=", right);
    }

    /** Compares two lists of columns pair by pair. */
    static Expr equal(List<Expr> left, List<Expr> right) {
        List<Expr> pairs = new ArrayList<>();
        for (int i = 0; i < left.size(); i++) {
            pairs.add(equal(left.get(i), right.get(i)));
        }
        return and(pairs);
    }

    static Expr and(Expr... terms) {
        return and(List.of(terms));
    }

    /** Joins the terms, leaving out each that is {@link #TRUE}. */
    static Expr and(List<Expr> terms) {
        List<Expr> kept = terms.stream().filter(term -> term != TRUE).toList();
        if (kept.isEmpty()) {
            return TRUE;
        }
        return kept.size() == 1 ? kept.get(0) : new Junction(true, kept);
    }

    static Expr or(List<Expr> terms) {
        if (terms.isEmpty()) {
            return FALSE;
        }
        return terms.size() == 1 ? terms.get(0) : new Junction(false, terms);
    }

    /** The one part, or a row of several. */
    static Expr tuple(List<Expr> parts) {
        return parts.size() == 1 ? parts.get(0) : new Row(parts);
    }
}
