package dev.precept.schema.internal;

import dev.precept.schema.SchemaDiff.Change;
import dev.precept.schema.SchemaMismatchException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Statements gathered in any order, and given back in the order in which they can run. */
final class Plan {
    /** How far a plan may go. */
    enum Scope {
        /** Only tables and sequences that are missing. */
        CREATE,
        /** All that drops nothing and converts nothing. */
        UPDATE,
        FULL
    }

    enum Phase {
        PRECONDITIONS,
        RENAME,
        DROP_FOREIGN_KEYS,
        RELEASE_KEYS,
        DROP_CONSTRAINTS,
        DROP_INDEXES,
        RENAME_CONSTRAINTS,
        DROP_COMPUTED,
        SEQUENCES,
        ALTER_COLUMNS,
        ADD_COLUMNS,
        DROP_COLUMNS,
        ADD_COMPUTED,
        TABLES,
        ADD_CONSTRAINTS,
        NUMBERING,
        ADD_FOREIGN_KEYS
    }

    private final Map<Phase, List<Change>> phases = new EnumMap<>(Phase.class);
    private final List<Supplier<Optional<String>>> obstacles = new ArrayList<>();

    void add(Phase phase, Change change) {
        phases.computeIfAbsent(phase, first -> new ArrayList<>()).add(change);
    }

    void add(Phase phase, String sql) {
        add(phase, new Change(sql, false));
    }

    void add(Phase phase, List<String> statements) {
        statements.forEach(sql -> add(phase, sql));
    }

    /** Adds the statements, unless their phase has some already. */
    void addOnce(Phase phase, List<String> statements) {
        if (!phases.containsKey(phase)) {
            add(phase, statements);
        }
    }

    /** Notes rows that a statement could not cope with. They are looked for only if the plan is to run. */
    void failsIf(BooleanSupplier rowsInTheWay, String fault) {
        obstacles.add(() -> rowsInTheWay.getAsBoolean() ? Optional.of(fault) : Optional.empty());
    }

    List<Change> changes() {
        return phases.values().stream().flatMap(List::stream).toList();
    }

    List<String> sql() {
        return changes().stream().map(Change::sql).toList();
    }

    /** Looks for every obstacle first, since MariaDB and H2 cannot take DDL back. */
    void run(Consumer<String> execute) {
        List<String> faults =
                obstacles.stream().flatMap(obstacle -> obstacle.get().stream()).toList();
        if (!faults.isEmpty()) {
            throw new SchemaMismatchException(faults);
        }
        sql().forEach(execute);
    }
}
