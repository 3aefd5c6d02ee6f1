/** The tables behind entities and collections, and where their values stand in a result. Not part of the API. */
@NullMarked
package dev.precept.query.internal.plan;

import org.jspecify.annotations.NullMarked;
