/**
 * How Java values are declared, bound, read and compared. Each entity manager has one {@link
 * dev.precept.type.TypeRegistry}, which creates a custom type only when it is first needed.
 */
@NullMarked
package dev.precept.type;

import org.jspecify.annotations.NullMarked;
