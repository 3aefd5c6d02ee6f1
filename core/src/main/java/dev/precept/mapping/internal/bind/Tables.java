package dev.precept.mapping.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.NamingStrategy.Kind;
import dev.precept.mapping.internal.bind.BoundTable.Role;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.ShortNames;
import dev.precept.mapping.internal.model.Table;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.QualifiedName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All tables of a mapping. It names their constraints, and sees to it that no two things have one name. */
final class Tables {
    private record Pending(BoundTable table, Constraint constraint) {}

    private final PhysicalNames names;
    private final Platform platform;
    private final Faults faults;
    private final Map<String, QualifiedName> spellings = new HashMap<>();
    private final Map<QualifiedName, Map<String, Identifier>> columnSpellings = new HashMap<>();
    private final Map<QualifiedName, List<BoundTable>> byName = new LinkedHashMap<>();
    private final Map<String, String> owners = new HashMap<>();

    Tables(PhysicalNames names, Platform platform, Faults faults) {
        this.names = names;
        this.platform = platform;
        this.faults = faults;
    }

    BoundTable.Name name(TableDraft draft, String prefix, String logical, boolean stated) {
        QualifiedName name = spelling(names.in(draft).qualified(Kind.TABLE, draft.schema, prefix, logical, stated));
        return new BoundTable.Name(
                name,
                prefix,
                names.in(draft).spell(Kind.TABLE, logical, stated),
                Identifier.of(logical).text());
    }

    /** The one spelling of a table's or sequence's name, so that equal names are equal by {@code equals}. */
    QualifiedName spelling(QualifiedName name) {
        return spellings.computeIfAbsent(PhysicalNames.fold(name), first -> name);
    }

    BoundTable open(BoundTable.Name name, String owner, Role role, TableDraft draft, @Nullable BoundTable inherited) {
        BoundTable table = new BoundTable(
                name,
                owner,
                role,
                draft,
                inherited,
                columnSpellings.computeIfAbsent(name.physical(), first -> new HashMap<>()));
        if (role != Role.ABSTRACT) {
            byName.computeIfAbsent(name.physical(), first -> new ArrayList<>()).add(table);
        }
        return table;
    }

    void claimSequence(QualifiedName name, String owner) {
        claim(List.of(relation(name)), name, "the sequence of " + owner);
    }

    List<Table> freeze() {
        Map<QualifiedName, BoundTable> hosts = new LinkedHashMap<>();
        byName.forEach((name, sharing) -> hosts.put(name, host(sharing)));
        List<Pending> pending = new ArrayList<>();
        for (BoundTable table : hosts.values()) {
            for (Constraint constraint : table.constraints()) {
                if (!(constraint.rule() instanceof Constraint.Reference key)
                        || canBeReferredTo(hosts.get(key.target()), key)) {
                    pending.add(new Pending(table, constraint));
                }
            }
        }
        Map<String, Long> demand = pending.stream()
                .flatMap(each -> slots(each, nameOf(each, false)).stream())
                .collect(Collectors.groupingBy(slot -> slot, Collectors.counting()));
        Map<BoundTable, Map<Constraint, Identifier>> named = new HashMap<>();
        for (Pending each : pending) {
            // Both order(item_id) and order_item(id) derive order_item_id_idx. Each gets a digest, whichever came
            // first.
            boolean contested = slots(each, nameOf(each, false)).stream()
                    .anyMatch(slot -> owners.containsKey(slot) || demand.getOrDefault(slot, 0L) > 1);
            named.computeIfAbsent(each.table(), first -> new LinkedHashMap<>())
                    .put(each.constraint(), nameOf(each, contested));
        }
        return hosts.values().stream()
                .map(table -> freeze(table, named.getOrDefault(table, Map.of())))
                .toList();
    }

    private static boolean canBeReferredTo(@Nullable BoundTable target, Constraint.Reference key) {
        return target != null
                && target.role() != Role.VIEW
                && target.primaryKey().equals(Set.copyOf(key.targetColumns()));
    }

    /** The one that defines a table among those that map it. */
    private BoundTable host(List<BoundTable> sharing) {
        List<BoundTable> writers =
                sharing.stream().filter(table -> table.role() == Role.WRITTEN).toList();
        BoundTable host = writers.isEmpty()
                ? sharing.stream()
                        .filter(table -> table.role() == Role.VIEW)
                        .findFirst()
                        .orElse(sharing.get(0))
                : writers.get(0);
        claim(List.of(relation(host.name())), host.name(), "the table of " + host.owner());
        for (BoundTable other : writers) {
            if (other != host) {
                faults.add(
                        Faults.placed(
                                other.draft().origin,
                                host.owner() + " and " + other.owner() + " both map to the table " + host.name() + "."),
                        "Give one of them another table. An entity that only reads it can be @ReadOnly, and the second side of an association needs mappedBy.");
            }
        }
        return host;
    }

