package dev.precept.session.internal;

import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * How lazy parts are loaded. A component that is null is left to the level above: a superclass, then the entity manager.
 *
 * @param batchSize the most entities or collections that one query loads by id
 * @param afterTransaction whether a lazy part of a detached entity loads, rather than fails
 */
public record Loading(@Nullable Integer batchSize, @Nullable Boolean afterTransaction) {

    public static final Loading DEFAULT = new Loading(1024, true);

    private static final int MAX_BATCH_SIZE = 8192;

    public Loading {
        if (batchSize != null && (batchSize < 1 || batchSize > MAX_BATCH_SIZE)) {
            throw new InvalidDataAccessApiUsageException(
                    "The batch size must be from 1 to " + MAX_BATCH_SIZE + ", but is " + batchSize + ".");
        }
    }

    public Loading with(Loading specific) {
        return new Loading(
                specific.batchSize != null ? specific.batchSize : batchSize,
                specific.afterTransaction != null ? specific.afterTransaction : afterTransaction);
    }
}
