package dev.precept.sql.internal;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A lock on the rows that a query reads.
 *
 * @param aliases the tables to lock, on databases that can choose; empty for all
 * @param timeout how long to wait: null for the database's default, zero for not at all
 */
public record RowLock(
        boolean exclusive, List<String> aliases, @Nullable Duration timeout, boolean skipLocked) {}
