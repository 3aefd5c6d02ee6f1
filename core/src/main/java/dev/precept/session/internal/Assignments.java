package dev.precept.session.internal;

import dev.precept.mapping.internal.model.Accessor;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ids, versions and generated values that a transaction has put into entities, so that a rollback can take them back. */
final class Assignments {

    /** The reference is weak so that a job which flushes and clears does not keep all that it ever stored. */
    private record Assignment(
            long number,
            WeakReference<Object> entity,
            Accessor accessor,
            @Nullable Object previous) {}

    private final List<Assignment> log = new ArrayList<>();
    private long count;
    private int purgeAt = 1 << 14;

    void record(Object entity, Accessor accessor) {
        if (log.size() >= purgeAt) {
            log.removeIf(assignment -> assignment.entity().refersTo(null));
            purgeAt = Math.max(purgeAt, log.size() * 2);
        }
        log.add(new Assignment(count++, new WeakReference<>(entity), accessor, accessor.get(entity)));
    }

    long mark() {
        return count;
    }

    void undoSince(long mark) {
        while (!log.isEmpty() && log.get(log.size() - 1).number() >= mark) {
            Assignment assignment = log.remove(log.size() - 1);
            Object entity = assignment.entity().get();
            if (entity != null) {
                assignment.accessor().set(entity, assignment.previous());
            }
        }
    }

    void forget() {
        log.clear();
    }
}
