package dev.precept.mapping;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.NonTransientDataAccessException;

/** The mapping cannot work. It lists every fault that was found, each with its cure. */
public final class MappingException extends NonTransientDataAccessException {

    private static final long serialVersionUID = 1L;

    /**
     * One thing that is wrong.
     *
     * @param problem what is wrong, and where
     * @param cure how to mend it
     */
    public record Fault(String problem, String cure) implements Serializable {
        @Override
        public String toString() {
            return problem + " " + cure;
        }
    }

    private final Fault[] faults;

    /** An exception with one fault. A {@link MetadataListener} may throw it to add that fault to the others. */
    public MappingException(String problem, String cure) {
        this(List.of(new Fault(problem, cure)), null);
    }

    /** An exception with these faults. */
    public MappingException(List<Fault> faults, @Nullable Throwable cause) {
        super(describe(faults), cause);
        this.faults = faults.toArray(Fault[]::new);
    }

    /** The faults, in an order that depends only on the mapping. */
    public List<Fault> faults() {
        return List.of(faults);
    }

    private static String describe(List<Fault> faults) {
        return faults.size() == 1
                ? faults.get(0).toString()
                : faults.stream()
                        .map(fault -> "\n  - " + fault)
                        .collect(Collectors.joining("", "The mapping has " + faults.size() + " faults:", ""));
    }
}
