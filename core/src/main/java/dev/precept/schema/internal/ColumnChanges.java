package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.schema.internal.Plan.Phase;
import dev.precept.schema.internal.Plan.Scope;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Table;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Plans the changes to the columns of one table that exists. */
final class ColumnChanges {
    final Table wanted;
    /** The wanted table in the database's words. */
    final Table spelled;

    final Table actual;
    /** Whether anything may happen to the table beyond new columns. */
    final boolean alters;

    final boolean drops;
    /** The columns whose type changes. */
    final Set<Name> retyped = new HashSet<>();
    /** The columns that are dropped, if only to be added again. */
    final Set<Name> removed = new LinkedHashSet<>();
    /** The columns that are missing or unlike the mapping's, and stay so. */
    final Set<Name> unsettled = new HashSet<>();

    final TableEdit edit;

    private final Planner planner;
    private final Plan plan;
    private final Name.Qualified table;

    ColumnChanges(Planner planner, Table wanted, Table spelled, Table actual) {
        this.planner = planner;
        this.plan = planner.plan;
        this.table = wanted.name();
        this.edit = planner.edit(table);
        this.wanted = wanted;
        this.spelled = spelled;
        this.actual = actual;
        this.alters = planner.scope != Scope.CREATE && !planner.wanted.isOnlyRead(table);
        this.drops = alters && planner.scope == Scope.FULL;
        for (Column found : actual.columns()) {
            Column column = spelled.column(found.name());
            if (column == null) {
                if (drops) {
                    removed.add(found.name());
                }
            } else if (!planner.type(column).equals(planner.type(found))) {
                (drops || (alters && canWiden(found, column)) ? retyped : unsettled).add(found.name());
            }
        }
        for (Column column : spelled.columns()) {
            Column found = actual.column(column.name());
            if (found != null
                    && column.generatedAs() != null
                    && (!Expressions.same(column.generatedAs(), found.generatedAs())
                            || retyped.contains(found.name())
                            || Expressions.mentions(found.generatedAs(), retyped))) {
                (drops ? removed : unsettled).add(found.name());
                retyped.remove(found.name());
            }
        }
    }

    /** Whether the type can change with no loss, and with nothing that depends on the column taken down first. */
    private boolean canWiden(Column found, Column column) {
        return planner.type(found).widensTo(planner.type(column))
                && actual.columns().stream()
                        .noneMatch(other -> Expressions.mentions(other.generatedAs(), List.of(found.name())))
                && !planner.isTypeHeld(table, found.name());
    }

    void plan(boolean dropsPrimaryKey) {
        for (Name name : removed) {
            edit.drop(releaseKey(requireNonNull(actual.column(name)), dropsPrimaryKey), wanted.column(name) != null);
        }
        for (Column column : wanted.columns()) {
            Column found = actual.column(column.name());
            if (found == null || removed.contains(column.name())) {
                add(column);
            } else if (alters) {
                alter(column, requireNonNull(spelled.column(column.name())), found, dropsPrimaryKey);
            }
        }
    }

    private void add(Column column) {
        if (planner.scope == Scope.CREATE) {
            unsettled.add(column.name());
            return;
        }
        if (!column.identity() && !requireNonNull(spelled.column(column.name())).optional()) {
            plan.failsIf(
                    () -> planner.hasRows(table),
                    table + "." + column.name()
                            + " is new and not null, but the table has rows. Give it a default, or add it as nullable and fill it first.");
        }
        edit.add(column, bringsPrimaryKey(column));
    }

    /** MariaDB takes a new column that numbers its rows only together with its key. */
    boolean bringsPrimaryKey(Column column) {
        return planner.flavor == Flavor.MYSQL && column.identity() && actual.column(column.name()) == null;
    }

