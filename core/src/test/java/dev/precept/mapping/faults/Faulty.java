package dev.precept.mapping.faults;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Marks a class whose mapping has exactly one fault. */
@Retention(RetentionPolicy.RUNTIME)
public @interface Faulty {
    /** Parts of the fault's text. */
    String[] value();

    /** The entities that are mapped beside it. */
    Class<?>[] with() default {};
}
