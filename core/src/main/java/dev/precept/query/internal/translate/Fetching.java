package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.Ids;
import dev.precept.query.internal.plan.CollectionSource;
import dev.precept.query.internal.plan.Construction;
import dev.precept.query.internal.plan.SelectList;
import dev.precept.query.internal.plan.Selected;
import dev.precept.query.internal.plan.Shape;
import dev.precept.query.internal.plan.Slot;
import dev.precept.query.internal.plan.Slot.Target;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.RenderedSql;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Lays out the items of a select with all that is fetched for them. A to-one stands in its owner's row. A collection gets
 * a statement of its own, for a list of owners, so that collections neither multiply each other nor upset a limit.
 */
final class Fetching {

    private final Translation query;
    private final Selection selection;
    private final Clauses clauses;
    private final List<Variable> variables;
    private final @Nullable Variable inline;

    /** The one collection that is {@code inline} stands in its owner's rows after all. */
    Fetching(Translation query, Selection selection, Clauses clauses, @Nullable Variable inline) {
        this.query = query;
        this.selection = selection;
        this.clauses = clauses;
        this.variables = query.scope.variables;
        this.inline = inline;
    }

    Selected item(Selection.Item item, SelectList select) {
        if (item instanceof Selection.Item.Whole whole) {
            return entity(whole.row(), select);
        }
        if (!(item instanceof Selection.Item.Made made)) {
            return value(((Selection.Item.Of) item).value(), select);
        }
        List<Selected> arguments = made.arguments().stream()
                .map(argument -> item(argument, select))
                .toList();
        return new Selected.Constructed(
                made.type(),
                arguments,
                made.type() == Map.Entry.class
                        ? parts -> new AbstractMap.SimpleImmutableEntry<>(parts[0], parts[1])
                        : new Construction(made.names(), arguments, message -> query.error(made.at(), message))
                                .instance(made.type(), false));
    }

    /** Any value but a whole entity, which here stands for its id. */
    static Selected value(Value value, SelectList select) {
        if (value instanceof Value.Embedded embedded) {
            List<Attribute.Leaf> leaves = Attribute.leavesOf(List.of(embedded.attribute())).stream()
                    .filter(leaf -> !leaf.columns().isEmpty())
                    .toList();
            return new Selected.Embedded(
                    embedded.attribute(),
                    leaves,
                    leaves.stream()
                            .map(leaf -> select.field(
                                    leaf,
                                    column -> embedded.reader().apply(column).sql()))
                            .toList());
        }
        if (value instanceof Value.Id id) {
            return id(id.entity().model(), id.scalars(), select);
        }
        if (value instanceof Value.Type type) {
            return new Selected.Type(type.root(), select.add(type.sql()));
        }
        Value.Scalar scalar = value.scalars().get(0);
        return new Selected.Scalar(scalar.codec(), select.add(scalar.sql()));
    }

    /** An id as users write it, from the columns that hold it. */
    private static Selected id(EntityModel entity, List<Value.Scalar> columns, SelectList select) {
        Function<Column, Value.Scalar> reader =
                column -> columns.get(entity.idColumns().indexOf(column));
        List<Selected> parts = new ArrayList<>();
        for (Attribute part : entity.id().attributes()) {
            if (part instanceof Attribute.ToOne parent) {
                parts.add(id(
                        parent.target(), parent.columns().stream().map(reader).toList(), select));
            } else {
                parts.add(value(
                        part instanceof Attribute.Embedded embedded
                                ? new Value.Embedded(embedded, reader, null, null)
                                : reader.apply(((Attribute.Basic) part).column()),
                        select));
            }
        }
        return entity.id().idClass() == null
                ? parts.get(0)
                : new Selected.Constructed(
                        Ids.idClass(entity), List.copyOf(parts), values -> Ids.ofParts(entity, values));
    }

