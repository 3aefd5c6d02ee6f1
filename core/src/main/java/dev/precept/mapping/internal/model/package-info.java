/** The frozen mapping as the engine reads it, with physical names. It is immutable, and not part of the API. */
@NullMarked
package dev.precept.mapping.internal.model;

import org.jspecify.annotations.NullMarked;
