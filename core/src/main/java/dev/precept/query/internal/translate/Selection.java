package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.query.internal.plan.Construction;
import dev.precept.query.internal.plan.Request;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.query.internal.syntax.Statement;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The items of the outermost select: what each stands for, and which joins are fetched rather than selected. */
final class Selection {

    /** An item whose place in the row is not settled yet. */
    sealed interface Item {
        record Of(Value value) implements Item {}

        record Whole(Variable row, Value.Entity value) implements Item {}

        record Made(int at, Class<?> type, List<String> names, List<Item> arguments) implements Item {}
    }

    private final Translation query;
    private final Map<String, Value> aliases = new LinkedHashMap<>();
    final List<Item> items = new ArrayList<>();
    final List<String> names;

    /** The values of the items, with those inside {@code NEW} in its place. */
    final List<Value> values = new ArrayList<>();

    /** The variables whose entities are items, also inside {@code NEW}. */
    final List<Variable> entities = new ArrayList<>();

    /** For {@code PARTIAL}, the fields to read. */
    final Map<Variable, Set<String>> partial = new HashMap<>();

    Selection(Translation query, Statement.Select select) {
        this.query = query;
        Scope scope = query.scope;
        scope.clause = Scope.Clause.SELECT;
        if (select.items().isEmpty()) {
            Variable root = scope.use(scope.declared.get(0));
            names = root.derived != null
                    ? List.copyOf(root.fields.keySet())
                    : List.of(Objects.requireNonNullElse(root.name, "this"));
            (root.derived != null ? root.fields.values() : List.of(query.paths.valueOf(root)))
                    .forEach(value -> items.add(of(value)));
        } else {
            List<Statement.Item> shown = new ArrayList<>(ItemNames.shown(query, select));
            shown.removeIf(fetchedAmong(shown)::contains);
            shown.forEach(item -> items.add(item(item)));
            names = ItemNames.of(shown);
            select.items().stream()
                    .filter(Statement.Item::hidden)
                    .forEach(item -> ItemNames.declare(
                            query, aliases, item.alias(), query.expressions.standalone(item.value(), null)));
        }
        scope.results.putAll(aliases);
        scope.subject = items.get(0) instanceof Item.Whole whole ? whole.row() : null;
    }

    /** The variable of the only item, if that is an entity. */
    @Nullable
    Variable onlyEntity() {
        return items.size() == 1
                        && items.get(0) instanceof Item.Whole whole
                        && query.request.form() != Request.Form.FLAT_ROWS
                ? whole.row()
                : null;
    }

    /** As in Doctrine, selecting a variable together with the one that it is joined from fetches it. */
    private Set<Statement.Item> fetchedAmong(List<Statement.Item> shown) {
        IdentityHashMap<Statement.Item, Variable> variables = new IdentityHashMap<>();
        for (Statement.Item item : shown) {
            Node node = item.value() instanceof Node.Partial fields ? fields.variable() : item.value();
            Variable variable = node instanceof Node.Path path
                            && path.base() == null
                            && path.names().size() == 1
                    ? query.scope.named(path.dotted())
                    : null;
            if (variable != null) {
                variables.put(item, variable);
            }
        }
        Set<Statement.Item> fetched = Collections.newSetFromMap(new IdentityHashMap<>());
        Set<Variable> selected = new HashSet<>(variables.values());
        boolean tuples = wantsTuples();
        variables.forEach((item, variable) -> {
            Variable parent = variable.parent;
            if (!tuples
                    && item.alias() == null
                    && parent != null
                    && parent.entity != null
                    && (parent.fetched || selected.contains(parent))) {
                fetched.add(item);
            }
        });
        for (Statement.Item item : fetched) {
            Variable variable = requireNonNull(variables.get(item));
            variable.fetched = true;
            if (item.value() instanceof Node.Partial fields) {
                restrict(variable, fields);
            }
        }
        // Where nothing would be left, the fetch has no owner, which is reported as such.
        return fetched.size() == shown.size() ? Set.of() : fetched;
    }

    private boolean wantsTuples() {
        Class<?> type = query.request.resultClass();
        return switch (query.request.form()) {
            case FLAT_ROWS -> true;
            case NESTED_MAPS -> false;
            default ->
                Construction.isContainer(type)
                        || query.model().entities().stream()
                                .map(entity -> entity.parts().javaClass())
                                .noneMatch(each -> each != null && type.isAssignableFrom(each));
        };
    }

