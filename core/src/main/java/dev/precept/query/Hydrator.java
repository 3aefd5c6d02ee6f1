package dev.precept.query;

/**
 * Makes a result of the application's own from each row. The entities in the row are complete by then, with what the
 * query fetches. It must be thread-safe.
 *
 * @param <T> the class of the results
 */
@FunctionalInterface
public interface Hydrator<T> {

    /** The result for this row. */
    T hydrate(ResultRow row);
}
