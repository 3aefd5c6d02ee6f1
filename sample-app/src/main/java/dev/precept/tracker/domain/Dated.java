package dev.precept.tracker.domain;

import java.time.Instant;

/** Something with a field {@code created}. */
public interface Dated {

    Instant getCreated();
}
