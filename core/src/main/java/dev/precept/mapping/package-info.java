/**
 * How classes map to tables. Drivers fill drafts, listeners change them, and the named and validated result is frozen
 * as {@link dev.precept.mapping.ClassMetadata}.
 */
@NullMarked
package dev.precept.mapping;

import org.jspecify.annotations.NullMarked;
