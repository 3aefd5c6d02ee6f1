package dev.precept.query;

import java.util.List;

/**
 * Stands around each execution of an update or a delete, to which a rewriter {@linkplain QueryTree#intercept attaches} it.
 * It runs in the statement's transaction, after the flush, and may use the entity manager. It must be thread-safe.
 */
@FunctionalInterface
public interface BulkInterceptor {

    /** One execution. Precept implements it. */
    interface Invocation {

        /**
         * The ids, as {@code find} takes them, of exactly the entities that the statement writes. Their rows are read and
         * locked once: by the first call, or else just before the write.
         */
        List<Object> ids();

        /** Writes the rows, through the interceptors after this one, and brings managed entities up to date. */
        void proceed();
    }

    /** Calls {@link Invocation#proceed()} once, or throws, which leaves the transaction rollback-only. */
    void intercept(Invocation invocation);
}
