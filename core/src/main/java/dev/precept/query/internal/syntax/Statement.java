package dev.precept.query.internal.syntax;

import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.sql.internal.SqlQuery;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A query, an update or a delete, as it was written. */
public sealed interface Statement {

    sealed interface Query extends Statement {
        Tail tail();

        Query with(Tail newTail);
    }

    /** Without items, it selects its first root. */
    record Select(
            int at,
            boolean distinct,
            List<Item> items,
            List<Source> from,
            @Nullable Node where,
            List<Node> groupBy,
            @Nullable Node having,
            Tail tail)
            implements Query {
        @Override
        public Select with(Tail newTail) {
            return new Select(at, distinct, items, from, where, groupBy, having, newTail);
        }
    }

    /** Queries with one operator, such as {@code union all}, between them. */
    record Compound(int at, String operator, List<Query> operands, Tail tail) implements Query {
        @Override
        public Compound with(Tail newTail) {
            return new Compound(at, operator, operands, newTail);
        }
    }

    record Update(
            boolean versioned,
            Source target,
            List<Assignment> assignments,
            @Nullable Node where) implements Statement {}

    record Delete(Source target, @Nullable Node where) implements Statement {}

    record Item(Node value, @Nullable Name alias, boolean hidden) {}

    /** A root or a join. Its target is a path that names an entity or an association, a treat, or a subquery. */
    record Source(
            Join join,
            boolean fetch,
            Node target,
            @Nullable Name alias,
            @Nullable Node indexBy,
            @Nullable Node on) {}

    enum Join {
        /** The first source, or one after a comma. */
        LISTED,
        INNER,
        LEFT
    }

    record Tail(
            List<SortKey> orderBy,
            @Nullable Node limit,
            @Nullable Node offset) {
        public static final Tail NONE = new Tail(List.of(), null, null);
    }

    record SortKey(Node value, boolean descending, SqlQuery.Nulls nulls) {}

    record Assignment(Node.Path path, Node value) {}
}
