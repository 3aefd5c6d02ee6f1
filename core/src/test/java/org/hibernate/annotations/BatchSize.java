package org.hibernate.annotations;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Stands in for Hibernate's annotation, which is not on the class path. */
@Retention(RetentionPolicy.RUNTIME)
public @interface BatchSize {}
