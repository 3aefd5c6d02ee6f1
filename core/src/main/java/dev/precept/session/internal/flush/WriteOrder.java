package dev.precept.session.internal.flush;

import static java.util.Objects.requireNonNull;

import dev.precept.session.internal.Keys;
import dev.precept.session.internal.Managed;
import dev.precept.session.internal.flush.RowWrite.Kind;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Puts writes in an order that honours their dependencies and keeps those of one table and kind together. */
final class WriteOrder {

    /** The writes of one kind to one table. */
    private static final class Group {
        private final Kind kind;
        private final QualifiedName table;
        private List<RowWrite> ready = new ArrayList<>();
        private int left;
        private int waitsForOtherGroups;

        Group(RowWrite first) {
            this.kind = first.kind;
            this.table = first.table;
        }
    }

    static final class Node {
        private final Group group;
        private final List<RowWrite> successors = new ArrayList<>(0);
        private int waitsFor;

        Node(Group group) {
            this.group = group;
        }
    }

    private final Constraints constraints;
    private final List<Group> groups;

    private WriteOrder(List<RowWrite> writes, List<Dependency> dependencies, Constraints constraints) {
        this.constraints = constraints;
        Map<List<Object>, Group> byName = new LinkedHashMap<>();
        Group current = null;
        for (RowWrite write : writes) {
            if (current == null || current.kind != write.kind || current.table != write.table) {
                current = byName.computeIfAbsent(List.of(write.kind, write.table), added -> new Group(write));
            }
            current.left++;
            write.node = new Node(current);
        }
        for (Dependency dependency : dependencies) {
            Node first = node(dependency.first());
            Node then = node(dependency.then());
            first.successors.add(dependency.then());
            then.waitsFor++;
            dependency.then().waitsForPeer |= first.group == then.group;
            then.group.waitsForOtherGroups += first.group == then.group ? 0 : 1;
        }
        writes.stream()
                .filter(write -> node(write).waitsFor == 0)
                .forEach(write -> node(write).group.ready.add(write));
        // Updates and deletes go by table and id, so that two flushes take their locks in the same order. Inserts keep
        // the order of the calls, which also serves foreign keys that the mapping does not know.
        this.groups = new ArrayList<>(byName.values());
        Kind first = updatesGoFirst(writes) ? Kind.UPDATE : Kind.INSERT;
        groups.sort(Comparator.comparing((Group group) -> group.kind != first)
                .thenComparing(group -> group.kind)
                .thenComparing(group -> group.kind == Kind.INSERT ? "" : group.table.toString()));
    }

    /**
     * InnoDB gives an insert a shared lock on each row that it refers to. Two flushes that both went on to update that row
     * would wait for each other.
     */
    private boolean updatesGoFirst(List<RowWrite> writes) {
        List<Group> updates =
                groups.stream().filter(group -> group.kind == Kind.UPDATE).toList();
        if (updates.isEmpty() || updates.stream().anyMatch(group -> group.waitsForOtherGroups > 0)) {
            return false;
        }
        Set<Managed> referred = new HashSet<>();
        writes.stream()
                .filter(write -> write.kind == Kind.INSERT)
                .forEach(write -> write.takes.forEach(reference -> referred.add(reference.target())));
        return !referred.isEmpty()
                && writes.stream().anyMatch(write -> write.kind == Kind.UPDATE && referred.contains(write.entity))
                // A foreign key that the mapping does not know may need an insert first.
                && updates.stream()
                        .noneMatch(update -> groups.stream()
                                .anyMatch(insert -> insert.kind == Kind.INSERT
                                        && constraints.hasUnmappedKey(update.table, insert.table)));
    }

    /** The dependencies must have no cycle. */
    static List<RowWrite> of(List<RowWrite> writes, List<Dependency> dependencies, Constraints constraints) {
        WriteOrder order = new WriteOrder(writes, dependencies, constraints);
        List<RowWrite> ordered = new ArrayList<>(writes.size());
        while (ordered.size() < writes.size()) {
            order.emit(order.next(), ordered);
        }
        return ordered;
    }

    /** Of the first kind that has writes ready, a group that can go out whole if there is one. */
    private Group next() {
        Group partly = null;
        for (Group group : groups) {
            if (!group.ready.isEmpty() && (partly == null || partly.kind == group.kind)) {
                if (group.waitsForOtherGroups == 0 && !hasReferrersLeft(group)) {
                    return group;
                }
                partly = partly != null ? partly : group;
            }
        }
        return requireNonNull(partly);
    }

    private boolean hasReferrersLeft(Group group) {
        return group.kind == Kind.DELETE
                && groups.stream()
                        .anyMatch(other -> other != group
                                && other.kind == Kind.DELETE
                                && other.left > 0
                                && constraints.refersTo(other.table, group.table));
    }

    private void emit(Group group, List<RowWrite> ordered) {
        List<RowWrite> wave = group.ready;
        group.ready = new ArrayList<>();
        group.left -= wave.size();
        if (group.kind == Kind.INSERT) {
            // Subclasses and defaults give one table several column lists, each of which is one batch.
            Map<List<Identifier>, List<RowWrite>> byColumns = new LinkedHashMap<>();
            wave.sort(Comparator.comparingLong(write -> write.entity.persistOrder));
            List<RowWrite> alike = List.of();
            for (RowWrite write : wave) {
                if (alike.isEmpty() || !write.hasColumnsOf(alike.get(0))) {
                    alike = byColumns.computeIfAbsent(
                            write.cells.stream().map(RowWrite.Cell::name).toList(), added -> new ArrayList<>());
                }
                alike.add(write);
            }
            byColumns.values().forEach(ordered::addAll);
        } else {
            wave.sort(Comparator.comparing((RowWrite write) -> write.entity.key == null)
                    .thenComparing(write -> write.entity.key, Keys::compare));
            ordered.addAll(wave);
        }
        for (RowWrite write : wave) {
            for (RowWrite successor : node(write).successors) {
                Node then = node(successor);
                then.group.waitsForOtherGroups -= then.group == group ? 0 : 1;
                if (--then.waitsFor == 0) {
                    then.group.ready.add(successor);
                }
            }
        }
    }

    private static Node node(RowWrite write) {
        return requireNonNull(write.node);
    }
}
