package dev.precept.mapping.internal.draft;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.MappingException.Fault;
import dev.precept.type.internal.Spelling;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers the faults of a mapping, so that one start-up reports them all. */
public final class Faults {

    /** Ends a step that needs the result of a failed one, whose fault is already known. */
    public static final class Consequence extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final Set<Fault> faults = new LinkedHashSet<>();
    private @Nullable Throwable cause;
    private int failures;
    private @Nullable String origin;

    /** Notes a fault that leaves the drafts whole, so that later stages can still look for theirs. */
    public void add(String problem, String cure) {
        faults.add(new Fault(placed(origin, problem), cure));
    }

    /** Runs a step, which may end with a {@link MappingException}. */
    public void attempt(Runnable step) {
        try {
            step.run();
        } catch (MappingException e) {
            e.faults().forEach(fault -> add(fault.problem(), fault.cure()));
            cause = cause == null ? e.getCause() : cause;
            failures++;
        } catch (Consequence e) {
            failures++;
        }
    }

    /** Attempts a step whose faults belong to a place in a file, if that is known. */
    public void at(@Nullable String place, Runnable step) {
        String outer = origin;
        origin = place == null ? outer : place;
        try {
            attempt(step);
        } finally {
            origin = outer;
        }
    }

    public static String placed(@Nullable String place, String problem) {
        return place == null ? problem : place + ": " + problem;
    }

    /** Runs a step, and says whether it and all steps within it came to their end. */
    public boolean succeeds(Runnable step) {
        int before = failures;
        attempt(step);
        return failures == before;
    }

    public void stopIfAny() {
        if (failures > 0 || !faults.isEmpty()) {
            throw new MappingException(List.copyOf(faults), cause);
        }
    }

    /** A cure that first offers the nearest name, if one is near. */
    public static String suggest(String given, Collection<String> names, String cure) {
        return (Spelling.suggest(given, names) + " " + cure).strip();
    }
}
