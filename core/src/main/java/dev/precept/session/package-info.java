/**
 * The unit of work behind an entity manager: identity map, hydration, lazy loading, change detection and flush. It is
 * reached through {@link dev.precept.EntityManager}, and has no API of its own.
 */
@NullMarked
package dev.precept.session;

import org.jspecify.annotations.NullMarked;
