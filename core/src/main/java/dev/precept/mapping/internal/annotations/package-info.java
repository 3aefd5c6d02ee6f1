/**
 * The driver for classes with {@code jakarta.persistence} annotations. It takes each annotation that it honours, and
 * refuses whatever is left.
 */
@NullMarked
package dev.precept.mapping.internal.annotations;

import org.jspecify.annotations.NullMarked;
