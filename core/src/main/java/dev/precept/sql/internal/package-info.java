/** SQL as a tree, its rendering, and its execution on Spring JDBC. Nothing here is part of the API. */
@NullMarked
package dev.precept.sql.internal;

import org.jspecify.annotations.NullMarked;
