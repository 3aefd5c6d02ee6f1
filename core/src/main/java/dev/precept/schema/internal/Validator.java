package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.schema.internal.DataType.Family;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Sequence;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.Platform;
import dev.precept.sql.SqlType;
import dev.precept.sql.internal.Dialect;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;

/** Finds what would make reading or writing fail, or go wrong unnoticed. Any other difference is none of its business. */
final class Validator {
    private final WantedSchema wanted;
    private final Schema actual;
    private final Dialect dialect;
    private final Flavor flavor;
    private final List<String> faults = new ArrayList<>();

    Validator(WantedSchema wanted, Schema actual, Dialect dialect) {
        this.wanted = wanted;
        this.actual = actual;
        this.dialect = dialect;
        this.flavor = Flavor.of(dialect);
    }

    List<String> faults() {
        for (Table table : wanted.schema().tables().values()) {
            Table found = actual.tables().get(table.name());
            if (found == null) {
                faults.add("The " + (table.view() ? "view " : "table ") + table.name() + " is missing. Create it.");
            } else {
                check(table, found);
            }
        }
        for (Sequence sequence : wanted.schema().sequences().values()) {
            Sequence found = actual.sequences().get(sequence.name());
            if (found == null) {
                faults.add("The sequence " + sequence.name() + " is missing. Create it.");
            } else if (found.increment() < sequence.increment()) {
                faults.add("The sequence " + sequence.name() + " steps by " + found.increment()
                        + ", but its allocationSize is " + sequence.increment()
                        + ", so ids would repeat. Make the two equal.");
            }
        }
        return faults;
    }

    private void check(Table table, Table found) {
        boolean written = !table.view() && !found.view() && !wanted.isOnlyRead(table.name());
        List<Column> unmapped = found.columns().stream()
                .filter(column -> table.column(column.name()) == null)
                .toList();
        for (Column column : table.columns()) {
            WantedSchema.Place place = new WantedSchema.Place(table.name(), column.name());
            var mapped = wanted.mapped(place);
            Column existing = found.column(column.name());
            if (mapped != null && existing == null) {
                faults.add("The column " + place + " is missing. Add it, or map the one that is there."
                        + Spelling.suggest(
                                column.name().stored(),
                                unmapped.stream()
                                        .map(other -> other.name().stored())
                                        .toList()));
            } else if (mapped != null && existing != null) {
                checkType(place, column, existing, mapped.codec(), written);
                if (written) {
                    checkFilling(
                            place,
                            column,
                            isRowId(found, existing) ? existing.filledBy(null, null, column.identity()) : existing,
                            mapped.insertable() || mapped.updatable());
                }
            }
        }
        if (written) {
            unmapped.stream()
                    .filter(column -> !column.optional())
                    .forEach(
                            column -> faults.add(
                                    "The column " + table.name() + "." + column.name()
                                            + " is not null and has no default, but nothing maps it, so no row can be inserted. Map it, give it a default or drop it."));
            table.all(ForeignKey.class).forEach(key -> checkDeleteRule(key, found));
        }
    }

    /** SQLite numbers such a key even without {@code autoincrement}. */
    private boolean isRowId(Table table, Column column) {
        return flavor == Flavor.SQLITE
                && column.defaultValue() == null
                && column.type().equalsIgnoreCase("integer")
                && table.primaryKey().equals(List.of(column.name()));
    }

    private void checkFilling(WantedSchema.Place place, Column column, Column found, boolean written) {
        if (column.identity() && !found.identity() && found.defaultValue() == null) {
            faults.add(
                    "The column " + place
                            + " does not number its rows, but its ids are to come from IDENTITY. Make it an identity column, or use another generator.");
        } else if (column.generatedAs() != null && found.generatedAs() == null) {
            faults.add("The column " + place + " is mapped as computed, but is an ordinary one. Replace it.");
        } else if (column.generatedAs() == null
                && found.generatedAs() != null
                && written
                && !wanted.isLeftToDatabase(place)) {
            faults.add("The column " + place
                    + " is computed, so it cannot be written. Mark its field @DatabaseGenerated(always = true).");
        } else if (column.defaultValue() != null
                && Catalog.unlessNull(column.defaultValue()) != null
                && found.defaultValue() == null
                && !found.identity()) {
            faults.add("The column " + place + " has no default, but the mapping counts on " + column.defaultValue()
                    + ". Set it.");
        }
    }

    /** Precept leaves such a rule to the database, so without it rows stay behind or the delete fails. */
    private void checkDeleteRule(ForeignKey key, Table found) {
        if (!Catalog.onDelete(key.onDelete()).equals("no action")
                && found.all(ForeignKey.class).stream()
                        .noneMatch(other -> Set.copyOf(other.columns()).equals(Set.copyOf(key.columns()))
                                && other.onDelete().equals(key.onDelete()))) {
            faults.add(found.name() + " " + Name.list(key.columns()) + " has no foreign key with \"on delete "
                    + key.onDelete() + "\", which the mapping counts on. Add it.");
        }
    }

