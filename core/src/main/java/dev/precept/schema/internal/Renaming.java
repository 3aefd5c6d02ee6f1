package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.schema.Renames;
import dev.precept.schema.Renames.Kind;
import dev.precept.schema.Renames.Rename;
import dev.precept.schema.SchemaMismatchException;
import dev.precept.schema.internal.Moves.Move;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.Sequence;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.Identifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Works out which declared renames a database still needs, and what its schema is after them. */
final class Renaming {
    private final Names names;
    private final WantedSchema wanted;
    private final Map<Name.Qualified, Identifier> wholeNames;
    private final Moves<Name.Qualified> relations;
    private final Map<Name.Qualified, Moves<Name>> columns = new LinkedHashMap<>();
    private final Map<Name.Qualified, Name.Qualified> formerTables = new LinkedHashMap<>();
    private final Map<Name.Qualified, Map<Name, Name>> formerColumns = new HashMap<>();

    Renaming(Renames renames, WantedSchema wanted, Names names) {
        this.names = names;
        this.wanted = wanted;
        this.wholeNames = new LinkedHashMap<>(wanted.wholeNames());
        this.relations = new Moves<>(wanted.schema().names());
        // History is followed backwards from the mapping. A rename that leads nowhere yet is tried again after the
        // others.
        List<Rename> pending = new ArrayList<>(renames.all());
        Collections.reverse(pending);
        while (!pending.isEmpty()) {
            if (!pending.removeIf(rename -> rename.kind() == Kind.COLUMN ? declareColumn(rename) : declare(rename))) {
                throw new InvalidDataAccessApiUsageException("Cannot rename " + pending.get(0)
                        + ", since the mapping has nothing of the new name. Give physical names, with their prefix.");
            }
        }
    }

    private boolean declare(Rename rename) {
        boolean found = false;
        for (Map.Entry<Name.Qualified, Identifier> entry : new LinkedHashMap<>(wholeNames).entrySet()) {
            Identifier from = oldName(rename, entry.getKey(), entry.getValue());
            if (from != null) {
                found = true;
                spellings(from).forEach(spelling -> {
                    Name.Qualified old = names.beside(entry.getKey(), spelling);
                    relations.add(old, entry.getKey());
                    wholeNames.putIfAbsent(old, from);
                });
            }
        }
        return found;
    }

    private @Nullable Identifier oldName(Rename rename, Name.Qualified name, Identifier whole) {
        if (rename.kind() != Kind.PREFIX) {
            return isNamed(name, rename.to()) ? Identifier.of(rename.from()) : null;
        }
        return whole.text().startsWith(rename.to()) && !whole.text().equals(rename.to())
                ? new Identifier(
                        rename.from() + whole.text().substring(rename.to().length()), whole.quoted())
                : null;
    }

    private boolean isNamed(Name.Qualified name, String given) {
        return spellings(Identifier.of(given))
                .anyMatch(spelling -> names.beside(name, spelling).equals(name));
    }

    /** A name that is too long has been cut in one of two ways. */
    private Stream<Identifier> spellings(Identifier whole) {
        return Stream.of(true, false)
                .map(digest -> new Identifier(wanted.shortNames().fitted(whole.text(), digest), whole.quoted()))
                .distinct();
    }

    private boolean declareColumn(Rename rename) {
        boolean found = false;
        for (Table table : wanted.schema().tables().values()) {
            if (!table.view() && isNamed(table.name(), requireNonNull(rename.table()))) {
                Moves<Name> moves = columns.computeIfAbsent(table.name(), first -> new Moves<>(table.columnNames()));
                for (Name to : spellings(Identifier.of(rename.to()))
                        .map(names::mapped)
                        .filter(moves::leadsSomewhere)
                        .toList()) {
                    found = true;
                    spellings(Identifier.of(rename.from())).forEach(from -> moves.add(names.mapped(from), to));
                }
            }
        }
        return found;
    }

    /** The names under which the mapping's tables and sequences may exist. */
    Set<Name.Qualified> candidates() {
        Set<Name.Qualified> all = new LinkedHashSet<>(wanted.schema().names());
        all.addAll(relations.oldNames());
        return all;
    }

    /** Plans the renames that are due, and returns the schema as they will leave it. */
    Schema plan(Schema actual, Plan plan) {
        Alterations alterations = new Alterations(names.dialect());
        Schema schema = actual;
        for (Move<Name.Qualified> move : relations.due(actual.names(), "")) {
            Sequence sequence = schema.sequences().get(move.from());
            if (sequence != null) {
                plan.add(Plan.Phase.RENAME, alterations.renameSequence(sequence, sequence.named(move.to())));
            } else {
                plan.add(Plan.Phase.RENAME, alterations.renameTable(move.from(), move.to()));
                formerTables.put(move.to(), Objects.requireNonNullElse(formerTables.remove(move.from()), move.from()));
            }
            schema = schema.renamed(move.from(), move.to());
        }
        for (Map.Entry<Name.Qualified, Moves<Name>> entry : columns.entrySet()) {
            Table table = schema.tables().get(entry.getKey());
            if (table != null && !table.view()) {
                Map<Name, Name> former = formerColumns.computeIfAbsent(table.name(), first -> new HashMap<>());
                for (Move<Name> move : entry.getValue().due(table.columnNames(), table.name() + ".")) {
                    plan.add(Plan.Phase.RENAME, alterations.renameColumn(table.name(), move.from(), move.to()));
                    former.put(move.to(), Objects.requireNonNullElse(former.remove(move.from()), move.from()));
                    schema = schema.renamed(table.name(), move.from(), move.to());
                }
            }
        }
        return schema;
    }

    /**
     * Refuses to drop columns from a table in which a declared rename found neither of its names. The old name may be
     * mistyped, and consent would then cost the very column that the rename was to keep.
     */
    void checkBeforeDropping(Table renamed, Table mapped) {
        Moves<Name> moves = columns.get(mapped.name());
        List<Name> dropped = renamed.columns().stream()
                .map(Column::name)
                .filter(name -> mapped.column(name) == null)
                .toList();
        if (moves == null || dropped.isEmpty()) {
            return;
        }
        List<String> faults = mapped.columns().stream()
                .map(Column::name)
                .filter(name ->
                        renamed.column(name) == null && !moves.formerNames(name).isEmpty())
                .map(
                        name -> mapped.name() + "." + name + " is to be renamed from "
                                + Name.list(moves.formerNames(name))
                                + ", but the table has none of these names, and " + Name.list(dropped)
                                + " would be dropped. Correct the rename or, if the column is new, add it with an update first.")
                .toList();
        if (!faults.isEmpty()) {
            throw new SchemaMismatchException(faults);
        }
    }

    /** The tables that the plan renames, by their new names and in its order. */
    Set<Name.Qualified> renamedTables() {
        return formerTables.keySet();
    }

    /** The name that a table has until the plan runs. */
    Name.Qualified current(Name.Qualified table) {
        return formerTables.getOrDefault(table, table);
    }

    Name current(Name.Qualified table, Name column) {
        return formerColumns.getOrDefault(table, Map.of()).getOrDefault(column, column);
    }
}
