/** The cache of plans, and the queries and graphs that have names. Not part of the API. */
@NullMarked
package dev.precept.query.internal;

import org.jspecify.annotations.NullMarked;
