package dev.precept.query;

import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * How large a query may be. One that is larger is refused with a {@link QueryException}.
 *
 * @param maxLength the most characters in its text
 * @param maxDepth how deep parentheses, calls, {@code CASE}, {@code NOT} and signs may nest; also the most joins in one
 *     {@code FROM} clause, names in one path, and sort keys
 */
public record QueryLimits(int maxLength, int maxDepth) {

    /** A million characters, and 200 levels. */
    public static final QueryLimits DEFAULT = new QueryLimits(1_000_000, 200);

    /** Refuses a limit below 1. */
    public QueryLimits {
        if (maxLength < 1 || maxDepth < 1) {
            throw new InvalidDataAccessApiUsageException("The limits of a query must be positive, but are " + maxLength
                    + " characters and " + maxDepth + " levels.");
        }
    }
}
