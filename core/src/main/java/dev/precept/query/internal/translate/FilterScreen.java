package dev.precept.query.internal.translate;

import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.QueryException;
import dev.precept.query.internal.plan.Aliases;
import dev.precept.query.internal.plan.EntitySource;
import dev.precept.query.internal.plan.Request;
import dev.precept.query.internal.plan.Screen;
import dev.precept.sql.Identifier;
import dev.precept.sql.internal.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Translates the conditions of filters for the entities of one statement.
 *
 * @param columnsRead collects the columns that they read
 */
record FilterScreen(Environment environment, List<Filters.Rule> rules, Set<Identifier> columnsRead) implements Screen {

    @Override
    public boolean hides(EntityModel entity, Way way) {
        return rules.stream().anyMatch(rule -> way.obeys(rule.references()) && rule.concerns(entity));
    }

    @Override
    public boolean spares(EntityModel entity, Way way) {
        return rules.stream().anyMatch(rule -> !way.obeys(rule.references()) && rule.concerns(entity));
    }

    @Override
    public Expr condition(EntitySource source, Way way) {
        List<Expr> terms = new ArrayList<>();
        for (Filters.Rule rule : rules) {
            for (EntityModel top : way.obeys(rule.references()) ? rule.tops() : List.<EntityModel>of()) {
                List<EntityModel> others = source.classes().stream()
                        .filter(member -> !member.isA(top))
                        .toList();
                if (others.size() < source.classes().size()) {
                    Expr met = condition(rule, source, source.entity().isA(top) ? source.entity() : top);
                    terms.add(others.isEmpty() ? met : Expr.or(List.of(source.hasClassIn(others), met)));
                }
            }
        }
        return Expr.and(terms);
    }

    /** The joins that its paths imply go into a subquery, so that the result can stand wherever the entity does. */
    private Expr condition(Filters.Rule rule, EntitySource source, EntityModel entity) {
        Aliases scratch = new Aliases();
        List<Variable> trial = translate(rule, EntitySource.of(source.entity(), scratch), entity)
                .variables();
        List<Variable> joins = trial.subList(1, trial.size());
        boolean direct = joins.isEmpty()
                || (!joins.get(0).isOuter() && joins.stream().allMatch(join -> join.isUnder(joins.get(0))));
        // Outer joins need a row to start from, so the subquery then reads the entity's own once more.
        EntitySource row = direct
                ? source
                : EntitySource.of(source.entity(), source.aliases().unfiltered());
        Translated translated = translate(rule, row, entity);
        if (joins.isEmpty()) {
            return translated.condition();
        }
        List<Variable> variables = translated.variables();
        Rows rows = Rows.of(variables.subList(direct ? 1 : 0, variables.size()))
                .and(direct ? Expr.TRUE : Expr.equal(row.id(), source.id()))
                .and(translated.condition());
        return new Expr.Exists(rows.select(new Expr.Literal(1)));
    }

    private record Translated(Expr condition, List<Variable> variables) {}

    private Translated translate(Filters.Rule rule, EntitySource source, EntityModel entity) {
        Translation query = new Translation(
                environment,
                Request.plain(new Request.Source(rule.text().text(), null), Object.class),
                source.aliases().unfiltered(),
                List.of());
        Variable self = new Variable();
        self.name = "this";
        self.entity = source;
        self.treatedAs = entity;
        query.scope.declared.add(query.joins.add(self));
        query.scope.clause = Scope.Clause.WHERE;
        try {
            Expr condition = query.conditions.condition(rule.condition());
            columnsRead.addAll(query.paths.columnsRead);
            return new Translated(condition, query.scope.variables);
        } catch (QueryException e) {
            throw new QueryException(
                    "In " + rule.filter() + ", for " + entity + ": " + e.getMessage(), e.line(), e.column());
        }
    }
}
