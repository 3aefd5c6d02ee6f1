package dev.precept.query;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * Builds a query from parts. It writes the query language, so a built query has the same tree, checks and cached plan
 * as one written by hand. Immutable: each method returns a new builder.
 *
 * <pre>{@code
 * QueryBuilder.from(Book.class).where(path("author.name").contains(text)).orderBy(SortKey.desc("published"))
 * }</pre>
 */
public final class QueryBuilder {

    /**
     * What a builder makes.
     *
     * @param text the query
     * @param values the values of the parameters that the builder has put in it
     */
    public record Built(String text, Map<String, @Nullable Object> values) {}

    private enum Clause {
        DISTINCT,
        DELETE,
        ITEM,
        ROOT,
        JOIN,
        SET,
        WHERE,
        GROUP,
        HAVING,
        ORDER
    }

    private record Part(Clause clause, @Nullable String declares, Consumer<QueryWriter> writer) {}

    private final @Nullable QueryBuilder previous;
    private final Part part;

    private QueryBuilder(@Nullable QueryBuilder previous, Part part) {
        this.previous = previous;
        this.part = part;
    }

    /** A query over an entity, whose variable is {@code this}. Until something else is selected, it selects that. */
    public static QueryBuilder from(Class<?> entityClass) {
        return from(entityClass, "this");
    }

    /** A query over an entity, with a name for its variable. */
    public static QueryBuilder from(Class<?> entityClass, String variable) {
        return from(entityClass.getName(), variable);
    }

    /** A query over the entity of this name. */
    public static QueryBuilder from(String entityName, String variable) {
        return new QueryBuilder(
                null,
                new Part(
                        Clause.ROOT,
                        variable,
                        out -> out.quoted(entityName).append(" ").quoted(variable)));
    }

    /** Selects these {@linkplain Expression#path paths} too. Each item has the last name of its path. */
    public QueryBuilder select(String... paths) {
        return withPaths(Clause.ITEM, paths);
    }

    /** Selects an expression too, under an alias. */
    public QueryBuilder select(Expression value, String alias) {
        return with(Clause.ITEM, out -> out.nest(value::write).append(" as ").quoted(alias));
    }

    /** Gives equal results once. */
    public QueryBuilder distinct() {
        return with(Clause.DISTINCT, out -> {});
    }

    /** Joins an association under a new variable. */
    public QueryBuilder join(String path, String variable) {
        return join(path, variable, Condition.ALWAYS);
    }

    /** Joins the part of an association that meets a condition. */
    public QueryBuilder join(String path, String variable, Condition on) {
        return join("join ", out -> out.path(path, "."), variable, on);
    }

    /** Joins any entity on a condition. */
    public QueryBuilder join(Class<?> entityClass, String variable, Condition on) {
        return join("join ", out -> out.quoted(entityClass.getName()), variable, on);
    }

    /** Joins an association, and keeps the rows that have nothing in it. */
    public QueryBuilder leftJoin(String path, String variable) {
        return leftJoin(path, variable, Condition.ALWAYS);
    }

    /** Joins the part of an association that meets a condition, and keeps the rows for which nothing does. */
    public QueryBuilder leftJoin(String path, String variable, Condition on) {
        return join("left join ", out -> out.path(path, "."), variable, on);
    }

    /** Joins any entity on a condition, and keeps the rows for which none meets it. */
    public QueryBuilder leftJoin(Class<?> entityClass, String variable, Condition on) {
        return join("left join ", out -> out.quoted(entityClass.getName()), variable, on);
    }

    /** Keeps the rows that also meet this condition. */
    public QueryBuilder where(Condition condition) {
        return condition == Condition.ALWAYS ? this : with(Clause.WHERE, condition::write);
    }

    /** Groups by these paths too. */
    public QueryBuilder groupBy(String... paths) {
        return withPaths(Clause.GROUP, paths);
    }

    /** Groups by an expression too. */
    public QueryBuilder groupBy(Expression value) {
        return with(Clause.GROUP, value::write);
    }

