/** The entities, their repositories, and the service that changes them. */
@NullMarked
package dev.precept.tracker.domain;

import org.jspecify.annotations.NullMarked;