    private Identifier nameOf(Pending pending, boolean contested) {
        BoundTable table = pending.table();
        Constraint.Rule rule = pending.constraint().rule();
        String stated = pending.constraint().name();
        if (stated != null) {
            return names.in(table.draft()).name(rule.kind(), table.prefix(), stated, true);
        }
        String derived = names.strategy()
                .constraintName(
                        rule.kind(),
                        table.stem().text(),
                        rule.columns().stream().map(Identifier::text).toList());
        String digest = contested
                ? "_" + ShortNames.digest(table.name() + " " + rule.kind() + " " + rule.columns() + " " + rule.detail())
                : "";
        return names.name(rule.kind(), table.prefix(), PhysicalNames.derive(derived, text -> text + digest), false);
    }

    /** The places that a name takes in the database's namespaces. */
    private List<String> slots(Pending pending, Identifier name) {
        QualifiedName table = pending.table().name();
        QualifiedName inSchema = new QualifiedName(table.schema(), name);
        String constraint = "constraint "
                + PhysicalNames.fold(platform.name().equals("postgresql") ? table + " " + name : inSchema);
        if (!(pending.constraint().rule() instanceof Constraint.Index index)) {
            return List.of(constraint);
        }
        if (platform.name().equals("mariadb") || platform.name().equals("mysql")) {
            return List.of("index " + PhysicalNames.fold(table + " " + name));
        }
        return index.type() == Table.IndexKind.INDEX || index.type() == Table.IndexKind.UNIQUE_INDEX
                ? List.of(relation(inSchema))
                : List.of(relation(inSchema), constraint);
    }

    private static String relation(QualifiedName name) {
        return "relation " + PhysicalNames.fold(name);
    }

    private void claim(List<String> slots, Object name, String owner) {
        for (String slot : slots) {
            String earlier = owners.putIfAbsent(slot, owner);
            if (earlier != null) {
                faults.add(
                        "The name " + name + " is given to " + earlier + " and to " + owner + ".",
                        "Rename one of them.");
            }
        }
    }

    private Table freeze(BoundTable table, Map<Constraint, Identifier> constraints) {
        Map<Identifier, Column> columns = new LinkedHashMap<>();
        faults.at(
                table.draft().origin,
                () -> table.columns(faults).forEach(column -> columns.put(column.name(), column)));
        for (BoundTable guest : requireNonNull(byName.get(table.name()))) {
            faults.at(
                    guest.draft().origin,
                    () -> guest.columns(faults)
                            .forEach(column -> columns.putIfAbsent(column.name(), table.here(column, true))));
        }
        Table.Index primaryKey = null;
        List<Table.Index> indexes = new ArrayList<>();
        List<Table.ForeignKey> foreignKeys = new ArrayList<>();
        List<Table.Check> checks = new ArrayList<>();
        for (Map.Entry<Constraint, Identifier> entry : constraints.entrySet()) {
            Constraint constraint = entry.getKey();
            Identifier name = entry.getValue();
            String noun = PhysicalNames.fold(constraint.rule().kind()).replace('_', ' ');
            faults.at(
                    table.draft().origin,
                    () -> claim(
                            slots(new Pending(table, constraint), name),
                            name,
                            "the " + noun + " of " + constraint.owner()));
            if (constraint.rule() instanceof Constraint.Index rule) {
                Table.Index index = new Table.Index(name, rule.type(), rule.keys(), rule.where(), rule.options());
                if (rule.type() == Table.IndexKind.PRIMARY_KEY) {
                    primaryKey = index;
                } else {
                    indexes.add(index);
                }
            } else if (constraint.rule() instanceof Constraint.Reference key) {
                foreignKeys.add(new Table.ForeignKey(
                        name,
                        key.columns(),
                        key.target(),
                        key.targetColumns(),
                        key.onDelete(),
                        key.definition(),
                        key.options()));
            } else if (constraint.rule() instanceof Constraint.Check check) {
                checks.add(new Table.Check(name, check.condition(), check.options()));
            }
        }
        return new Table(
                table.name(),
                List.copyOf(columns.values()),
                primaryKey,
                List.copyOf(indexes),
                List.copyOf(foreignKeys),
                List.copyOf(checks),
                table.role() != Role.VIEW,
                table.draft().options,
                table.draft().comment);
    }
}
