package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.SchemaDiff.Change;
import dev.precept.schema.internal.DataType.Family;
import dev.precept.schema.internal.Plan.Phase;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.Constraint;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Index;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.internal.Dialect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * SQLite can add and drop plain columns and indexes. For any other change the rows are copied into a new table, which
 * takes the place of the old one. What does not change is written there in the old table's own words.
 */
final class SqliteEdit implements TableEdit {
    private static final Pattern NOT_ADDABLE = Pattern.compile(
            "(?i)\\b(primary|unique|references|default|stored|not\\s+null|current_(date|time|timestamp))\\b");

    private final Planner planner;
    private final SqliteCatalog catalog;
    private final SqliteTable old;
    private final Name.Qualified table;
    private final TableEdit inPlace;
    private final Map<Object, String> written;
    private final Map<Name, Column> columns = new LinkedHashMap<>();
    private final Map<Name, String> copied = new LinkedHashMap<>();
    private final List<Constraint> constraints;
    private final List<Column> added = new ArrayList<>();
    private final List<Column> dropped = new ArrayList<>();
    private final List<Index> newIndexes = new ArrayList<>();
    private final Set<String> newTargets = new LinkedHashSet<>();
    private boolean rebuilds;
    private boolean losesData;

    SqliteEdit(Planner planner, SqliteCatalog catalog, Name.Qualified table, TableEdit inPlace) {
        this.planner = planner;
        this.catalog = catalog;
        this.old = catalog.table(table);
        this.table = table;
        this.inPlace = inPlace;
        this.written = new HashMap<>(old.written());
        this.constraints = new ArrayList<>(old.table().constraints());
        for (Column column : old.table().columns()) {
            columns.put(column.name(), column);
            copied.put(column.name(), column.name().sql());
        }
    }

    @Override
    public void add(Column column, boolean withPrimaryKey) {
        columns.put(column.name(), column);
        added.add(column);
        String value = column.defaultValue();
        rebuilds |= column.identity()
                || !column.optional()
                || (value != null && !Ddl.isOneWord(value))
                || NOT_ADDABLE
                        .matcher(column.type() + Ddl.after(" ", value) + Ddl.after(" ", column.options()))
                        .find();
    }

    /** A column outlives the rebuild, because only {@code drop column} looks for views and triggers that need it. */
    @Override
    public void drop(Column found, boolean returns) {
        if (returns) {
            rebuilds = true;
            losesData |= found.generatedAs() == null;
        } else {
            dropped.add(found.generatedAs() == null ? dropped.size() : 0, found);
            columns.put(found.name(), Column.plain(found.name(), found.type(), true));
        }
    }

    @Override
    public void alter(Column from, Column to) {
        DataType before = planner.type(from);
        DataType after = planner.type(to);
        if (before.equals(after)
                && from.nullable() == to.nullable()
                && from.identity() == to.identity()
                && Expressions.same(from.defaultValue(), to.defaultValue())) {
            return;
        }
        columns.put(to.name(), to);
        rebuilds = true;
        if (from.identity() != to.identity()) {
            written.keySet().removeIf(part -> part instanceof Index key && key.kind() == IndexKind.PRIMARY_KEY);
        }
        if (!before.equals(after) && !before.widensTo(after)) {
            losesData = true;
            convert(to.name(), before, after);
        }
    }

    /** The new column would take any value as it is, so the copy converts, and what it could not convert is looked for. */
    private void convert(Name column, DataType before, DataType after) {
        String unfit = switch (after.family()) {
            case BOOLEAN, INTEGER, DECIMAL, FLOAT -> "<> cast(%s as numeric)";
            case DATE, TIME, TIMESTAMP -> "is not null and (typeof(%1$s) <> 'text' or julianday(%1$s) is null)";
            default -> null;
        };
        if (unfit != null) {
            planner.plan.failsIf(
                    () -> planner.hasRows(table, column, unfit.formatted(planner.currentName(table, column))),
                    table + "." + column + " holds values that its new type cannot take. Correct them first.");
        }
        String conversion = switch (after.family()) {
            case INTEGER, DECIMAL ->
                "case typeof(%1$s) when 'real' then round(%1$s, " + after.scale() + ") else %1$s end";
            case DATE -> "date(%s)";
            case TIME -> before.family() == Family.TIMESTAMP ? "substr(%s, 12)" : "%s";
            case TIMESTAMP -> before.family() == Family.DATE ? "datetime(%s)" : "%s";
            default -> "%s";
        };
        copied.put(column, conversion.formatted(column));
    }

    @Override
    public void dropExpression(Column ordinary) {
        columns.put(ordinary.name(), ordinary);
        rebuilds = true;
    }

