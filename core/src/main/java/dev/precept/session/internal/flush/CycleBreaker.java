package dev.precept.session.internal.flush;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Column;
import dev.precept.session.internal.flush.Dependency.Relief;
import dev.precept.session.internal.flush.RowWrite.Cell;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.springframework.dao.DataIntegrityViolationException;

/** Makes the dependencies among writes acyclic, by adding updates of nullable columns. Linear, and without recursion. */
final class CycleBreaker {

    private final List<RowWrite> writes;
    private final List<Dependency> kept = new ArrayList<>();
    private final Map<RowWrite, RowWrite> fills = new HashMap<>();
    private final Map<RowWrite, RowWrite> clears = new HashMap<>();

    private CycleBreaker(List<RowWrite> writes) {
        this.writes = writes;
    }

    /** Returns dependencies without a cycle, and adds the updates that this takes to {@code writes}. */
    static List<Dependency> resolve(List<RowWrite> writes, List<Dependency> dependencies) {
        if (dependencies.isEmpty()) {
            return dependencies;
        }
        CycleBreaker breaker = new CycleBreaker(writes);
        Map<RowWrite, RowWrite> component = components(writes, dependencies);
        List<Dependency> inCycles = new ArrayList<>();
        for (Dependency dependency : dependencies) {
            (component.get(dependency.first()) == component.get(dependency.then()) ? inCycles : breaker.kept)
                    .add(dependency);
        }
        Map<RowWrite, Integer> rank = breaker.rank(inCycles);
        for (Dependency dependency : inCycles) {
            if (requireNonNull(rank.get(dependency.first())) < requireNonNull(rank.get(dependency.then()))) {
                breaker.kept.add(dependency);
            } else {
                breaker.relieve(dependency);
            }
        }
        return breaker.kept;
    }

    /** Maps each write to one member of its strongly connected component, by Kosaraju's two passes. */
    private static Map<RowWrite, RowWrite> components(List<RowWrite> writes, List<Dependency> dependencies) {
        Map<RowWrite, List<RowWrite>> successors = new HashMap<>();
        Map<RowWrite, List<RowWrite>> predecessors = new HashMap<>();
        for (Dependency dependency : dependencies) {
            successors
                    .computeIfAbsent(dependency.first(), added -> new ArrayList<>(2))
                    .add(dependency.then());
            predecessors
                    .computeIfAbsent(dependency.then(), added -> new ArrayList<>(2))
                    .add(dependency.first());
        }
        Set<RowWrite> seen = new HashSet<>();
        Deque<RowWrite> finished = new ArrayDeque<>();
        writes.forEach(start -> walk(start, successors, seen, finished::push));
        seen.clear();
        Map<RowWrite, RowWrite> component = new HashMap<>();
        finished.forEach(start -> walk(start, predecessors, seen, member -> component.put(member, start)));
        return component;
    }

    /** A depth-first walk that reports each write after all that it leads to. */
    private static void walk(
            RowWrite start, Map<RowWrite, List<RowWrite>> edges, Set<RowWrite> seen, Consumer<RowWrite> done) {
        record Visit(RowWrite write, Iterator<RowWrite> next) {}
        if (!seen.add(start)) {
            return;
        }
        Deque<Visit> path = new ArrayDeque<>(
                List.of(new Visit(start, edges.getOrDefault(start, List.of()).iterator())));
        while (!path.isEmpty()) {
            Visit visit = path.element();
            if (!visit.next().hasNext()) {
                done.accept(path.pop().write());
                continue;
            }
            RowWrite next = visit.next().next();
            if (seen.add(next)) {
                path.push(new Visit(next, edges.getOrDefault(next, List.of()).iterator()));
            }
        }
    }

    /** Numbers the writes so that every dependency without a relief points forward. */
    private Map<RowWrite, Integer> rank(List<Dependency> inCycles) {
        Map<RowWrite, List<RowWrite>> prerequisites = new HashMap<>();
        List<Dependency> strict = inCycles.stream()
                .filter(dependency -> dependency.relief() == null)
                .toList();
        strict.forEach(dependency -> prerequisites
                .computeIfAbsent(dependency.then(), added -> new ArrayList<>(2))
                .add(dependency.first()));
        Map<RowWrite, Integer> rank = new HashMap<>();
        Set<RowWrite> seen = new HashSet<>();
        for (RowWrite write : inCycles.isEmpty() ? List.<RowWrite>of() : writes) {
            walk(write, prerequisites, seen, done -> rank.put(done, rank.size()));
        }
        if (strict.stream()
                .anyMatch(dependency ->
                        requireNonNull(rank.get(dependency.first())) >= requireNonNull(rank.get(dependency.then())))) {
            throw unbreakable(strict);
        }
        return rank;
    }

    private DataIntegrityViolationException unbreakable(List<Dependency> strict) {
        Map<RowWrite, RowWrite> component = components(writes, strict);
        String steps = strict.stream()
                .filter(dependency -> component.get(dependency.first()) == component.get(dependency.then()))
                .map(dependency -> "the " + dependency.then() + " waits for the " + dependency.first() + " because of "
                        + dependency.reason())
                .distinct()
                .limit(10)
                .collect(Collectors.joining(", and "));
        return new DataIntegrityViolationException("The flush has a cycle that no order of statements can store: "
                + steps + ". Make one of these columns nullable, or flush in two steps with a temporary value.");
    }

    private void relieve(Dependency dependency) {
        if (dependency.relief() instanceof Relief.FillLater later) {
            RowWrite write = dependency.then();
            RowWrite fill = companion(fills, write);
            for (Column column : later.columns()) {
                if (fill.cell(column.name()) == null) {
                    fill.put(requireNonNull(write.cell(column.name())));
                    write.put(new Cell(column, null));
                }
            }
            kept.add(Dependency.strict(write, fill, dependency.reason()));
            kept.add(Dependency.strict(dependency.first(), fill, dependency.reason()));
        } else if (dependency.relief() instanceof Relief.ClearFirst first) {
            RowWrite write = dependency.first();
            RowWrite clear = companion(clears, write);
            for (Cell stored : first.cells()) {
                clear.put(new Cell(stored.column(), null));
                if (write.kind == RowWrite.Kind.UPDATE && write.cell(stored.name()) == null) {
                    write.put(stored);
                }
            }
            kept.add(Dependency.strict(clear, write, dependency.reason()));
            kept.add(Dependency.strict(clear, dependency.then(), dependency.reason()));
        }
    }

    private RowWrite companion(Map<RowWrite, RowWrite> companions, RowWrite write) {
        return companions.computeIfAbsent(write, added -> {
            RowWrite companion = write.companion();
            writes.add(companion);
            return companion;
        });
    }
}
