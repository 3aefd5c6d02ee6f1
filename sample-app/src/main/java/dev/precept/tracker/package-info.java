/** A small bug tracker. Start at {@link dev.precept.tracker.TrackerApplication}. */
@NullMarked
package dev.precept.tracker;

import org.jspecify.annotations.NullMarked;
