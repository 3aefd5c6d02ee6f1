/** A type that encrypts a field, with a key from a service. */
@NullMarked
package dev.precept.tracker.secrets;

import org.jspecify.annotations.NullMarked;
