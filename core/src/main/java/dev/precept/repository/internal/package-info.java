/** Turns repository methods into queries, and results into what the methods return. Not part of the API. */
@NullMarked
package dev.precept.repository.internal;

import org.jspecify.annotations.NullMarked;