    @Override
    public void add(Constraint constraint) {
        if (constraint instanceof Index index && index.kind() != IndexKind.PRIMARY_KEY) {
            // An index does what a unique constraint does, and needs no rebuild.
            Index plain = Ddl.isPlainIndex(index)
                    ? index
                    : new Index(index.name(), IndexKind.UNIQUE_INDEX, index.keys(), null, null);
            newIndexes.add(plain);
            inPlace.add(plain);
            return;
        }
        constraints.add(constraint);
        rebuilds = true;
        if (constraint instanceof ForeignKey key) {
            newTargets.add(Dialect.Syntax.quote(key.target().name().stored()));
        }
    }

    @Override
    public void drop(Constraint found) {
        constraints.remove(found);
        if (Ddl.isPlainIndex(found)) {
            inPlace.drop(found);
            return;
        }
        rebuilds = true;
        if (found instanceof Index key && key.kind() == IndexKind.PRIMARY_KEY) {
            // Their words may lack the "not null" that the key has stood for.
            written.keySet()
                    .removeIf(part ->
                            part instanceof Column column && key.columns().contains(column.name()));
        }
    }

    @Override
    public void rename(Constraint found, Constraint stated) {
        drop(found);
        add(stated);
    }

    @Override
    public void finish() {
        if (rebuilds) {
            rebuild();
        } else {
            added.forEach(column -> inPlace.add(column, false));
        }
        dropped.forEach(column -> planner.plan.add(
                Phase.DROP_COLUMNS,
                new Change(planner.alterations.dropColumn(table, column.name()), column.generatedAs() == null)));
        catalog.referrers(table, planner.wanted.schema().names())
                .forEach((other, keys) -> planner.plan.failsIf(
                        () -> keys.stream()
                                .anyMatch(key -> hasKeyFor(key, old.table().constraints())
                                        && !hasKeyFor(key, constraints)
                                        && !hasKeyFor(key, newIndexes)),
                        table + " is to lose a key that " + other + " refers to. Drop that foreign key first."));
    }

    private static boolean hasKeyFor(ForeignKey key, List<? extends Constraint> candidates) {
        return candidates.stream()
                .anyMatch(candidate -> candidate instanceof Index index
                        && index.kind() != IndexKind.INDEX
                        && Set.copyOf(index.columns()).equals(Set.copyOf(key.targetColumns())));
    }

    private void rebuild() {
        Plan plan = planner.plan;
        Name.Qualified fresh =
                table.sibling(catalog.names.stored("precept_new_" + table.name().stored()));
        List<Column> all = List.copyOf(columns.values());
        copied.keySet().removeIf(name -> requireNonNull(columns.get(name)).generatedAs() != null);
        // With foreign keys on, dropping the old table would delete the rows that refer to it. A script may run
        // anywhere.
        plan.addOnce(
                Phase.PRECONDITIONS,
                check(
                        "foreign_keys must be off while a table is rebuilt",
                        "not foreign_keys from pragma_foreign_keys"));
        plan.add(
                Phase.ALTER_COLUMNS,
                planner.ddl.definition(
                        new Table(fresh, false, all, constraints, old.table().options(), null), written));
        if (all.stream().anyMatch(Column::identity)) {
            plan.add(
                    Phase.ALTER_COLUMNS,
                    "insert into main.sqlite_sequence (name, seq) select "
                            + Dialect.Syntax.quote(fresh.name().stored())
                            + ", seq from main.sqlite_sequence where name = "
                            + Dialect.Syntax.quote(table.name().stored()) + " collate nocase");
        }
        // A column's own "on conflict" could otherwise leave rows out.
        plan.add(
                Phase.ALTER_COLUMNS,
                new Change(
                        "insert or abort into " + fresh + " " + Name.list(copied.keySet()) + " select "
                                + String.join(", ", copied.values()) + " from " + table,
                        losesData));
        // The legacy rename does not look at views, which lack their table for this moment.
        plan.add(
                Phase.ALTER_COLUMNS,
                List.of(
                        "drop table " + table,
                        "pragma legacy_alter_table = on",
                        "alter table " + fresh + " rename to " + old.table().name(),
                        "pragma legacy_alter_table = off"));
        constraints.stream()
                .filter(Ddl::isPlainIndex)
                .forEach(index -> plan.add(Phase.ALTER_COLUMNS, requireNonNull(written.get(index))));
        plan.add(Phase.ALTER_COLUMNS, old.triggers());
        if (!newTargets.isEmpty()) {
            plan.add(
                    Phase.ADD_FOREIGN_KEYS,
                    check(
                            "each row of " + table.name().stored()
                                    + " must find the row that its new foreign key refers to",
                            "count(*) = 0 from pragma_foreign_key_check("
                                    + Dialect.Syntax.quote(table.name().stored()) + ") where parent collate nocase in "
                                    + Name.list(newTargets)));
        }
    }

    /** Statements that fail, and name the rule, unless the selection is true. */
    private List<String> check(String rule, String selection) {
        return List.of(
                "create temporary table precept_check (holds integer constraint " + catalog.names.stored(rule)
                        + " check (holds))",
                "insert into precept_check select " + selection,
                "drop table precept_check");
    }
}
