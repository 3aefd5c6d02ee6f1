/** Comments on anything, written as a library would be: it knows nothing of the tracker, and has its own auto-configuration. */
@NullMarked
package dev.precept.comments;

import org.jspecify.annotations.NullMarked;
