package dev.precept.session.internal;

import dev.precept.query.internal.plan.Slot;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Which filters were off at one moment, and the values of the others' parameters. Immutable. */
public final class FilterValues {

    public static final FilterValues NONE = new FilterValues(Set.of(), Map.of());

    /** Stands for a value whose supplier threw. That matters only once a statement needs it. */
    static final class Failure {
        private final RuntimeException cause;

        Failure(RuntimeException cause) {
            this.cause = cause;
        }
    }

    private final Set<String> off;
    private final Map<Slot.OfFilter, @Nullable Object> values;

    FilterValues(Set<String> off, Map<Slot.OfFilter, @Nullable Object> values) {
        this.off = off;
        this.values = values;
    }

    public Set<String> off() {
        return off;
    }

    public @Nullable Object get(Slot.OfFilter parameter) {
        Object value = values.get(parameter);
        if (value instanceof Failure failure) {
            throw new InvalidDataAccessApiUsageException(
                    "The filter \"" + parameter.filter() + "\" has no value for :" + parameter.name() + ". "
                            + failure.cause.getMessage(),
                    failure.cause);
        }
        return value;
    }

    FilterValues without(Set<String> names) {
        if (off.containsAll(names)) {
            return this;
        }
        Map<Slot.OfFilter, @Nullable Object> kept = new HashMap<>(values);
        kept.keySet().removeIf(parameter -> names.contains(parameter.filter()));
        return new FilterValues(
                Stream.concat(off.stream(), names.stream()).collect(Collectors.toUnmodifiableSet()), kept);
    }

    /** Whether both hide the same rows. */
    boolean agreesWith(FilterValues other) {
        return this == other || (off.equals(other.off) && agreesOn(other, parameter -> true));
    }

    boolean agreesWith(FilterValues other, String filter) {
        return off.contains(filter) == other.off.contains(filter)
                && agreesOn(other, parameter -> parameter.filter().equals(filter));
    }

    private boolean agreesOn(FilterValues other, Predicate<Slot.OfFilter> wanted) {
        for (Map.Entry<Slot.OfFilter, @Nullable Object> own : values.entrySet()) {
            Object theirs = other.values.get(own.getKey());
            if (wanted.test(own.getKey())
                    && !(own.getValue() instanceof Failure
                            ? theirs instanceof Failure
                            : Objects.deepEquals(own.getValue(), theirs))) {
                return false;
            }
        }
        return true;
    }
}
