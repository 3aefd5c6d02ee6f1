/** Runs the plans of queries, and builds their results. Not part of the API. */
@NullMarked
package dev.precept.session.internal.results;

import org.jspecify.annotations.NullMarked;
