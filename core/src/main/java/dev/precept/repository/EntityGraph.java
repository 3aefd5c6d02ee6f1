package dev.precept.repository;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Fetches associations with the entities that a repository method finds. It also works on a redeclared CRUD method. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface EntityGraph {

    /** The name of a {@code @NamedEntityGraph}. Without it or paths, it is the entity's simple class name, a dot, and the method's name. */
    String value() default "";

    /** The paths of the associations, such as {@code books.topics}. */
    String[] attributePaths() default {};
}
