package dev.precept.query;

import java.util.List;

/**
 * One numbered page of a query's results.
 *
 * @param results empty for a page beyond the last
 * @param pager where it stands among the pages
 * @param <T> the class of the results
 */
public record ResultPage<T>(List<T> results, Pager pager) {}
