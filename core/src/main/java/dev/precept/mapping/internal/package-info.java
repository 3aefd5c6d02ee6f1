/** The way from classes to the frozen model, and the public view of that model. Not part of the API. */
@NullMarked
package dev.precept.mapping.internal;

import org.jspecify.annotations.NullMarked;
