package dev.precept.repository;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.data.annotation.QueryAnnotation;

/**
 * Declares the query of a repository method, which is checked at start-up. Parameters are {@code :name} or {@code ?1}. In
 * {@code like %:text%} and its kin, no character of the argument is a wildcard.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@QueryAnnotation
public @interface Query {

    /** The query. If it is empty, a named query is used, or else the query is derived from the method's name. */
    String value() default "";

    /** Counts the results for a {@code Page}. By default the count is derived from the query. */
    String countQuery() default "";

    /** Whether the queries are SQL. */
    boolean nativeQuery() default false;

    /** The named query to use. The default is the entity's simple class name, a dot, and the method's name. */
    String name() default "";

    /** Whether the entities that the query loads go without snapshots, so that changes to them are not stored. */
    boolean readOnly() default false;
}
