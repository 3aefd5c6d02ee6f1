package dev.precept.repository;

import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** A sort key that is not in the mapping, or that {@link SortableBy} does not list. In a controller it means a bad request. */
public final class InvalidSortException extends InvalidDataAccessApiUsageException {

    private static final long serialVersionUID = 1L;

    /** An exception with a message, and with the query's own error if there is one. */
    public InvalidSortException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
