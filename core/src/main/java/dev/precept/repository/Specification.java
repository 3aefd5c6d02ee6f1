package dev.precept.repository;

import dev.precept.query.Condition;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A condition on one entity class that can be named, kept and combined.
 *
 * <pre>{@code
 * static Specification<Bug> reportedBy(String name) {
 *     return () -> Expression.path("reporter.name").eq(name);
 * }
 * }</pre>
 *
 * @param <T> the entity
 */
@FunctionalInterface
public interface Specification<T> {

    /** The condition, whose paths start at the entity, or null for none. A specification without one drops out of any combination. */
    @Nullable
    Condition toCondition();

    /** A specification without a condition, to start a combination from. */
    static <T> Specification<T> unrestricted() {
        return () -> null;
    }

    /** The specification itself, to start a combination from. */
    static <T> Specification<T> where(Specification<T> specification) {
        return specification;
    }

    /** Holds where the specification is false. */
    static <T> Specification<T> not(Specification<T> specification) {
        return () -> {
            Condition condition = specification.toCondition();
            return condition == null ? null : condition.not();
        };
    }

    /** Holds where all of these do. */
    static <T> Specification<T> allOf(Collection<? extends Specification<T>> specifications) {
        return combine(List.copyOf(specifications), Condition::allOf);
    }

    /** Holds where one of these does. */
    static <T> Specification<T> anyOf(Collection<? extends Specification<T>> specifications) {
        return combine(List.copyOf(specifications), Condition::anyOf);
    }

    /** Holds where both do. */
    default Specification<T> and(Specification<T> other) {
        return allOf(List.of(this, other));
    }

    /** Holds where either does. */
    default Specification<T> or(Specification<T> other) {
        return anyOf(List.of(this, other));
    }

    private static <T> Specification<T> combine(
            List<Specification<T>> parts, Function<List<Condition>, Condition> junction) {
        return () -> {
            List<Condition> conditions = parts.stream()
                    .map(Specification::toCondition)
                    .filter(Objects::nonNull)
                    .toList();
            return conditions.isEmpty() ? null : junction.apply(conditions);
        };
    }
}
