package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Table.IndexKind;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tables, views and sequences, as a mapping wants them or as a database has them. Types and expressions are SQL. */
record Schema(Map<Name.Qualified, Table> tables, Map<Name.Qualified, Sequence> sequences) {

    static Schema of(Collection<Table> tables, Collection<Sequence> sequences) {
        Schema schema = new Schema(new LinkedHashMap<>(), new LinkedHashMap<>());
        tables.forEach(table -> schema.tables.putIfAbsent(table.name(), table));
        sequences.forEach(sequence -> schema.sequences.putIfAbsent(sequence.name(), sequence));
        return schema;
    }

    /** A table; with {@code view}, something that Precept reads but never defines. */
    record Table(
            Name.Qualified name,
            boolean view,
            List<Column> columns,
            List<Constraint> constraints,
            @Nullable String options,
            @Nullable String comment) {

        @Nullable
        Column column(Name wanted) {
            return columns.stream()
                    .filter(column -> column.name().equals(wanted))
                    .findAny()
                    .orElse(null);
        }

        <T extends Constraint> List<T> all(Class<T> kind) {
            return constraints.stream().filter(kind::isInstance).map(kind::cast).toList();
        }

        Table with(List<Column> newColumns, List<Constraint> newConstraints) {
            return new Table(name, view, newColumns, newConstraints, options, comment);
        }
    }

    /** A column. In a mapping's schema the type may be a whole {@code columnDefinition}. */
    record Column(
            Name name,
            String type,
            boolean nullable,
            @Nullable String defaultValue,
            @Nullable String generatedAs,
            boolean identity,
            @Nullable String options,
            @Nullable String comment) {

        static Column plain(Name name, String type, boolean nullable) {
            return new Column(name, type, nullable, null, null, false, null, null);
        }

        /** Whether an insert may leave the column out. */
        boolean optional() {
            return nullable || identity || defaultValue != null || generatedAs != null;
        }
    }

    /** A named part of a table. */
    sealed interface Constraint {
        Name name();
    }

    record Index(
            Name name,
            IndexKind kind,
            List<Key> keys,
            @Nullable String where,
            @Nullable String options) implements Constraint {

        List<Name> columns() {
            return keys.stream().map(Key::column).toList();
        }
    }

    record Key(Name column, boolean descending) {
        @Override
        public String toString() {
            return descending ? column + " desc" : column.sql();
        }
    }

    /** A foreign key; a {@code definition} stands for all that follows the name. */
    record ForeignKey(
            Name name,
            List<Name> columns,
            Name.Qualified target,
            List<Name> targetColumns,
            String onDelete,
            @Nullable String definition,
            @Nullable String options)
            implements Constraint {}

    record Check(Name name, String condition, @Nullable String options) implements Constraint {}

    record Sequence(
            Name.Qualified name,
            long start,
            long increment,
            @Nullable String options) {}
}