    /** Keeps the groups that also meet this condition. */
    public QueryBuilder having(Condition condition) {
        return with(Clause.HAVING, condition::write);
    }

    /** Sorts by these keys too. */
    public QueryBuilder orderBy(SortKey... keys) {
        QueryBuilder builder = this;
        for (SortKey key : keys) {
            builder = builder.with(
                    Clause.ORDER,
                    out -> out.append("sort_key(")
                            .quoted(key.path())
                            .append(", " + key.ignoreCase() + ")"
                                    + (key.descending() ? " desc" : "")
                                    + (key.nulls() == SortKey.Nulls.DEFAULT
                                            ? ""
                                            : key.nulls() == SortKey.Nulls.FIRST ? " nulls first" : " nulls last")));
        }
        return builder;
    }

    /** Makes this an update, which sets the field at a path to a value or an {@link Expression}. */
    public QueryBuilder set(String path, @Nullable Object value) {
        return with(Clause.SET, out -> out.path(path, ".").append(" = ").nest(Expression.operand(value)));
    }

    /** Makes this a delete of the rows that meet its conditions. */
    public QueryBuilder delete() {
        return with(Clause.DELETE, out -> {});
    }

    /** The query's text and values. */
    public Built build() {
        return new QueryWriter().nest(this::write).result();
    }

    /** The query's text, without values. */
    @Override
    public String toString() {
        return build().text();
    }

    void write(QueryWriter writer) {
        Deque<Part> parts = new ArrayDeque<>();
        for (QueryBuilder step = this; step != null; step = step.previous) {
            parts.push(step.part);
        }
        Map<Clause, List<Consumer<QueryWriter>>> clauses = new EnumMap<>(Clause.class);
        parts.forEach(each -> clauses.computeIfAbsent(each.clause(), added -> new ArrayList<>())
                .add(each.writer()));
        List<String> variables =
                parts.stream().map(Part::declares).filter(Objects::nonNull).toList();
        writer.within(variables, out -> {
            if (clauses.containsKey(Clause.DELETE) || clauses.containsKey(Clause.SET)) {
                // The parser refuses whatever else does not belong in such a statement.
                if (clauses.containsKey(Clause.ITEM)) {
                    throw new InvalidDataAccessApiUsageException("An update or a delete cannot select anything.");
                }
                out.append(clauses.containsKey(Clause.DELETE) ? "delete from" : "update");
            } else {
                out.append(clauses.containsKey(Clause.DISTINCT) ? "select distinct " : "select ")
                        .list(", ", clauses.getOrDefault(Clause.ITEM, List.of(root -> root.quoted(variables.get(0)))))
                        .append(" from");
            }
            clauses.forEach((clause, writers) -> {
                switch (clause) {
                    case ROOT, JOIN -> out.append(" ").list(" ", writers);
                    case SET -> out.append(" set ").list(", ", writers);
                    case WHERE -> out.append(" where ").list(" and ", writers);
                    case GROUP -> out.append(" group by ").list(", ", writers);
                    case HAVING -> out.append(" having ").list(" and ", writers);
                    case ORDER -> out.append(" order by ").list(", ", writers);
                    default -> {}
                }
            });
        });
    }

    private QueryBuilder join(String keyword, Consumer<QueryWriter> target, String variable, Condition on) {
        return new QueryBuilder(this, new Part(Clause.JOIN, variable, out -> {
            out.append(keyword).nest(target).append(" ").quoted(variable);
            if (on != Condition.ALWAYS) {
                out.append(" on ").nest(on::write);
            }
        }));
    }

    private QueryBuilder withPaths(Clause clause, String... paths) {
        QueryBuilder builder = this;
        for (String path : paths) {
            builder = builder.with(clause, Expression.path(path)::write);
        }
        return builder;
    }

    private QueryBuilder with(Clause clause, Consumer<QueryWriter> writer) {
        return new QueryBuilder(this, new Part(clause, null, writer));
    }
}
