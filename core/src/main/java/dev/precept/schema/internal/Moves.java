package dev.precept.schema.internal;

import dev.precept.schema.SchemaMismatchException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * Declared renames among things that share a namespace.
 *
 * @param <N> the kind of name
 */
final class Moves<N> {
    record Move<N>(N from, N to) {}

    private final Set<N> mapped;
    private final Set<Move<N>> moves = new LinkedHashSet<>();

    Moves(Set<N> mapped) {
        this.mapped = mapped;
    }

    /** Whether the mapping has this name, or a rename leads from it to one that it has. */
    boolean leadsSomewhere(N name) {
        return mapped.contains(name) || oldNames().contains(name);
    }

    Set<N> oldNames() {
        return moves.stream().map(Move::from).collect(Collectors.toSet());
    }

    /** The names that renames lead from, to this one. */
    List<N> formerNames(N name) {
        return oldNames().stream()
                .filter(old -> !old.equals(name) && leads(old, name))
                .sorted(Comparator.comparing(Object::toString))
                .toList();
    }

    void add(N from, N to) {
        if (from.equals(to)) {
            return;
        }
        if (leads(to, from)) {
            throw new InvalidDataAccessApiUsageException("The renames lead from " + from + " to " + to
                    + " and back, so no database shows whether they are done. Declare one step at a time.");
        }
        moves.add(new Move<>(from, to));
    }

    private boolean leads(N from, N to) {
        return from.equals(to) || moves.stream().anyMatch(move -> move.from().equals(from) && leads(move.to(), to));
    }

    /** The moves that are still to do, each after the one that frees its new name. */
    List<Move<N>> due(Set<N> existing, String place) {
        Set<N> present = new HashSet<>(existing);
        List<Move<N>> due = new ArrayList<>();
        for (int done = -1; done < due.size(); ) {
            done = due.size();
            for (Move<N> move : moves) {
                if (!due.contains(move) && present.contains(move.from()) && present.add(move.to())) {
                    present.remove(move.from());
                    due.add(move);
                }
            }
        }
        List<String> faults = moves.stream()
                .filter(move -> present.contains(move.from()) && !mapped.contains(move.from()))
                .map(move -> place + move.from() + " is to be renamed to " + move.to()
                        + ", but both exist. Drop the one that is not needed, or remove the rename.")
                .toList();
        if (!faults.isEmpty()) {
            throw new SchemaMismatchException(faults);
        }
        return due;
    }
}
