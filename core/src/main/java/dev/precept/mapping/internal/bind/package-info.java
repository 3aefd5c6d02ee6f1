/** Binds drafts: gives them physical names and types, checks them, and freezes them as the model. Not part of the API. */
@NullMarked
package dev.precept.mapping.internal.bind;

import org.jspecify.annotations.NullMarked;
