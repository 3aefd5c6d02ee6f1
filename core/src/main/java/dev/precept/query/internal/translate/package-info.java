/** Turns a syntax tree into a plan: it resolves names, adds joins, gives values their types and lays out the results. Not part of the API. */
@NullMarked
package dev.precept.query.internal.translate;

import org.jspecify.annotations.NullMarked;
