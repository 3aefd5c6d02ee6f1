package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.query.QueryException;
import dev.precept.query.internal.plan.CollectionSource;
import dev.precept.query.internal.plan.EntitySource;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.sql.Identifier;
import dev.precept.sql.internal.Expr;
import dev.precept.type.internal.Spelling;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Resolves the names of a path: first a variable, an alias or a field, and then fields. */
final class Paths {

    /** An attribute, with the means to read its columns. */
    record Member(
            Attribute attribute,
            Function<Column, Value.Scalar> reader,
            @Nullable Variable origin,
            Value.@Nullable Entity owner) {}

    /** Where a path starts, and how many of its names that takes. */
    private record Head(
            Scope scope,
            @Nullable Variable variable,
            @Nullable Value result,
            int length) {}

    private final Translation query;

    /** The columns that paths have read, for an update that must not see its own assignments. */
    final Set<Identifier> columnsRead = new HashSet<>();

    Paths(Translation query) {
        this.query = query;
    }

    /** Whether the path starts with a name that the query gives, so that it is no constant. */
    boolean resolves(Node.Path path) {
        return path.base() != null || head(path) != null;
    }

    Value value(Node.Path path) {
        Value value = walk(path, path.names().size(), true);
        if (value == null) {
            Name name = path.last();
            throw query.error(
                    name.at(), "\"" + name.text() + "\" stands for the rows of a subquery. Name one of its items.");
        }
        return value;
    }

    /** The attribute that the path ends in, or null if it ends in something else. */
    @Nullable
    Member member(Node.Path path) {
        Head head = path.base() == null ? requireHead(path) : null;
        if (head != null && head.length() >= path.names().size()) {
            return null;
        }
        Value holder = walk(path, path.names().size() - 1, false);
        return holder == null || isIdClass(holder, path.last()) ? null : member(holder, path.last(), isOptional(path));
    }

    /** The collection that an expression names. */
    Member collection(Node node) {
        Member member = node instanceof Node.Path path ? member(path) : null;
        if (member == null || !(member.attribute() instanceof Plural)) {
            throw query.error(
                    node.at(), (member == null ? "This" : member.attribute().site()) + " is not a collection.");
        }
        return member;
    }

    /** The variable that an expression names, or null if it is anything else. */
    @Nullable
    Variable variable(Node node) {
        Head head = node instanceof Node.Path path
                        && path.base() == null
                        && path.names().size() == 1
                ? head(path)
                : null;
        Variable variable = head == null || head.length() != 1 || head.result() != null ? null : head.variable();
        return variable == null ? null : requireNonNull(head).scope().use(variable);
    }

    /** The value of the path's first names; null if that is a subquery's row. A whole path may end in a selected collection. */
    private @Nullable Value walk(Node.Path path, int length, boolean whole) {
        if (path.names().size() > query.environment.limits().maxDepth()) {
            throw query.error(
                    path.at(),
                    "This path has more than " + query.environment.limits().maxDepth() + " names.");
        }
        Node base = path.base();
        Value value;
        int next = 0;
        if (base != null) {
            value = query.expressions.value(base, null);
        } else {
            Head head = requireHead(path);
            Variable variable = head.variable();
            next = head.length();
            if (variable == null || head.result() != null) {
                value = requireNonNull(head.result());
                (variable != null ? List.of(variable) : head.scope().behindItems()).forEach(head.scope()::use);
            } else if (head.scope().use(variable).derived == null) {
                value = valueOf(variable);
            } else if (next < length) {
                value = field(variable, path.names().get(next++));
            } else {
                return null;
            }
        }
        for (; next < length; next++) {
            Name name = path.names().get(next);
            if (isIdClass(value, name)) {
                value = new Value.Id((Value.Entity) value);
            } else if (value instanceof Value.Id id) {
                value = query.entityFunctions.partOfId(id.entity(), name);
            } else {
                Member member = member(value, name, isOptional(path));
                Variable elements = whole && next == length - 1 ? query.joins.selected(member, name.at()) : null;
                value = elements != null ? valueOf(elements) : valueOf(member, name.at(), isOptional(path));
            }
        }
        return value;
    }

