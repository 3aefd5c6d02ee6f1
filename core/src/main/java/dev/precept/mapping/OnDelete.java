package dev.precept.mapping;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Gives the foreign key of an owning many-to-one or one-to-one a rule that the database applies by itself. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface OnDelete {

    /** What happens to this row when its target is deleted. */
    OnDeleteAction value();
}