    private Selected.Entity entity(Variable variable, SelectList select) {
        List<Variable> fetched = variables.stream()
                .filter(child -> child.fetched && child.parent == variable)
                .toList();
        Set<String> partial = selection.partial.get(variable);
        int before = select.size();
        Shape.Entity shape = select.entity(requireNonNull(variable.entity), leaf -> {
            String field = leaf.site().path().split("\\.", -1)[0];
            boolean asked =
                    variable.eager.contains(leaf.site()) || fetched.stream().anyMatch(child -> child.attribute == leaf);
            return asked
                    || (partial != null
                            ? partial.contains(field)
                            : !(leaf instanceof Attribute.Basic basic && basic.lazy()));
        });
        select.since(before).stream()
                .filter(column -> !(column instanceof Expr.Subquery))
                .forEach(variable.read::add);
        List<Selected.Link> links = new ArrayList<>();
        List<Selected.Fetch> fetches = new ArrayList<>();
        for (Variable child : fetched) {
            if (child.attribute instanceof Attribute.ToOne association) {
                links.add(new Selected.Link(association, entity(child, select)));
            } else {
                fetches.add(collection(child, child == inline ? select : new SelectList(query.aliases)));
            }
        }
        return new Selected.Entity(shape, List.copyOf(links), List.copyOf(fetches));
    }

    private Selected.Fetch collection(Variable variable, SelectList select) {
        Selected.Entity target = variable.entity == null ? null : entity(variable, select);
        Shape.Element shape =
                select.element(requireNonNull(variable.collection), target == null ? null : target.shape());
        Value key = variable.index;
        Selected index = key == null ? null : value(key, select);
        return new Selected.Fetch(
                shape, target, variable == inline ? null : statement(variable, select), isPartial(variable), index);
    }

    /** Whether a condition may leave elements out. */
    private boolean isPartial(Variable collection) {
        return collection.narrowed
                || collection.condition != Expr.TRUE
                || variables.stream()
                        .anyMatch(variable -> variable.isUnder(collection)
                                ? variable.usedIn.contains(Scope.Clause.WHERE)
                                        || (variable != collection && mayDropRows(variable))
                                : variable.mentions.stream().anyMatch(other -> other.isUnder(collection)));
    }

    private static boolean mayDropRows(Variable join) {
        boolean certain = join.attribute instanceof Attribute.ToOne toOne
                && !toOne.optional()
                && join.condition == Expr.TRUE
                && !join.narrowed
                && !requireNonNull(join.entity).isFiltered();
        return !join.isOuter() && !certain;
    }

    private RenderedSql statement(Variable variable, SelectList select) {
        CollectionSource source = requireNonNull(variable.collection);
        EntityModel owner =
                requireNonNull(requireNonNull(variable.parent).entity).entity();
        Expr owned = Placeholders.among(source.owner(), new Slot.Among(Slot.Own.IDS, new Target.Entity(owner), false));
        boolean independent = Rows.isIndependent(variables, variable);
        List<Ordering> order = new ArrayList<>(independent || clauses.isGrouped() ? List.of() : clauses.order);
        order.addAll(orderOf(variable));
        List<Expr> identity = new ArrayList<>(source.owner());
        identity.addAll(query.paths.valueOf(variable).columns());
        Attribute index = source.collection().index();
        identity.addAll(
                index == null
                        ? List.of()
                        : query.paths.inCollection(variable, index).columns());
        Predicate<Variable> dropped =
                other -> other.multiplies && !variable.isUnder(other) && Rows.isIndependent(variables, other);
        Rows rows = independent
                ? Rows.of(Rows.branch(variables, variable), false, dropped)
                : Rows.of(variables, true, dropped).and(clauses.where);
        Outline outline = new Outline(query, select.expressions(), rows.and(owned));
        outline.order = order;
        outline.oncePer = rows.multiplies(variable) || !(independent || variable.parent == variables.get(0))
                ? identity
                : List.of();
        return query.render(outline.toSql(null));
    }

    /** The order that the mapping gives a collection. */
    static List<Ordering> orderOf(Variable collection) {
        return requireNonNull(collection.collection).order().stream()
                .map(key -> new Ordering("", new Value.Scalar(key.value(), null, true), key.descending(), key.nulls()))
                .toList();
    }
}
