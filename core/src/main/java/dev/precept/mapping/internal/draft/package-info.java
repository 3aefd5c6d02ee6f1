/**
 * Mappings as drivers fill them and listeners change them, in logical names and without the need for a class. Drivers
 * and the binder use the fields directly; listeners see only the public interfaces.
 */
@NullMarked
package dev.precept.mapping.internal.draft;

import org.jspecify.annotations.NullMarked;
