package dev.precept.query.internal.translate;

import dev.precept.sql.internal.Expr;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The variables and aliases of one select, and the clause of it that is being translated. */
final class Scope {

    enum Clause {
        FROM,
        SELECT,
        SET,
        WHERE,
        GROUP,
        HAVING,
        ORDER
    }

    /** A value in the rows of a variable. */
    record Part(Value value, Variable holder) {}

    final @Nullable Scope outer;

    /** In the order in which they are joined. */
    final List<Variable> variables = new ArrayList<>();

    /** Those that the query declares. */
    final List<Variable> declared = new ArrayList<>();

    /** The variables that have no rows of their own: joined embeddables and keys of maps. */
    final Map<String, Part> parts = new HashMap<>();

    /** The selected items by their aliases. */
    final Map<String, Value> results = new LinkedHashMap<>();

    /** The joins of single entities, by their conditions' left sides, so that a path is joined once. */
    final Map<Object, Variable> joined = new HashMap<>();

    /** The columns and expressions of {@code GROUP BY}. */
    final Set<Expr> groups = new HashSet<>();

    Clause clause = Clause.FROM;

    /** The variable whose {@code ON} is being translated. */
    @Nullable
    Variable joining;

    /** The variable from which added sort keys start, if that is not the first. */
    @Nullable
    Variable subject;

    boolean aggregates;
    boolean windows;
    boolean insideAggregate;

    /** Grows with each mention of one of its variables. */
    int mentions;

    Scope(@Nullable Scope outer) {
        this.outer = outer;
    }

    @Nullable
    Variable named(String name) {
        return declared.stream()
                .filter(variable -> name.equals(variable.name))
                .findFirst()
                .orElse(null);
    }

    /** The variables that an item's alias may stand for. */
    List<Variable> behindItems() {
        return variables.stream()
                .filter(variable -> variable.usedIn.contains(Clause.SELECT))
                .toList();
    }

    /** Notes a mention, which decides whether a join can be left out of a statement. */
    Variable use(Variable variable) {
        mentions++;
        if (joining != null) {
            joining.mentions.add(variable);
        } else if (clause != Clause.FROM) {
            variable.usedIn.add(clause);
        }
        return variable;
    }
}
