package dev.precept;

import dev.precept.schema.SchemaMode;
import dev.precept.schema.SchemaTool;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;

/** Applies a schema mode once, ahead of an entity manager's first use. */
final class SchemaLifecycle {

    private final SchemaTool schema;
    private final SchemaMode mode;
    private final List<Runnable> afterwards;
    private final ReentrantLock lock = new ReentrantLock();
    private volatile boolean started;
    private boolean stopped;

    SchemaLifecycle(SchemaTool schema, SchemaMode mode, List<Runnable> afterwards) {
        this.schema = schema;
        this.afterwards = afterwards;
        this.mode = mode;
    }

    void start() {
        // A schema operation creates types, and a type may use the entity manager while it is being created.
        if (started || lock.isHeldByCurrentThread()) {
            return;
        }
        lock.lock();
        try {
            if (!started) {
                schema.apply(mode);
                afterwards.forEach(Runnable::run);
                started = true;
            }
        } finally {
            lock.unlock();
        }
    }

    void stop() {
        lock.lock();
        try {
            if (started && !stopped && mode == SchemaMode.CREATE_DROP) {
                schema.drop();
            }
            started = true;
            stopped = true;
        } finally {
            lock.unlock();
        }
    }
}
