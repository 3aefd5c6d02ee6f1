package dev.precept.repository;

import jakarta.persistence.LockModeType;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Locks the entities that a repository method finds, until the transaction ends. It also works on a redeclared CRUD method. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface Lock {

    /** The kind of lock. */
    LockModeType value();

    /** How long to wait for a row that another transaction holds: 0 fails at once, and by default the database decides. */
    long timeoutMillis() default -1;

    /** Whether to leave out the rows that other transactions hold, instead of waiting. */
    boolean skipLocked() default false;
}
