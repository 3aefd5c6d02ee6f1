/** The entities, which JDBC, Precept and Hibernate share. */
@NullMarked
package dev.precept.benchmarks.model;

import org.jspecify.annotations.NullMarked;
