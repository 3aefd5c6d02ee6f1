/**
 * The types that applications touch daily. {@link dev.precept.EntityManager} stores and loads entities, and {@code
 * Precept} builds one without Spring Boot.
 */
@NullMarked
package dev.precept;

import org.jspecify.annotations.NullMarked;
