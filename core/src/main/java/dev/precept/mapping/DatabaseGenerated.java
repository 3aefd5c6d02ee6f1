package dev.precept.mapping;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a column that the database fills, by a default, a trigger or an expression. An insert leaves it out, and its
 * value is read back.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface DatabaseGenerated {

    /** Whether updates too leave the column out and read it back. */
    boolean always() default false;

    /** The SQL expression of a computed column, in physical column names. It implies {@link #always()}. */
    String expression() default "";
}
