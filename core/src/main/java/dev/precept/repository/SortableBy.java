package dev.precept.repository;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Limits the keys of a {@code Sort} or {@code Pageable} argument to a list, for one method or a whole repository. Use it
 * where a request chooses the order, since an order tells something about the field behind it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface SortableBy {

    /** The paths that may be sorted by. */
    String[] value();
}
