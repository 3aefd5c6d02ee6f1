/** The query language as text and as a tree. It knows nothing of the mapping, and is not part of the API. */
@NullMarked
package dev.precept.query.internal.syntax;

import org.jspecify.annotations.NullMarked;