    private static boolean isIdClass(Value holder, Name name) {
        return holder instanceof Value.Entity entity
                && name.text().equals("id")
                && entity.model().attribute("id") == null
                && entity.model().id().attributes().size() > 1;
    }

    /** Sorting and assigning must not lose rows. */
    private boolean isOptional(Node.Path path) {
        return path.optional() || query.scope.clause == Scope.Clause.ORDER || query.scope.clause == Scope.Clause.SET;
    }

    private Value field(Variable derived, Name name) {
        Value value = derived.fields.get(name.text());
        if (value == null) {
            throw query.error(
                    name.at(),
                    "The subquery has no item \"" + name.text() + "\"."
                            + Spelling.suggest(name.text(), derived.fields.keySet()));
        }
        return value;
    }

    private @Nullable Head head(Node.Path path) {
        String first = path.names().get(0).text();
        Variable rewritten = first.equals("this") ? query.rewriting.subjectAt(path.at()) : null;
        for (Scope scope = query.scope; scope != null; scope = scope.outer) {
            Variable variable =
                    rewritten == null ? scope.named(first) : scope.declared.contains(rewritten) ? rewritten : null;
            if (variable != null) {
                return new Head(scope, variable, null, 1);
            }
            Scope.Part part = scope.parts.get(first);
            if (part != null) {
                return new Head(scope, part.holder(), part.value(), 1);
            }
        }
        for (Scope scope = query.scope; scope != null; scope = scope.outer) {
            Value result = scope == query.scope ? scope.results.get(first) : null;
            boolean late = scope.clause.compareTo(Scope.Clause.GROUP) >= 0 && !scope.insideAggregate;
            Variable owner = result != null && late ? null : ownerOf(path, scope);
            if (owner != null || result != null) {
                return owner != null ? new Head(scope, owner, null, 0) : new Head(scope, null, result, 1);
            }
            if (first.equals("this") && !scope.declared.isEmpty()) {
                return new Head(scope, scope.declared.get(0), null, 1);
            }
        }
        // Variables are without regard to case in JPQL, but an entity may have a variable's name.
        for (Scope scope = query.scope; scope != null && query.model().find(first) == null; scope = scope.outer) {
            for (Variable variable : scope.declared) {
                if (first.equalsIgnoreCase(variable.name)) {
                    return new Head(scope, variable, null, 1);
                }
            }
        }
        return null;
    }

    /** The variable that has the field with which the path starts. */
    private @Nullable Variable ownerOf(Node.Path path, Scope scope) {
        String field = path.names().get(0).text();
        if (path.at() == QueryText.NOWHERE) {
            return Stream.of(subject(scope), scope.declared.get(0))
                    .filter(variable -> variable.has(field))
                    .findFirst()
                    .orElse(null);
        }
        List<Variable> owners = scope.declared.stream()
                .filter(variable -> variable.has(field)
                        && (variable.name != null || variable.parent == null || variable == scope.declared.get(0)))
                .toList();
        if (owners.size() > 1 && owners.get(0).name != null) {
            throw query.error(
                    path.at(), "Several variables have a field \"" + field + "\". Put one of them before it.");
        }
        return owners.isEmpty() ? null : owners.get(0);
    }

    private static Variable subject(Scope scope) {
        return scope.subject != null ? scope.subject : scope.declared.get(0);
    }

    private Head requireHead(Node.Path path) {
        Head head = head(path);
        if (head == null) {
            throw unknown(path);
        }
        return head;
    }