    private void checkType(WantedSchema.Place place, Column column, Column found, Codec codec, boolean written) {
        DataType type = DataType.parse(found.type(), flavor);
        SqlType stored = codec.sqlType();
        boolean ownWords = !column.type().equals(dialect.declare(stored));
        String start = "The column " + place + " is " + found.type().toLowerCase(Locale.ROOT);
        DataType declared = DataType.parse(column.type(), flavor);
        if (!holds(type, stored) && !(ownWords && declared.family() == type.family())) {
            faults.add(start + ", but its type \"" + codec + "\" needs " + column.type() + ". "
                    + (type.name().equals("oid")
                            ? "Map it with @ColumnType(\"large_object\")."
                            : "Change the column, or map it with another type."));
        } else if (written
                && dialect.supports(Platform.Capability.STRICT_TYPES)
                && type.family() == declared.family()
                && isSmallerThanStated(type, declared, codec, ownWords || wanted.isVersion(place))) {
            faults.add(start + ", but the mapping needs " + column.type()
                    + ". Widen the column, or state its size in the mapping.");
        }
    }

    /** A size that the mapping leaves to the default promises nothing. */
    private static boolean isSmallerThanStated(DataType type, DataType declared, Codec codec, boolean exact) {
        boolean smaller = type.size() < declared.size() && declared.size() != DataType.UNBOUNDED;
        return switch (type.family()) {
            case TEXT, BINARY -> smaller && (exact || codec.length(0) > 0);
            case TIME, TIMESTAMP -> smaller && (exact || codec.precision(0) > 0);
            case DECIMAL ->
                (type.scale() < declared.scale() && (exact || codec.scale(0) > 0))
                        || (smaller && (exact || codec.precision(0) > 0));
            default -> false;
        };
    }

    /** Whether values can be bound to the column, compared with it and read from it, and are never rounded to whole numbers. */
    private boolean holds(DataType type, SqlType stored) {
        Family family = type.family();
        if (stored.kind() == SqlType.Kind.NATIVE) {
            DataType own = DataType.parse(dialect.declare(stored), flavor);
            return own.family() == family
                    && own.name().equals("oid") == type.name().equals("oid");
        }
        if (flavor == Flavor.SQLITE) {
            return holdsOnSqlite(type, stored);
        }
        if (family == Family.OTHER) {
            // A domain or an extension's type may well take the values.
            return !type.name().equals("oid") && !type.name().startsWith("interval");
        }
        boolean loose = flavor == Flavor.MYSQL;
        boolean castsText = flavor != Flavor.POSTGRESQL;
        return switch (stored.kind()) {
            case BOOLEAN -> family == Family.BOOLEAN || (loose && family == Family.INTEGER);
            case TINYINT, SMALLINT, INTEGER, BIGINT ->
                type.isExactNumber()
                        || (loose && family == Family.BOOLEAN && type.name().isEmpty());
            case DECIMAL -> family == Family.DECIMAL || (family == Family.INTEGER && stored.scale() == 0);
            case REAL, DOUBLE ->
                (family == Family.DECIMAL && type.scale() > 0)
                        || (family == Family.FLOAT && (type.size() > 24 || stored.kind() == SqlType.Kind.REAL));
            case CHAR, VARCHAR, TEXT ->
                family == Family.TEXT
                        || family == Family.ENUM
                        || (loose && family == Family.JSON)
                        || (castsText && family == Family.UUID);
            case VARBINARY, BLOB -> family == Family.BINARY;
            case UUID ->
                dialect.supports(Platform.Capability.UUID_COLUMNS)
                        ? family == Family.UUID || (castsText && family == Family.TEXT)
                        : family == Family.BINARY;
            case DATE ->
                family == Family.DATE
                        || (family == Family.TIMESTAMP && (loose || type.name().isEmpty()));
            case TIME -> family == Family.TIME && type.name().isEmpty();
            case TIMESTAMP, INSTANT -> family == Family.TIMESTAMP;
            case JSON -> family == Family.JSON || family == Family.TEXT;
            default ->
                type.element() != null
                        ? holds(type.element(), requireNonNull(stored.element()))
                        : loose && (family == Family.JSON || family == Family.TEXT);
        };
    }

    /** A column converts what it can into its own kind, so text is safe only in one for text, and a number in any other. */
    private static boolean holdsOnSqlite(DataType type, SqlType stored) {
        Family family = type.family();
        if (family == Family.OTHER && (type.name().isEmpty() || type.name().equals("any"))) {
            return true;
        }
        return switch (stored.kind()) {
            case BOOLEAN, TINYINT, SMALLINT, INTEGER, BIGINT ->
                type.isExactNumber() || family == Family.BOOLEAN || family == Family.OTHER;
            case DECIMAL, REAL, DOUBLE -> type.isExactNumber() || family == Family.FLOAT || family == Family.OTHER;
            case VARBINARY, BLOB -> family == Family.BINARY;
            case DATE -> family == Family.DATE || family == Family.TEXT;
            case TIME -> family == Family.TIME || family == Family.TEXT;
            case TIMESTAMP, INSTANT -> family == Family.TIMESTAMP || family == Family.TEXT;
            default -> family == Family.TEXT || family == Family.UUID || family == Family.JSON;
        };
    }
}
