package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.schema.Renames;
import dev.precept.schema.internal.Plan.Phase;
import dev.precept.schema.internal.Plan.Scope;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Sequence;
import dev.precept.schema.internal.Schema.Table;
import java.sql.ResultSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** Compares a mapping's schema with a database's, once, and plans the way from the second to the first. */
final class Planner {
    final WantedSchema wanted;
    final Scope scope;
    final Flavor flavor;
    final Ddl ddl;
    final Alterations alterations;
    final Plan plan = new Plan();
    private final Catalog catalog;
    private final Renaming renaming;
    private final Schema actual;

    /** Plans from what {@code reader} finds under the names that it is given. */
    Planner(
            WantedSchema wanted,
            Renames renames,
            Scope scope,
            Catalog catalog,
            Function<Set<Name.Qualified>, Schema> reader) {
        this.wanted = wanted;
        this.scope = scope;
        this.catalog = catalog;
        this.flavor = Flavor.of(catalog.sql.dialect());
        this.ddl = new Ddl(catalog.sql.dialect());
        this.alterations = new Alterations(catalog.sql.dialect());
        this.renaming = new Renaming(renames, wanted, catalog.names);
        Schema renamed = renaming.plan(reader.apply(renaming.candidates()), plan);
        this.actual = catalog.afterRenames(plan.sql(), renamed);
    }

    /** The whole plan. {@code hasSchema} says which of the mapping's other schemas exist. */
    Plan plan(Predicate<Name> hasSchema) {
        List<Table> owned = wanted.schema().tables().values().stream()
                .filter(table -> !table.view())
                .toList();
        for (Name.Qualified name : wanted.wholeNames().keySet()) {
            if (name.schema() != null && flavor == Flavor.SQLITE) {
                throw new InvalidDataAccessResourceUsageException(
                        name
                                + " is mapped to another schema, and on SQLite the schema tool changes only the main database. Map it without a schema.");
            }
        }
        wanted.wholeNames().keySet().stream()
                .flatMap(name -> Stream.ofNullable(name.schema()))
                .distinct()
                .filter(hasSchema.negate())
                .forEach(schema -> plan.add(Phase.RENAME, "create schema if not exists " + schema));
        wanted.schema().sequences().values().forEach(this::sequence);
        Map<Name.Qualified, ConstraintChanges> compared = compare(owned);
        compared.values().forEach(table -> table.planForeignKeys(compared));
        for (Table table : owned) {
            if (!actual.tables().containsKey(table.name())) {
                plan.add(Phase.TABLES, ddl.createTable(table));
                table.all(ForeignKey.class).stream()
                        .filter(key -> !ddl.isPartOfDefinition(key) && ConstraintChanges.canReferTo(key, compared))
                        .forEach(key -> plan.add(Phase.ADD_FOREIGN_KEYS, ddl.add(table.name(), key)));
            }
        }
        for (WantedSchema.Counter counter : wanted.counters()) {
            if (!actual.tables().containsKey(counter.sequence().name())) {
                plan.add(
                        Phase.NUMBERING,
                        ddl.seed(
                                counter,
                                firstFreeId(counter.sequence())
                                        .orElse("values (" + counter.sequence().start() + ")")));
            }
        }
        return plan;
    }

    private Map<Name.Qualified, ConstraintChanges> compare(List<Table> owned) {
        Map<Name.Qualified, Table> existing = new LinkedHashMap<>();
        // A constraint may take a name that another gives up, so the renamed tables keep their order.
        Stream.concat(
                        renaming.renamedTables().stream(),
                        owned.stream().filter(any -> scope != Scope.CREATE).map(Table::name))
                .filter(name -> actual.tables().containsKey(name)
                        && !requireNonNull(actual.tables().get(name)).view())
                .forEach(name -> existing.put(
                        name, requireNonNull(wanted.schema().tables().get(name))));
        Map<Name.Qualified, Table> rehearsed = new Rehearsal(catalog, ddl).of(List.copyOf(existing.values()));
        Map<Name.Qualified, ConstraintChanges> compared = new LinkedHashMap<>();
        existing.forEach((name, table) -> {
            Table found = requireNonNull(actual.tables().get(name));
            Table spelled = requireNonNull(rehearsed.get(name));
            if (table.comment() != null
                    && !table.comment().equals(found.comment())
                    && scope != Scope.CREATE
                    && !wanted.isOnlyRead(name)) {
                plan.add(Phase.TABLES, ddl.comment(table));
            }
            ColumnChanges columns = new ColumnChanges(this, table, spelled, found);
            if (columns.drops) {
                renaming.checkBeforeDropping(found, table);
            }
            ConstraintChanges constraints = new ConstraintChanges(
                    this, columns, renaming.renamedTables().contains(name));
            columns.plan(constraints.dropsPrimaryKey());
            constraints.plan();
            compared.put(name, constraints);
        });
        return compared;
    }

