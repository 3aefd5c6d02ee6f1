/** Spring Boot's auto-configuration for Precept. It only wires: what an entity manager does is in the core. */
@NullMarked
package dev.precept.boot;

import org.jspecify.annotations.NullMarked;
