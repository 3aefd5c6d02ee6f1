package dev.precept.query;

import org.springframework.dao.InvalidDataAccessApiUsageException;

/** A query that cannot be understood, or does not fit the mapping. Its message shows the place with a caret. */
public class QueryException extends InvalidDataAccessApiUsageException {

    private static final long serialVersionUID = 1L;

    private final int line;
    private final int column;

    /** An error at a place in the query's text. Both numbers count from 1, and are 0 if there is no such place. */
    public QueryException(String message, int line, int column) {
        super(message);
        this.line = line;
        this.column = column;
    }

    /** The line of the fault, from 1; 0 if the fault is not in the text, as with a sort key that was added. */
    public int line() {
        return line;
    }

    /** The column of the fault, from 1; 0 if the fault is not in the text. */
    public int column() {
        return column;
    }
}
