package dev.precept.query;

import dev.precept.mapping.ClassMetadata;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One select, update or delete, as a {@link QueryRewriter} gets it. What is added is written in the query language, where
 * {@code this} is the statement's first entity, and is not handed to rewriters in turn. Precept implements it. It is valid
 * during the call alone.
 */
public interface QueryTree {

    /** What a statement does. */
    enum Kind {
        /** It gives results. */
        SELECT,
        /** It changes rows. */
        UPDATE,
        /** It deletes rows. */
        DELETE
    }

    /** What it does, after the changes so far. */
    Kind kind();

    /** Whether it stands inside another statement, or is an operand of a set operation. */
    boolean isNested();

    /** The whole query as it was written. */
    String text();

    /** The entity that it updates, deletes or first selects from. Null if it selects from a subquery or from plain values. */
    @Nullable
    ClassMetadata entity();

    /** The entities of its roots and joins, by their variables. One without a variable is left out. */
    Map<String, ClassMetadata> variables();

    /** The paths that an update assigns, without the variable before them. */
    List<String> assignedPaths();

    /** Keeps to the rows that also meet this condition. */
    QueryTree where(String condition);

    /** Adds joins to a select, such as {@code left join fetch this.author}. */
    QueryTree join(String joins);

    /** Sorts a select by these keys too, such as {@code this.name desc, this.id}, after those in its text. */
    QueryTree orderBy(String keys);

    /** Adds assignments, such as {@code this.edits = this.edits + 1}, to an update. It makes a delete an update. */
    QueryTree set(String assignments);

    /** Has an update raise the version of each row, as {@code update versioned} does. */
    QueryTree raiseVersion();

    /**
     * Has an update or a delete throw, and change nothing, if one of its rows meets this condition. One more statement reads
     * and locks the rows first.
     */
    QueryTree refuse(String condition, Supplier<? extends RuntimeException> failure);

    /**
     * Puts an interceptor around each execution of an update or a delete, inside those that were added before. The statement
     * then reads its rows first, and writes them by their ids.
     */
    QueryTree intercept(BulkInterceptor interceptor);

    /**
     * Gives a value to a parameter in what this rewriter adds; the query's own parameters are not affected. The supplier is
     * asked once for each execution.
     */
    QueryTree bind(String parameter, Supplier<? extends @Nullable Object> value);
}
