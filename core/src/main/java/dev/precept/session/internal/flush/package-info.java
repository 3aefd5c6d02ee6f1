/** From changed entities to a change set, to ordered row writes, to batches of SQL. Not part of the API. */
@NullMarked
package dev.precept.session.internal.flush;

import org.jspecify.annotations.NullMarked;
