package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.query.internal.plan.EntitySource;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.sql.internal.Expr;
import java.util.List;
import java.util.Set;

/** Translates the functions of entities and collections. */
final class EntityFunctions {

    static final Set<String> NAMES =
            Set.of("size", "type", "id", "identity", "version", "key", "index", "value", "element");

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
            case "key", "index" -> key(argument);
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
        return new Value.Type(discriminator, entity.model().root());
    }

    private Value identity(Node.Call call) {
        Value.Entity entity = query.expressions.entity(call.arguments().get(0));
        List<Attribute> parts = entity.model().id().attributes();
        if (call.arguments().size() == 1) {
            if (parts.size() > 1) {
                throw query.error(
                        call.at(),
                        "The id of " + entity.model() + " has several fields. Name one, as in IDENTITY(x, '"
                                + parts.get(0).site().name() + "').");
            }
            return withoutEntity(field(entity, call.at(), parts.get(0).site().name()));
        }
        Node part = call.arguments().get(1);
        String name = part instanceof Node.Literal literal && literal.value() instanceof String text ? text : "";
        List<String> names = entity.model().id().leaves().stream()
                .map(leaf -> leaf.site().name())
                .toList();
        if (!names.contains(name)) {
            throw query.error(
                    part.at(), "Expected a field of the id of " + entity.model() + " in quotes: one of " + names + ".");
        }
        return withoutEntity(field(
                entity,
                part.at(),
                entity.model().id().leaves().get(names.indexOf(name)).site().path()));
    }

    private static Value withoutEntity(Value id) {
        return id instanceof Value.Entity && id.scalars().size() == 1
                ? id.scalars().get(0)
                : id;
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
        Variable variable = joinedCollection(argument);
        Plural collection = requireNonNull(variable.collection).collection();
        Attribute index = collection.index();
        String derived = collection.derivedKey();
        if (index != null) {
            return query.paths.inCollection(variable, index);
        }
        if (derived == null) {
            throw query.error(
                    argument.at(),
                    collection.site() + " is neither a map nor a list with an order column, so it has no keys.");
        }
        return field(variable.asEntity(), argument.at(), derived.isEmpty() ? "id" : derived);
    }

    private Value field(Value.Entity entity, int at, String path) {
        return query.paths.valueOf(query.paths.member(entity, new Name(at, path), true), at, true);
    }

    Variable joinedCollection(Node argument) {
        Variable variable = query.paths.variable(argument);
        if (variable == null || variable.collection == null) {
            throw query.error(argument.at(), "Expected the variable of a joined collection.");
        }
        return variable;
    }
}
