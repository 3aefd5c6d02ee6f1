package dev.precept.mapping;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Names the registered type that stores a field, or the elements of an element collection. Beside {@code @Convert} it
 * names the type that stores what the converter returns.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface ColumnType {

    /** The name of a built-in or custom type. */
    String value();
}
