package dev.precept.mapping;

/** Which managed entities of a class a flush compares with their stored state. */
public enum ChangeTrackingPolicy {
    /** All of them. */
    IMPLICIT,
    /** Those passed to {@code persist} or {@code merge} since the last flush, directly or by cascade. */
    EXPLICIT,
    /** Those that have reported a change through {@link NotifiesChanges}. Collections are compared in any case. */
    NOTIFY
}
