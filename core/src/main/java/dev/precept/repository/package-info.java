/**
 * Spring Data repositories on an entity manager. They use only Precept's public API.
 */
@NullMarked
package dev.precept.repository;

import org.jspecify.annotations.NullMarked;
