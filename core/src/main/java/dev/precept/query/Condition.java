package dev.precept.query;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A condition for a {@link QueryBuilder}, made by an {@link Expression}. It carries its values and belongs to no query,
 * so it can be kept in a constant and combined with others. Immutable.
 */
public final class Condition {

    /** Holds for every row. */
    public static final Condition ALWAYS = new Condition(out -> out.append("1 = 1"));

    /** Holds for no row. */
    public static final Condition NEVER = new Condition(out -> out.append("1 = 0"));

    private final Consumer<QueryWriter> writer;
    private final String operator;
    private final List<Condition> terms;

    Condition(Consumer<QueryWriter> writer) {
        this.writer = writer;
        this.operator = "";
        this.terms = List.of();
    }

    private Condition(String operator, List<Condition> terms) {
        this.writer = out -> out.append("(").list(operator, flattened()).append(")");
        this.operator = operator;
        this.terms = terms;
    }

    /** A condition in the query language, as {@link Expression#of} takes it. */
    public static Condition of(String text, @Nullable Object... arguments) {
        return new Condition(Expression.of(text, arguments)::write);
    }

    /** Holds where all of these do, and so everywhere if there are none. */
    public static Condition allOf(Collection<Condition> conditions) {
        return junction(" and ", ALWAYS, conditions);
    }

    /** Holds where one of these does, and so nowhere if there are none. */
    public static Condition anyOf(Collection<Condition> conditions) {
        return junction(" or ", NEVER, conditions);
    }

    /** Holds where a subquery has a row. The subquery can use the variables of the query around it. */
    public static Condition exists(QueryBuilder subquery) {
        return new Condition(out -> out.append("exists (").nest(subquery::write).append(")"));
    }

    /** Holds where both do. */
    public Condition and(Condition other) {
        return allOf(List.of(this, other));
    }

    /** Holds where either does. */
    public Condition or(Condition other) {
        return anyOf(List.of(this, other));
    }

    /** Holds where this one is false. As in SQL, neither holds where this one is unknown because of a null. */
    public Condition not() {
        return new Condition(out -> out.append("not (").nest(writer).append(")"));
    }

    void write(QueryWriter out) {
        writer.accept(out);
    }

    private static Condition junction(String operator, Condition neutral, Collection<Condition> conditions) {
        List<Condition> terms =
                conditions.stream().filter(term -> term != neutral).toList();
        return terms.isEmpty() ? neutral : terms.size() == 1 ? terms.get(0) : new Condition(operator, terms);
    }

    /** A loop that adds one term at a time makes a chain as deep as it is long, so this does not recurse. */
    private List<Consumer<QueryWriter>> flattened() {
        List<Consumer<QueryWriter>> flat = new ArrayList<>();
        Deque<Condition> open = new ArrayDeque<>(List.of(this));
        while (!open.isEmpty()) {
            Condition term = open.pop();
            if (term.operator.equals(operator)) {
                term.terms.forEach(open::push);
            } else {
                flat.add(term.writer);
            }
        }
        Collections.reverse(flat);
        return flat;
    }
}
