/** The built-in types, and types bound to columns. Nothing here is part of the API. */
@NullMarked
package dev.precept.type.internal;

import org.jspecify.annotations.NullMarked;
