package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.CollectionSource;
import dev.precept.query.internal.plan.EntitySource;
import dev.precept.query.internal.plan.Screen;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.query.internal.syntax.Statement;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the variables of a FROM clause: those that the query declares, and those that its paths imply. */
final class Joins {

    private final Translation query;

    Joins(Translation query) {
        this.query = query;
    }

    void declare(Statement.Source source) {
        Scope scope = query.scope;
        boolean first = scope.declared.isEmpty();
        Variable variable = target(source, first);
        if (variable == null) {
            return;
        }
        variable.at = source.target().at();
        variable.fetched = source.fetch();
        variable.indexBy = source.indexBy();
        Node on = source.on();
        if (source.fetch() && variable.attribute == null) {
            throw query.error(variable.at, "Only an association can be fetched. Leave FETCH out.");
        }
        boolean left = source.join() == Statement.Join.LEFT
                || (source.join() == Statement.Join.LISTED && variable.parent != null && !first);
        variable.kind = left ? From.Kind.LEFT : From.Kind.INNER;
        Name alias = source.alias();
        variable.name = alias == null ? null : unused(alias);
        scope.declared.add(variable);
        if (on != null) {
            scope.joining = variable;
            variable.condition = query.conditions.condition(on);
            scope.joining = null;
        }
        add(variable);
    }

    private String unused(Name alias) {
        if (query.scope.named(alias.text()) != null || query.scope.parts.containsKey(alias.text())) {
            throw query.error(
                    alias.at(), "The variable \"" + alias.text() + "\" is declared twice. Give this one another name.");
        }
        return alias.text();
    }

    /** Gives a name to a value that is in the rows already. */
    private void declarePart(Statement.Source source, Value value, @Nullable Variable holder) {
        if (source.on() != null || source.indexBy() != null || holder == null) {
            throw query.error(
                    source.target().at(),
                    "This has no rows of its own, so it takes neither ON nor INDEX BY. Use WHERE.");
        }
        if (source.alias() != null) {
            query.scope.parts.put(unused(source.alias()), new Scope.Part(value, holder));
        }
    }

    /** Null for a source that adds no rows. */
    private @Nullable Variable target(Statement.Source source, boolean first) {
        Node target = source.target();
        if (target instanceof Node.Subquery subquery) {
            return query.subqueries.derived(subquery.query());
        }
        if (!first
                && !source.fetch()
                && target instanceof Node.Call call
                && call.name().equals("key")
                && call.arguments().size() == 1) {
            Variable map =
                    query.entityFunctions.joinedCollection(call.arguments().get(0));
            declarePart(source, query.entityFunctions.keyOf(map, call.at()), map);
            return null;
        }
        Node operand = target instanceof Node.Treat treat ? treat.operand() : target;
        if (!(operand instanceof Node.Path path)) {
            throw query.error(target.at(), "Expected an entity, an association or a subquery.");
        }
        boolean named = path.base() == null && query.paths.findEntity(path.dotted()) != null;
        if (target == path && (named || !query.paths.resolves(path))) {
            if (!named && path.names().size() == 2 && !query.scope.declared.isEmpty()) {
                throw query.paths.unknown(path);
            }
            return ofEntity(query.paths.entity(new Name(path.at(), path.dotted())), true);
        }
        boolean optional = path.optional() || (!first && source.join() != Statement.Join.INNER);
        Paths.Member member = query.paths.member(new Node.Path(path.at(), path.base(), path.names(), optional));
        if (!first && target == path && member != null && member.attribute() instanceof Attribute.Embedded) {
            declarePart(source, query.paths.valueOf(member, path.at(), optional), member.origin());
            return null;
        }
        if (member == null || !(member.attribute() instanceof Attribute.Association association)) {
            throw query.error(
                    path.at(),
                    (member == null ? "This" : member.attribute().site())
                            + " is not an association, so it cannot be joined.");
        }
        EntityModel entity = targetOf(association);
        if (target instanceof Node.Treat treat) {
            if (entity == null) {
                throw query.error(target.at(), "Only entities can be treated as a subclass.");
            }
            entity = query.paths.subclass(entity, treat.entity());
        }
        Variable variable = follow(member, entity, path.at());
        variable.narrowed = entity != targetOf(association);
        if (association instanceof ToOne toOne && source.on() == null && !variable.narrowed && !first) {
            query.scope.joined.putIfAbsent(keyOf(member, toOne), variable);
        }
        return variable;
    }

    static @Nullable EntityModel targetOf(Attribute.Association association) {
        return association instanceof Plural plural ? plural.target() : ((ToOne) association).target();
    }

