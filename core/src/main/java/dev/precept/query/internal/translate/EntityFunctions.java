package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.query.internal.plan.EntitySource;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import java.util.List;
import java.util.Set;

/** Translates the functions of entities and collections. */
final class EntityFunctions {

    static final Set<String> NAMES = Set.of(
            "size", "type", "id", "identity", "version", "key", "index", "value", "element", "elements", "indices");

    private final Translation query;

    EntityFunctions(Translation query) {
        this.query = query;
    }

    Value call(Node.Call call) {
        query.functions.checkCount(call, 1, call.name().equals("identity") ? 2 : 1);
        Node argument = call.arguments().get(0);
        return switch (call.name()) {
            case "size" ->
                query.scalar(
                        new Expr.Subquery(Rows.of(List.of(elements(argument))).select(Expr.template("count(*)"))),
                        Integer.class);
            case "type" -> typeOf(query.expressions.entity(argument));
            case "id", "identity" -> identity(call);
            case "version" -> version(argument);
            case "key", "index", "indices" -> key(argument);
            default -> query.paths.valueOf(joinedCollection(argument));
        };
    }

    /** A variable over a collection, for a subquery of its own. */
    Variable elements(Node collection) {
        Paths.Member member = query.paths.collection(collection);
        return query.joins.follow(member, ((Plural) member.attribute()).target(), collection.at());
    }

    Value.Type typeOf(Value.Entity entity) {
        Variable row = query.joins.rowOf(entity, true);
        EntitySource source = requireNonNull(row.entity);
        Expr discriminator = source.discriminator();
        if (row.isOuter() && !(discriminator instanceof Expr.ColumnRef)) {
            discriminator = new Expr.Case(
                    List.of(new Expr.When(new Expr.IsNull(source.id().get(0), true), discriminator)), null);
        }
        row.read.add(discriminator);
        if (entity.guard() != Expr.TRUE) {
            discriminator = new Expr.Case(List.of(new Expr.When(entity.guard(), discriminator)), null);
        }
        return new Value.Type(discriminator, entity.model().root());
    }

    private Value identity(Node.Call call) {
        Value.Entity entity = query.expressions.entity(call.arguments().get(0));
        List<Attribute> parts = entity.model().id().attributes();
        if (call.arguments().size() == 1) {
            return parts.size() > 1
                    ? new Value.Id(entity)
                    : withoutEntity(field(entity, call.at(), parts.get(0).site().name()));
        }
        Node part = call.arguments().get(1);
        String name = part instanceof Node.Literal literal && literal.value() instanceof String text ? text : "";
        return partOfId(entity, new Name(part.at(), name));
    }

    Value partOfId(Value.Entity entity, Name part) {
        String name = part.text();
        List<String> names = entity.model().id().leaves().stream()
                .map(leaf -> leaf.site().name())
                .toList();
        if (!names.contains(name)) {
            throw query.error(part.at(), "Expected a field of the id of " + entity.model() + ": one of " + names + ".");
        }
        return withoutEntity(field(
                entity,
                part.at(),
                entity.model().id().leaves().get(names.indexOf(name)).site().path()));
    }

    private static Value withoutEntity(Value id) {
        if (!(id instanceof Value.Entity parent)) {
            return id;
        }
        return id.scalars().size() == 1 ? id.scalars().get(0) : new Value.Id(parent);
    }

    private Value version(Node argument) {
        Value.Entity entity = query.expressions.entity(argument);
        Attribute.Basic version = entity.model().parts().version();
        if (version == null) {
            throw query.error(argument.at(), entity.model() + " has no @Version field.");
        }
        return field(entity, argument.at(), version.site().path());
    }

    Value key(Node argument) {
        return keyOf(joinedCollection(argument), argument.at());
    }

    Value keyOf(Variable variable, int at) {
        Plural collection = requireNonNull(variable.collection).collection();
        Attribute index = collection.index();
        String derived = collection.derivedKey();
        if (index != null) {
            return query.paths.inCollection(variable, index);
        }
        if (derived == null) {
            throw query.error(
                    at, collection.site() + " is neither a map nor a list with an order column, so it has no keys.");
        }
        Value.Entity element = variable.asEntity();
        return derived.isEmpty() && element.model().id().attributes().size() > 1
                ? new Value.Id(element)
                : field(element, at, derived.isEmpty() ? "id" : derived);
    }

    /** The element under a key, which is null where there is none. */
    Value elementAt(Node.Indexed indexed) {
        Scope scope = query.scope;
        if (scope.clause == Scope.Clause.FROM) {
            throw query.error(
                    indexed.at(),
                    "A key in brackets cannot stand in FROM. Join the collection, and compare its KEY or INDEX.");
        }
        Paths.Member member = query.paths.collection(indexed.collection());
        Plural collection = (Plural) member.attribute();
        Variable variable = query.joins.follow(member, collection.target(), indexed.at());
        Value key = keyOf(variable, indexed.at());
        Value sought = query.expressions.value(indexed.key(), key);
        query.expressions.check(indexed.key(), key, sought);
        variable.kind = From.Kind.LEFT;
        variable.multiplies = false;
        variable.condition = Expr.equal(key.columns(), sought.columns());
        Object path = List.of(requireNonNull(member.owner()).id(), collection.site(), sought.columns());
        return query.paths.valueOf(scope.use(scope.joined.computeIfAbsent(path, added -> query.joins.add(variable))));
    }

    private Value field(Value.Entity entity, int at, String path) {
        return query.paths.valueOf(query.paths.member(entity, new Name(at, path), true), at, true);
    }

    Variable joinedCollection(Node argument) {
        Variable variable = query.paths.variable(argument);
        Paths.Member member = variable == null && argument instanceof Node.Path path ? query.paths.member(path) : null;
        variable = member != null ? query.joins.selected(member, argument.at()) : variable;
        if (variable == null || variable.collection == null) {
            throw query.error(argument.at(), "Expected the variable of a joined collection.");
        }
        return variable;
    }
}