    private void alter(Column column, Column said, Column found, boolean dropsPrimaryKey) {
        Column from = found;
        if (drops && found.generatedAs() != null && said.generatedAs() == null && !isLeftToDatabase(column)) {
            from = found.filledBy(null, null, false);
            edit.dropExpression(from);
        }
        Column to = goal(column, said, from);
        from = releaseKey(from, dropsPrimaryKey);
        edit.alter(from, to);
        if (to.identity() && !from.identity() && planner.flavor == Flavor.MYSQL) {
            plan.failsIf(
                    () -> planner.hasRows(table, column.name(), "= '0'"),
                    table + "." + column.name()
                            + " is to number its rows, which would change the row where it is 0. Give that row another id first.");
        }
        if (from.nullable() && !to.nullable()) {
            plan.failsIf(
                    () -> planner.hasRows(table, column.name(), "is null"),
                    table + "." + column.name() + " is to be not null, but it is null in some rows. Fill them first.");
        }
    }

    /** MariaDB's {@code auto_increment} cannot be without a key, even between two statements. */
    private Column releaseKey(Column found, boolean dropsPrimaryKey) {
        if (!found.identity() || !dropsPrimaryKey || planner.flavor != Flavor.MYSQL) {
            return found;
        }
        Column plain = found.filledBy(null, null, false);
        planner.alterations.alter(table, found, plain).forEach(change -> plan.add(Phase.RELEASE_KEYS, change));
        return plain;
    }

    /** The column as far as the scope lets it go. What no mapping speaks of, such as a collation, stays. */
    private Column goal(Column column, Column said, Column found) {
        boolean retype = retyped.contains(column.name());
        boolean numbered = column.identity() || (column.defaultValue() == null && said.numbersItself());
        boolean settled = !unsettled.contains(column.name());
        boolean identity = found.identity();
        String defaultValue = found.defaultValue();
        if (numbered
                && !found.numbersItself()
                && settled
                && (drops || (defaultValue == null && actual.primaryKey().contains(column.name())))) {
            identity = true;
            defaultValue = null;
        } else if (!numbered
                && said.defaultValue() != null
                && settled
                && found.generatedAs() == null
                && (drops || !identity)) {
            identity = false;
            defaultValue = isSameTruth(said.defaultValue(), defaultValue) ? defaultValue : said.defaultValue();
        } else if (!numbered
                && drops
                && !isLeftToDatabase(column)
                && !planner.usesSequenceOfIdentity(new WantedSchema.Place(table, column.name()))) {
            identity = false;
            defaultValue = null;
        }
        boolean nullable = said.nullable() && !numbered && !identity && (drops || found.nullable());
        if ((!nullable && found.nullable() && !drops && mayHoldNull(column.name()))
                || (found.generatedAs() != null && planner.flavor == Flavor.MYSQL)) {
            nullable = found.nullable();
        }
        String collation = !retype
                ? found.collation()
                : planner.type(said).family() != DataType.Family.TEXT
                        ? null
                        : said.collation() != null ? said.collation() : found.collation();
        return new Column(
                column.name(),
                retype ? said.type() : found.type(),
                collation,
                nullable,
                defaultValue,
                found.generatedAs(),
                identity,
                retype && !planner.type(found).widensTo(planner.type(said)) ? said.options() : found.options(),
                comment(column.comment(), found.comment()));
    }

    /** SQLite keeps a default as it was written, and its truth values are other words for 1 and 0. */
    private boolean isSameTruth(@Nullable String one, @Nullable String other) {
        return planner.flavor == Flavor.SQLITE
                && (one + " " + other).matches("(?i)(true|1) (true|1)|(false|0) (false|0)");
    }

    /** Doctrine adds a hint of the type to a comment, which it may still need. */
    private static @Nullable String comment(@Nullable String wanted, @Nullable String found) {
        return wanted == null || (found != null && wanted.equals(found.replaceFirst("\\(DC2Type:[^)]*\\)$", "")))
                ? found
                : wanted;
    }

    private boolean isLeftToDatabase(Column column) {
        return planner.wanted.isLeftToDatabase(new WantedSchema.Place(table, column.name()));
    }

    private boolean mayHoldNull(Name column) {
        return actual.all(ForeignKey.class).stream()
                        .anyMatch(key -> key.onDelete().equals("set null")
                                && key.columns().contains(column))
                || planner.hasRows(table, column, "is null");
    }
}
