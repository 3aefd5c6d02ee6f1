package dev.precept.query.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.EntityModel.EntityTable;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.From;
import dev.precept.sql.internal.SqlQuery;
import jakarta.persistence.InheritanceType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One use of an entity in a statement, under any inheritance layout. A table is joined only once one of its columns is
 * asked for, so {@link #from()} has to be called last.
 */
public final class EntitySource {

    private record Part(EntityTable table, From.Named from, From.Kind join) {}

    private static final Identifier UNION_CLASS = Identifier.of("class_");

    private final EntityModel entity;
    private final List<EntityModel> classes;
    private final Aliases aliases;
    private final Map<QualifiedName, Part> parts = new LinkedHashMap<>();
    private final Map<Column, Identifier> unionColumns = new LinkedHashMap<>();
    private final @Nullable Part base;
    private final String alias;
    private Screen.Way way = Screen.Way.DIRECT;
    private @Nullable Expr filters;

    private EntitySource(EntityModel entity, List<EntityModel> classes, Aliases aliases) {
        this.entity = entity;
        this.classes = classes;
        this.aliases = aliases;
        if (entity.isTablePerClass() && classes.size() != 1) {
            this.base = null;
            this.alias = aliases.next();
        } else {
            List<EntityTable> tables = entity.isTablePerClass() ? classes.get(0).tables() : entity.tables();
            // The most derived table has exactly the rows of the class.
            EntityTable own = tables.stream()
                    .filter(table -> !table.optional())
                    .reduce((first, second) -> second)
                    .orElseThrow();
            this.base = new Part(own, aliases.table(own.name()), From.Kind.INNER);
            this.alias = base.from().alias();
        }
    }

    /** The rows of the entity and of its subclasses. */
    public static EntitySource of(EntityModel entity, Aliases aliases) {
        return new EntitySource(entity, entity.concreteClasses(), aliases);
    }

    /** For rows already known to be of exactly this class. It needs no union and no outer join, so it can be locked. */
    public static EntitySource exactly(EntityModel entity, Aliases aliases) {
        return new EntitySource(entity, List.of(entity), aliases);
    }

    public EntityModel entity() {
        return entity;
    }

    /** The classes that a row can have. */
    public List<EntityModel> classes() {
        return classes;
    }

    public Aliases aliases() {
        return aliases;
    }

    public List<Expr> id() {
        return base == null ? columns(entity.idColumns()) : key(base);
    }

    public List<Expr> columns(List<Column> columns) {
        return columns.stream().map(this::column).toList();
    }

    /** A column of the entity or of a subclass. In the latter case it is meaningless in rows of other classes. */
    public Expr column(Column column) {
        if (base == null) {
            return new Expr.ColumnRef(
                    alias, unionColumns.computeIfAbsent(column, added -> Identifier.of("c" + unionColumns.size())));
        }
        int inId = entity.idColumns().indexOf(column);
        if (inId >= 0) {
            return id().get(inId);
        }
        return new Expr.ColumnRef(
                entity.isTablePerClass() ? alias : part(column.table()).from().alias(), column.name());
    }

    /** The discriminator value of each row's class, whether or not a column holds it. */
    public Expr discriminator() {
        Column stored = entity.parts().discriminator();
        if (base == null) {
            return new Expr.ColumnRef(alias, UNION_CLASS);
        }
        if (stored != null && !entity.isTablePerClass()) {
            return column(stored);
        }
        if (classes.size() == 1) {
            return valueOf(classes.get(0));
        }
        List<Expr.When> branches = new ArrayList<>();
        for (EntityModel subclass : classes) {
            if (subclass != entity) {
                QualifiedName own = subclass.tables().stream()
                        .filter(table -> !table.optional())
                        .reduce((first, second) -> second)
                        .orElseThrow()
                        .name();
                // A subclass is tested before its superclass.
                branches.add(0, new Expr.When(new Expr.IsNull(key(part(own)).get(0), true), valueOf(subclass)));
            }
        }
        return branches.isEmpty() ? valueOf(entity) : new Expr.Case(branches, valueOf(entity));
    }

    /** Whether the row has one of these classes. */
    public Expr hasClassIn(List<EntityModel> wanted) {
        return wanted.isEmpty()
                ? Expr.FALSE
                : new Expr.In(
                        discriminator(),
                        wanted.stream().map(EntitySource::valueOf).toList());
    }

    /** Says how the statement comes to these rows, if not directly. */
    public EntitySource reached(Screen.Way how) {
        way = how;
        return this;
    }

    /** Whether a filter may keep some of its rows out. */
    public boolean isFiltered() {
        return aliases.screen().hides(entity, way);
    }

    /** Whether each of its rows is one that {@code find} would give. */
    public boolean isScreened() {
        return !aliases.screen().spares(entity, way);
    }

    /** What keeps out hidden rows, and those of other classes that share the table. It belongs in the where or on clause. */
    public Expr restriction() {
        boolean shared = entity.parent() != null && entity.parts().inheritance() == InheritanceType.SINGLE_TABLE;
        if (filters == null) {
            filters = aliases.screen().condition(this, way);
        }
        return Expr.and(shared ? hasClassIn(classes) : Expr.TRUE, filters);
    }

    /** The alias of the table whose row stands for the entity in locks, or null if this source is a union. */
    public @Nullable String lockAlias() {
        if (base == null) {
            return null;
        }
        return entity.isTablePerClass()
                ? alias
                : part(entity.tables().get(0).name()).from().alias();
    }

    public From from() {
        if (base == null) {
            return new From.Derived(union(), alias);
        }
        From from = base.from();
        for (Part part : parts.values()) {
            from = new From.Joined(from, part.join(), part.from(), Expr.equal(key(part), key(base)));
        }
        return from;
    }

    private Part part(QualifiedName name) {
        if (requireNonNull(base).table().name().equals(name)) {
            return base;
        }
        return parts.computeIfAbsent(name, added -> {
            EntityTable table = entity.family().stream()
                    .flatMap(member -> member.tables().stream())
                    .filter(candidate -> candidate.name().equals(name))
                    .findFirst()
                    .orElseThrow();
            boolean certain = !table.optional() && entity.tables().contains(table);
            return new Part(table, aliases.table(name), certain ? From.Kind.INNER : From.Kind.LEFT);
        });
    }

    private static List<Expr> key(Part part) {
        return part.table().key().stream()
                .<Expr>map(column -> new Expr.ColumnRef(part.from().alias(), column.name()))
                .toList();
    }

    private SqlQuery union() {
        List<SqlQuery> selects = new ArrayList<>();
        for (EntityModel member : classes) {
            From.Named table = aliases.table(member.tables().get(0).name());
            List<SqlQuery.Item> items =
                    new ArrayList<>(List.of(new SqlQuery.Item(valueOf(member), UNION_CLASS.text())));
            unionColumns.forEach((column, name) -> items.add(new SqlQuery.Item(
                    has(member, column) ? new Expr.ColumnRef(table.alias(), column.name()) : nullLike(column),
                    name.text())));
            selects.add(new SqlQuery.Select(false, items, table, Expr.TRUE, List.of(), Expr.TRUE, SqlQuery.Tail.NONE));
        }
        return new SqlQuery.Compound("union all", selects, SqlQuery.Tail.NONE);
    }

    /** A column of the hierarchy names the table of the class that it was mapped for, which passes it down. */
    private boolean has(EntityModel member, Column column) {
        for (EntityModel candidate : entity.root().family()) {
            boolean mappedHere = !candidate.tables().isEmpty()
                    && candidate.tables().get(0).name().equals(column.table());
            if (mappedHere) {
                return member.isA(candidate);
            }
        }
        return member.leaves().stream().anyMatch(leaf -> leaf.columns().contains(column))
                || classes.stream()
                        .noneMatch(other -> other.leaves().stream()
                                .anyMatch(leaf -> leaf.columns().contains(column)));
    }

    /** A null of the column's type. PostgreSQL takes two bare nulls for text, and a cast would create the type bean. */
    private Expr nullLike(Column column) {
        EntityModel holder = classes.stream()
                .filter(member -> has(member, column))
                .findFirst()
                .orElseThrow();
        From.Named table = aliases.table(holder.tables().get(0).name());
        return new Expr.Subquery(
                SqlQuery.Select.of(List.of(new Expr.ColumnRef(table.alias(), column.name())), table, Expr.FALSE));
    }

    private static Expr valueOf(EntityModel entity) {
        return new Expr.Literal(entity.parts().discriminatorValue());
    }
}