    private Item item(Statement.Item item) {
        Node node = item.value();
        if (node instanceof Node.New constructor) {
            List<Statement.Item> arguments = constructor.arguments();
            return new Item.Made(
                    node.at(),
                    classOf(constructor.type()),
                    ItemNames.of(arguments),
                    arguments.stream().map(this::item).toList());
        }
        if (node instanceof Node.Call call && call.name().equals("entry")) {
            Node argument = query.functions.checkCount(call, 1, 1).get(0);
            return new Item.Made(
                    node.at(),
                    Map.Entry.class,
                    List.of("key", "value"),
                    List.of(
                            of(query.entityFunctions.key(argument)),
                            of(query.paths.valueOf(query.entityFunctions.joinedCollection(argument)))));
        }
        Value value =
                query.expressions.standalone(node instanceof Node.Partial fields ? fields.variable() : node, null);
        if (value instanceof Value.Tuple) {
            throw query.error(node.at(), "A row in parentheses cannot be selected. Select its parts.");
        }
        ItemNames.declare(query, aliases, item.alias(), value);
        Item made = of(value);
        if (node instanceof Node.Partial fields) {
            restrict(made instanceof Item.Whole whole ? whole.row() : new Variable(), fields);
        }
        return made;
    }

    private Item of(Value value) {
        values.add(value);
        if (!(value instanceof Value.Entity entity)) {
            return new Item.Of(value);
        }
        // Joined by an id that is null where the entity is of another class, the row is missing there too.
        Variable row = query.joins.rowOf(
                entity.guard() == Expr.TRUE
                        ? entity
                        : new Value.Entity(entity.model(), entity.id(), entity.origin(), null, false, Expr.TRUE),
                false);
        entities.add(row);
        row.usedIn.add(Scope.Clause.SELECT);
        return new Item.Whole(row, entity);
    }

    private void restrict(Variable variable, Node.Partial fields) {
        if (variable.entity == null) {
            throw query.error(fields.at(), "Only an entity can be PARTIAL.");
        }
        Set<String> wanted = partial.computeIfAbsent(variable, added -> new HashSet<>());
        for (Node.Path field : fields.fields()) {
            Value holder = variable.asEntity();
            for (Name name : field.names()) {
                Paths.Member member = query.paths.member(holder, name, true);
                holder = member.attribute() instanceof Attribute.Embedded
                        ? query.paths.valueOf(member, name.at(), true)
                        : query.scalar(Expr.TRUE, Object.class);
            }
            // An embedded value is loaded whole or not at all.
            wanted.add(field.names().get(0).text());
        }
    }

    private Class<?> classOf(Name name) {
        if (name.text().equalsIgnoreCase("map") || name.text().equalsIgnoreCase("list")) {
            return name.text().equalsIgnoreCase("map") ? Map.class : List.class;
        }
        Class<?> result = query.request.resultClass();
        if (result != Object.class && result.getSimpleName().equals(name.text())) {
            return result;
        }
        boolean bounded = name.text().length() <= 500;
        Class<?> type = bounded
                ? query.environment.findClass(
                        name.text().replaceFirst("^\\\\", "").replace('\\', '.'))
                : null;
        if (type == null) {
            throw query.error(
                    name.at(), "There is no class \"" + name.text() + "\". Write its full name, with the package.");
        }
        return type;
    }

    /** Fetches the associations along a path from the first selected entity, by left joins. */
    void fetch(String dotted) {
        if (entities.isEmpty()) {
            throw query.error(
                    QueryText.NOWHERE, "\"" + dotted + "\" cannot be fetched, because the query selects no entity.");
        }
        Value holder = entities.get(0).asEntity();
        for (Name name : Node.Path.of(dotted).names()) {
            Paths.Member member = query.paths.member(holder, name, true);
            if (member.attribute() instanceof Attribute.Association association) {
                Variable owner = requireNonNull(requireNonNull(member.owner()).row());
                Variable variable = query.scope.variables.stream()
                        .filter(known -> known.fetched && known.parent == owner && known.attribute == association)
                        .findFirst()
                        .orElse(null);
                if (variable == null) {
                    variable =
                            query.joins.add(query.joins.follow(member, Joins.targetOf(association), QueryText.NOWHERE));
                    variable.kind = From.Kind.LEFT;
                    variable.fetched = true;
                }
                holder = query.paths.valueOf(variable);
            } else {
                holder = query.paths.valueOf(member, name.at(), true);
                if (member.attribute() instanceof Attribute.Basic basic && basic.lazy() && member.origin() != null) {
                    member.origin().eager.add(basic.site());
                }
            }
        }
    }

    /** Refuses a fetch that would have nothing to fill. */
    void checkFetches() {
        for (Variable variable : query.scope.variables) {
            Variable parent = variable.parent;
            if (variable.fetched
                    && (parent == null || parent.entity == null || !(parent.fetched || entities.contains(parent)))) {
                throw query.error(
                        variable.at,
                        requireNonNull(variable.attribute).site()
                                + " is fetched, but its owner is neither selected nor fetched. Leave FETCH out.");
            }
        }
    }
}