    QueryException unknown(Node.Path path) {
        Name first = path.names().get(0);
        Set<String> known = new HashSet<>();
        for (Scope scope = query.scope; scope != null; scope = scope.outer) {
            known.addAll(scope.results.keySet());
            known.addAll(scope.parts.keySet());
            for (Variable variable : scope.declared) {
                Stream.ofNullable(variable.name).forEach(known::add);
                known.addAll(
                        variable.entity == null
                                ? variable.fields.keySet()
                                : variable.entity.entity().paths());
            }
        }
        EntitySource subject = path.at() == QueryText.NOWHERE ? subject(query.scope).entity : null;
        return query.error(
                first.at(),
                (subject != null ? subject.entity() + " has no field" : "There is no variable, field or constant")
                        + " \"" + first.text() + "\"." + Spelling.suggest(first.text(), known));
    }

    /** What a variable stands for: an entity, or the element of a collection of values. */
    Value valueOf(Variable variable) {
        return variable.entity != null
                ? variable.asEntity()
                : inCollection(
                        variable,
                        requireNonNull(variable.collection).collection().element());
    }

    /** The element or the index of a joined collection. */
    Value inCollection(Variable variable, Attribute attribute) {
        CollectionSource source = requireNonNull(variable.collection);
        return valueOf(
                new Member(attribute, column -> read(variable, source.column(column), column, false), variable, null),
                variable.at,
                true);
    }

    Member member(Value holder, Name name, boolean optional) {
        if (holder instanceof Value.Embedded embedded) {
            List<Attribute> children = embedded.attribute().children();
            Attribute child = children.stream()
                    .filter(candidate -> candidate.site().name().equals(name.text()))
                    .findAny()
                    .orElseThrow(() -> noField(embedded.attribute().site(), name, children));
            return new Member(child, embedded.reader(), embedded.origin(), embedded.owner());
        }
        if (!(Value.withoutId(holder) instanceof Value.Entity entity)) {
            throw query.error(
                    name.at(), "What stands before \"" + name.text() + "\" is a plain value, which has no fields.");
        }
        EntityModel model = entity.model();
        Attribute attribute = model.attribute(name.text());
        if (attribute == null) {
            return memberOfOther(entity, name, optional);
        }
        List<Attribute.Leaf> leaves = Attribute.leavesOf(List.of(attribute));
        boolean inId = leaves.stream()
                .allMatch(leaf -> !leaf.columns().isEmpty() && model.idColumns().containsAll(leaf.columns()));
        if (inId) {
            return new Member(
                    attribute,
                    column -> entity.scalars().get(model.idColumns().indexOf(column)),
                    entity.origin(),
                    entity);
        }
        Variable row = query.joins.rowOf(entity, optional);
        EntitySource source = requireNonNull(row.entity);
        Expr guard = entity.guard();
        return new Member(
                attribute,
                column -> read(row, guarded(guard, source.column(column)), column, guard != Expr.TRUE),
                row,
                new Value.Entity(
                        model,
                        source.id().stream().map(part -> guarded(guard, part)).toList(),
                        row,
                        row,
                        false,
                        guard));
    }

    /** A field that the entity does not have: {@code id} for its id, or one that a single subclass declares. */
    private Member memberOfOther(Value.Entity entity, Name name, boolean optional) {
        EntityModel model = entity.model();
        if (name.text().equals("id") && model.id().attributes().size() == 1) {
            return member(
                    entity,
                    new Name(name.at(), model.id().attributes().get(0).site().name()),
                    optional);
        }
        List<EntityModel> declaring = model.subclasses().stream()
                .filter(subclass -> subclass.attribute(name.text()) != null
                        && requireNonNull(subclass.parent()).attribute(name.text()) == null)
                .toList();
        if (declaring.size() > 1) {
            throw query.error(
                    name.at(), "Each of " + declaring + " has a field \"" + name.text() + "\". Choose one with TREAT.");
        }
        if (declaring.isEmpty()) {
            throw noField(model, name, model.attributes());
        }
        return member(treat(entity, declaring.get(0), optional), name, optional);
    }