    /** A variable for an association, which is not in any FROM clause yet. */
    Variable follow(Paths.Member member, @Nullable EntityModel target, int at) {
        Value.Entity owner = member.owner();
        Variable variable;
        if (member.attribute() instanceof ToOne toOne && toOne.owning()) {
            variable = ofEntity(requireNonNull(target), false);
            variable.link = Expr.equal(
                    requireNonNull(variable.entity)
                            .reached(Screen.Way.REFERENCE)
                            .id(),
                    Paths.foreignKey(member));
        } else if (owner == null) {
            throw query.error(at, member.attribute().site() + " can only be reached from its entity.");
        } else if (member.attribute() instanceof ToOne inverse) {
            variable = ofEntity(requireNonNull(target), false);
            variable.link = Expr.equal(
                    requireNonNull(variable.entity).columns(inverse.owningSide().columns()), owner.id());
        } else {
            CollectionSource source = new CollectionSource((Plural) member.attribute(), target, query.aliases);
            variable = new Variable();
            variable.collection = source;
            variable.entity = source.target();
            variable.multiplies = true;
            variable.link = Expr.equal(source.owner(), owner.id());
        }
        variable.parent = member.origin();
        variable.attribute = (Attribute.Leaf) member.attribute();
        return variable;
    }

    /** The join that a collection implies by standing among the items, or null if it is no such collection. */
    @Nullable
    Variable selected(Paths.Member member, int at) {
        Scope scope = query.scope;
        Value.Entity owner = member.owner();
        if (!(member.attribute() instanceof Plural collection) || owner == null) {
            return null;
        }
        Object key = List.of(owner.id(), collection.site());
        if (scope.clause == Scope.Clause.SELECT && !scope.joined.containsKey(key)) {
            scope.joined.put(key, add(follow(member, collection.target(), at)));
        }
        Variable variable = scope.joined.get(key);
        return variable == null ? null : scope.use(variable);
    }

    private Variable ofEntity(EntityModel entity, boolean multiplies) {
        Variable variable = new Variable();
        variable.entity = EntitySource.of(entity, query.aliases);
        variable.multiplies = multiplies;
        return variable;
    }

    /** The variable with the entity's own row, which is joined if it is not yet. */
    Variable rowOf(Value.Entity entity, boolean optional) {
        boolean keepsRows = optional || entity.optional();
        Variable row = entity.row();
        if (row != null) {
            // An inverse one-to-one is joined so that it can be null. Going on through it is like any other path.
            if (!keepsRows
                    && query.scope.joining == null
                    && query.scope.variables.contains(row)
                    && !query.scope.declared.contains(row)
                    && entity.guard() == Expr.TRUE
                    && row.attribute instanceof ToOne inverse
                    && !inverse.owning()) {
                row.kind = From.Kind.INNER;
            }
            return row;
        }
        return implied(List.of(entity.id(), entity.model()), entity.origin(), keepsRows, () -> {
            Variable variable = ofEntity(entity.model(), false);
            variable.link = Expr.equal(
                    requireNonNull(variable.entity)
                            .reached(Screen.Way.REFERENCE)
                            .id(),
                    entity.id());
            variable.parent = entity.origin();
            return variable;
        });
    }

    /** The variable that has the entity's row already, if any does. */
    @Nullable
    Variable knownRowOf(Value.Entity entity) {
        List<Object> key = List.of(entity.id(), entity.model());
        return entity.row() != null
                ? entity.row()
                : query.scope.joined.getOrDefault(List.of(key), query.scope.joined.get(key));
    }

    Variable inverse(Paths.Member member) {
        ToOne inverse = (ToOne) member.attribute();
        return implied(
                keyOf(member, inverse),
                member.origin(),
                true,
                () -> follow(member, inverse.target(), QueryText.NOWHERE));
    }

    private static Object keyOf(Paths.Member member, ToOne association) {
        Value.Entity owner = member.owner();
        return association.owning() || owner == null
                ? List.of(Paths.foreignKey(member), association.target())
                : List.of(owner.id(), association.site());
    }

    private Variable implied(Object path, @Nullable Variable origin, boolean optional, Supplier<Variable> maker) {
        Scope scope = query.scope;
        Variable joining = scope.joining;
        // A path in ON only decides what matches, and must not drop the rows before it.
        boolean left = optional || joining != null;
        boolean nests = joining != null && origin != null && origin.isUnder(joining);
        Variable declared = scope.joined.get(path);
        // As in Hibernate, a left join serves too: whoever wrote it wants the rows that an inner one would drop.
        if (declared != null && declared != joining) {
            return declared;
        }
        Object key = nests ? List.of(path, joining) : List.of(path);
        Variable variable = scope.joined.get(key);
        if (variable == null) {
            variable = maker.get();
            variable.kind = From.Kind.LEFT;
            scope.joined.put(key, variable);
            if (nests) {
                requireNonNull(joining).nested.add(checked(variable, joining.nested));
            } else {
                add(variable);
            }
        }
        variable.kind = left ? variable.kind : From.Kind.INNER;
        return variable;
    }

    Variable add(Variable variable) {
        query.scope.variables.add(checked(variable, query.scope.variables));
        return variable;
    }

    private Variable checked(Variable variable, List<Variable> others) {
        int limit = query.environment.limits().maxDepth();
        if (others.size() > limit) {
            throw query.error(
                    variable.at, "The query has more than " + limit + " joins. Split it, or raise the limit.");
        }
        return variable;
    }
}
