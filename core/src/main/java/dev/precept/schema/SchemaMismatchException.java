package dev.precept.schema;

import java.util.List;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** The database does not fit the mapping. Each fault names the table or column, and the cure. */
public final class SchemaMismatchException extends InvalidDataAccessResourceUsageException {
    private static final long serialVersionUID = 1L;

    private final String[] faults;

    /** An exception for one or more faults. */
    public SchemaMismatchException(List<String> faults) {
        super("The database does not fit the mapping:\n  - " + String.join("\n  - ", faults));
        this.faults = faults.toArray(String[]::new);
    }

    /** Every fault that was found. */
    public List<String> faults() {
        return List.of(faults);
    }
}
