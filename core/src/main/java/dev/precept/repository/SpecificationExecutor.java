package dev.precept.repository;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.repository.query.FluentQuery;

/**
 * Adds queries by {@link Specification} to a repository that extends it.
 *
 * @param <T> the entity
 */
public interface SpecificationExecutor<T> {

    /** The only entity that matches, if any. Several are an error. */
    Optional<T> findOne(Specification<T> specification);

    /** All entities that match. */
    List<T> findAll(Specification<T> specification);

    /** All entities that match, in an order. */
    List<T> findAll(Specification<T> specification, Sort sort);

    /** One page of the entities that match. */
    Page<T> findAll(Specification<T> specification, Pageable pageable);

    /** How many entities match. */
    long count(Specification<T> specification);

    /** Whether any entity matches. */
    boolean exists(Specification<T> specification);

    /** Deletes the rows that match with one statement, without cascades or callbacks, and returns their number. */
    long delete(Specification<T> specification);

    /** Sorts, limits, projects or scrolls the entities that match, as the function asks. */
    <R extends @Nullable Object> R findBy(
            Specification<T> specification, Function<FluentQuery.FetchableFluentQuery<T>, R> query);
}
