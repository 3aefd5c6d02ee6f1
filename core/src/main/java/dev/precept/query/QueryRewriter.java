package dev.precept.query;

/**
 * Changes queries before they become SQL. It gets each select, update and delete of the query language, and each subquery,
 * including those of repositories. It runs when a plan is compiled and the plan is cached, so what it does may depend on
 * the tree alone; values that vary go through {@link QueryTree#bind}. What it throws refuses the query. It must be
 * thread-safe.
 *
 * <p>{@code find} and lazy loads are not queries. To hide rows everywhere, use an {@link EntityFilter}.
 */
@FunctionalInterface
public interface QueryRewriter {

    /** Looks at one statement, as the rewriters before this one have left it. */
    void rewrite(QueryTree query);
}
