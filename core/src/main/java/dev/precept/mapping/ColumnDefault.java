package dev.precept.mapping;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Gives a column a default. A new entity whose field is null takes it, and reads it back after the insert. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface ColumnDefault {

    /** The default in SQL, such as {@code 'open'} or {@code current_timestamp}. */
    String value();
}