    private void sequence(Sequence sequence) {
        Sequence found = actual.sequences().get(sequence.name());
        if (found == null) {
            plan.add(Phase.SEQUENCES, ddl.createSequence(sequence));
            firstFreeId(sequence)
                    .ifPresent(query -> plan.add(Phase.NUMBERING, alterations.restart(sequence.name(), query)));
        } else if (found.increment() != sequence.increment()
                && (scope == Scope.FULL || (scope == Scope.UPDATE && found.increment() < sequence.increment()))) {
            plan.add(Phase.SEQUENCES, alterations.changeStep(sequence));
        }
    }

    /** A query for the value at which a new sequence starts, if tables that take their ids from it exist already. */
    private Optional<String> firstFreeId(Sequence sequence) {
        String highest = wanted.ids(sequence.name()).stream()
                .filter(this::holdsNumbers)
                .map(id -> "select max(" + id.column() + ") as id from " + id.table())
                .collect(Collectors.joining(" union all "));
        return highest.isEmpty()
                ? Optional.empty()
                : Optional.of((flavor == Flavor.SQLITE ? "select max(" : "select greatest(") + sequence.start()
                        + ", coalesce(max(id) + " + sequence.increment() + ", " + sequence.start() + ")) from ("
                        + highest + ") ids");
    }

    private boolean holdsNumbers(WantedSchema.Place id) {
        return Stream.of(actual, wanted.schema()).allMatch(schema -> {
            Table table = schema.tables().get(id.table());
            Column column = table == null ? null : table.column(id.column());
            return column != null && type(column).isExactNumber();
        });
    }

    /** Whether the mapping takes the column's ids from the sequence of an identity, which would go with it. */
    boolean usesSequenceOfIdentity(WantedSchema.Place column) {
        return actual.sequences().values().stream()
                .anyMatch(sequence -> Catalog.SPECIAL.equals(sequence.options())
                        && wanted.ids(sequence.name()).contains(column));
    }

    /** Whether a foreign key of one of the mapping's tables starts or ends at the column. */
    private boolean isInForeignKey(Name.Qualified table, Name column) {
        return actual.tables().values().stream()
                .anyMatch(owner -> owner.all(ForeignKey.class).stream()
                        .anyMatch(key ->
                                (owner.name().equals(table) && key.columns().contains(column))
                                        || (key.target().equals(table)
                                                && key.targetColumns().contains(column))));
    }

    /** Whether something that uses the column, such as a view or on MariaDB a foreign key, keeps its type from changing. */
    boolean isTypeHeld(Name.Qualified table, Name column) {
        return (flavor == Flavor.MYSQL && isInForeignKey(table, column))
                || catalog.holdsType(renaming.current(table), renaming.current(table, column));
    }

    TableEdit edit(Name.Qualified table) {
        TableEdit inPlace = new InPlaceEdit(table, plan, ddl, alterations);
        return catalog instanceof SqliteCatalog sqlite ? new SqliteEdit(this, sqlite, table, inPlace) : inPlace;
    }

    /** The name that a column has until the plan runs. */
    Name currentName(Name.Qualified table, Name column) {
        return renaming.current(table, column);
    }

    DataType type(Column column) {
        return DataType.parse(column.type(), flavor);
    }

    boolean hasRows(Name.Qualified table) {
        return finds("from " + renaming.current(table));
    }

    boolean hasRows(Name.Qualified table, Name column, String test) {
        return finds("from " + renaming.current(table) + " where " + renaming.current(table, column) + " " + test);
    }

    private boolean finds(String rows) {
        return catalog.sql.query("select 1 " + rows + " limit 1", statement -> {}, ResultSet::next);
    }
}