    private QueryException noField(Object holder, Name name, List<Attribute> fields) {
        return query.error(
                name.at(),
                holder + " has no field \"" + name.text() + "\"."
                        + Spelling.suggest(
                                name.text(),
                                fields.stream()
                                        .map(field -> field.site().name())
                                        .toList()));
    }

    /** The entity where it is of the subclass, and null elsewhere. */
    Value.Entity treat(Value.Entity entity, EntityModel subclass, boolean optional) {
        if (entity.model().isA(subclass)) {
            return entity;
        }
        Variable row = query.joins.rowOf(entity, optional);
        EntitySource source = requireNonNull(row.entity);
        Expr guard = source.hasClassIn(subclass.concreteClasses());
        return new Value.Entity(
                subclass, source.id().stream().map(part -> guarded(guard, part)).toList(), row, row, false, guard);
    }

    private static Expr guarded(Expr guard, Expr value) {
        return guard == Expr.TRUE ? value : new Expr.Case(List.of(new Expr.When(guard, value)), null);
    }

    private Value.Scalar read(Variable row, Expr sql, Column column, boolean guarded) {
        row.read.add(sql);
        columnsRead.add(column.name());
        return new Value.Scalar(sql, column.codec(), guarded || column.nullable() || row.isOuter());
    }

    Value valueOf(Member member, int at, boolean optional) {
        Attribute attribute = member.attribute();
        if (attribute instanceof Attribute.Basic basic) {
            return query.storage.content(member.reader().apply(basic.column()));
        }
        if (attribute instanceof Attribute.Embedded embedded) {
            return new Value.Embedded(embedded, member.reader(), member.origin(), member.owner());
        }
        if (!(attribute instanceof ToOne association)) {
            throw query.error(
                    at,
                    attribute.site()
                            + " is a collection. Join it and use the join's variable, or use SIZE, IS EMPTY or MEMBER OF.");
        }
        if (association.owning()) {
            return new Value.Entity(
                    association.target(), foreignKey(member), member.origin(), null, optional, Expr.TRUE);
        }
        // Only the row that points back tells whether there is one.
        Variable row = query.joins.inverse(member);
        return new Value.Entity(association.target(), requireNonNull(row.entity).id(), row, row, optional, Expr.TRUE);
    }

    static List<Expr> foreignKey(Member member) {
        return ((ToOne) member.attribute())
                .columns().stream()
                        .map(column -> member.reader().apply(column).sql())
                        .toList();
    }

    EntityModel entity(Name name) {
        EntityModel entity = findEntity(name.text());
        if (entity == null) {
            throw query.error(
                    name.at(),
                    "There is no entity \"" + name.text() + "\"."
                            + Spelling.suggest(
                                    name.text(),
                                    query.model().entities().stream()
                                            .map(EntityModel::name)
                                            .toList()));
        }
        return entity;
    }

    /** By its name or its class's, which may have a PHP namespace or a module's alias before it. */
    @Nullable
    EntityModel findEntity(String name) {
        MappingModel model = query.model();
        String dotted = name.replaceFirst("^\\\\", "").replace('\\', '.');
        int dot = dotted.lastIndexOf('.');
        int colon = name.indexOf(':');
        if (colon > 0 && model.hasAlias(name.substring(0, colon))) {
            return model.find(name);
        }
        return Stream.of(
                        dotted,
                        dot < 0 ? dotted : dotted.substring(0, dot) + '$' + dotted.substring(dot + 1),
                        name.substring(Math.max(name.lastIndexOf('\\'), name.lastIndexOf(':')) + 1))
                .map(model::find)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    EntityModel subclass(EntityModel entity, Name name) {
        EntityModel subclass = entity(name);
        if (!subclass.isA(entity) && !entity.isA(subclass)) {
            throw query.error(name.at(), subclass + " is not a subclass of " + entity + ".");
        }
        return subclass.isA(entity) ? subclass : entity;
    }
}
