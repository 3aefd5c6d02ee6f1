/** The properties, and the beans that put an entity manager together from a container. Not part of the API. */
@NullMarked
package dev.precept.boot.internal;

import org.jspecify.annotations.NullMarked;
