package dev.precept.repository;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a {@link Query} as an update or a delete. The method returns nothing, or the number of rows as an {@code int} or
 * {@code long}. Pending changes are flushed before it, and managed entities are brought up to date after it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface Modifying {

    /** Whether to flush even those changes that the statement cannot meet. */
    boolean flushAutomatically() default false;

    /** Whether to detach all entities afterwards. Their pending changes are flushed first. */
    boolean clearAutomatically() default false;
}
