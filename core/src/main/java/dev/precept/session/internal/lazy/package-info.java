/** Entities and collections that load themselves when touched. They know only whom to ask. */
@NullMarked
package dev.precept.session.internal.lazy;

import org.jspecify.annotations.NullMarked;
