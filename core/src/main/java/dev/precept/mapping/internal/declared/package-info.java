/** What drivers declare, and its translation into drafts under Doctrine's defaults. Not part of the API. */
@NullMarked
package dev.precept.mapping.internal.declared;

import org.jspecify.annotations.NullMarked;
