package dev.precept.schema.internal;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.springframework.dao.CannotAcquireLockException;

/**
 * A lock between the processes that share an H2 database. H2 has no lock that outlasts a statement of DDL, so the
 * holder's session is noted in a temporary table, which lasts as long as the database is open.
 */
record H2Lock(Catalog catalog) {
    static final String TABLE = "precept_schema_lock";

    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final Duration PAUSE = Duration.ofMillis(50);

    /** Only an administrator sees other sessions, and so can tell that a holder has died. */
    private static final String FREE = """
            holder is null or (holder not in (select session_id from information_schema.sessions)
                and (select is_admin from information_schema.users where user_name = current_user))""";

    void holding(Runnable work) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!take()) {
            if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
                throw new CannotAcquireLockException(
                        "Another instance is still changing the schema. If none is, drop the table " + TABLE + ".");
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
        try {
            work.run();
            catalog.quietly("commit");
        } finally {
            catalog.quietly("rollback");
            catalog.quietly("update " + TABLE + " set holder = null");
            catalog.quietly("commit");
        }
    }

    private boolean take() {
        try {
            catalog.quietly(
                    "create global temporary table if not exists " + TABLE + " (holder integer) as select null");
            return catalog.sql.update("update " + TABLE + " set holder = session_id() where " + FREE, statement -> {})
                    > 0;
        } catch (CannotAcquireLockException busyWithTheHoldersDdl) {
            return false;
        } finally {
            catalog.quietly("commit");
        }
    }
}
