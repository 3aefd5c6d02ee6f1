package dev.precept.query;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the step that runs a query and turns its rows into results: once for a list, a page or a single result, and
 * once for each batch of a stream. Counts, {@code find} and lazy loads do not pass here. It must be thread-safe.
 */
@FunctionalInterface
public interface HydrationInterceptor {

    /** The reading of one query's rows. Precept implements it. */
    interface Invocation {

        /** The query as it was written, without values. */
        String text();

        /** The class of results that was asked for, or {@code Object}. */
        Class<?> resultClass();

        /** Reads the rows, through the interceptors after this one. The list is the caller's to change. */
        List<@Nullable Object> proceed();
    }

    /** Calls {@link Invocation#proceed()} once, and returns a result in the place of each: itself, or another of its class. */
    List<? extends @Nullable Object> intercept(Invocation invocation);
}
