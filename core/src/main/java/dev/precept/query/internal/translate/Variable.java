package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.CollectionSource;
import dev.precept.query.internal.plan.EntitySource;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One source of rows in a FROM clause, whether the query declares it or a path implies it. */
final class Variable {

    /** The variable that it is joined from, and the association that it follows. */
    @Nullable
    Variable parent;

    Attribute.@Nullable Leaf attribute;

    @Nullable
    String name;

    @Nullable
    EntitySource entity;

    @Nullable
    CollectionSource collection;

    From.@Nullable Derived derived;

    /** In a filter for a subclass, that class: the condition is only asked of its rows. */
    @Nullable
    EntityModel treatedAs;

    /** The items of a subquery, by name. */
    final Map<String, Value> fields = new LinkedHashMap<>();

    From.Kind kind = From.Kind.INNER;

    /** What ties it to its parent. */
    Expr link = Expr.TRUE;

    /** What {@code ON} adds. */
    Expr condition = Expr.TRUE;

    /** Whether it can have several rows for one row of the variables before it. */
    boolean multiplies;

    boolean fetched;

    /** Whether {@code TREAT} keeps it to a subclass. */
    boolean narrowed;

    /** Where the query declares it. */
    int at = QueryText.NOWHERE;

    @Nullable
    Node indexBy;

    /** What {@code indexBy} stands for, in a fetched collection. */
    @Nullable
    Value index;

    /** The lazy columns that a fetch path names. */
    final Set<Attribute.Site> eager = new HashSet<>();

    /** Joins that its own {@code ON} implies, which stand in parentheses with it. */
    final List<Variable> nested = new ArrayList<>();

    /** The variables that its {@code ON} mentions. */
    final Set<Variable> mentions = new HashSet<>();

    /** The clauses other than {@code FROM} that mention it. */
    final Set<Scope.Clause> usedIn = EnumSet.noneOf(Scope.Clause.class);

    /** The columns that expressions read. */
    final Set<Expr> read = new LinkedHashSet<>();

    /** Whether it is this variable, or is joined from it by any number of steps. */
    boolean isUnder(Variable ancestor) {
        return this == ancestor || (parent != null && parent.isUnder(ancestor));
    }

    boolean isOuter() {
        return kind == From.Kind.LEFT;
    }

    /** What keeps out rows that are not the entity's. Every source of every query passes here. */
    Expr restriction() {
        return collection != null ? collection.restriction() : entity != null ? entity.restriction() : Expr.TRUE;
    }

    /** Its tables. Only those that have been asked for a column so far are joined. */
    From from() {
        List<Expr> conditions = nested.stream()
                .map(inner -> Expr.and(inner.link, inner.restriction()))
                .toList();
        From from = derived != null
                ? derived
                : collection != null
                        ? collection.from()
                        : requireNonNull(entity).from();
        for (int i = 0; i < nested.size(); i++) {
            from = new From.Joined(from, From.Kind.LEFT, nested.get(i).from(), conditions.get(i));
        }
        return from;
    }

    Value.Entity asEntity() {
        EntitySource source = requireNonNull(entity);
        return new Value.Entity(
                treatedAs != null ? treatedAs : source.entity(), source.id(), this, this, false, Expr.TRUE);
    }

    /** Whether it has a field of this name that a path may start with. */
    boolean has(String field) {
        return fields.containsKey(field)
                || (entity != null && asEntity().model().attribute(field) != null);
    }
}
