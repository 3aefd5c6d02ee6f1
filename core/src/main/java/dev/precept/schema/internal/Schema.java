package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Table.IndexKind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables, views and sequences, as a mapping wants them or as a database has them. Types and expressions are SQL. */
record Schema(Map<Name.Qualified, Table> tables, Map<Name.Qualified, Sequence> sequences) {

    static Schema of(Collection<Table> tables, Collection<Sequence> sequences) {
        Schema schema = new Schema(new LinkedHashMap<>(), new LinkedHashMap<>());
        tables.forEach(table -> schema.tables.putIfAbsent(table.name(), table));
        sequences.forEach(sequence -> schema.sequences.putIfAbsent(sequence.name(), sequence));
        return schema;
    }

    Set<Name.Qualified> names() {
        return Stream.concat(tables.keySet().stream(), sequences.keySet().stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** The tables of one schema, by their names within it. */
    Map<Name, Table> byPlainName() {
        return tables.values().stream()
                .collect(Collectors.toMap(table -> table.name().name(), table -> table));
    }

    /** The schema after a table or sequence has been renamed. */
    Schema renamed(Name.Qualified from, Name.Qualified to) {
        UnaryOperator<Name.Qualified> rename = name -> name.equals(from) ? to : name;
        return of(
                tables.values().stream()
                        .map(table -> new Table(
                                rename.apply(table.name()),
                                table.view(),
                                table.columns(),
                                table.constraints().stream()
                                        .map(constraint -> constraint instanceof ForeignKey key
                                                ? key.with(
                                                        key.columns(), rename.apply(key.target()), key.targetColumns())
                                                : constraint)
                                        .toList(),
                                table.options(),
                                table.comment()))
                        .toList(),
                sequences.values().stream()
                        .map(sequence -> sequence.named(rename.apply(sequence.name())))
                        .toList());
    }

    /** The schema after a column has been renamed, wherever its name stands. */
    Schema renamed(Name.Qualified owner, Name from, Name to) {
        UnaryOperator<Name> rename = name -> name.equals(from) ? to : name;
        List<Table> result = new ArrayList<>();
        for (Table table : tables.values()) {
            boolean own = table.name().equals(owner);
            List<Constraint> constraints = new ArrayList<>();
            for (Constraint constraint : table.constraints()) {
                if (constraint instanceof ForeignKey key) {
                    constraints.add(key.with(
                            own ? key.columns().stream().map(rename).toList() : key.columns(),
                            key.target(),
                            key.target().equals(owner)
                                    ? key.targetColumns().stream().map(rename).toList()
                                    : key.targetColumns()));
                } else if (own && constraint instanceof Index index) {
                    constraints.add(new Index(
                            index.name(),
                            index.kind(),
                            index.keys().stream()
                                    .map(key -> new Key(rename.apply(key.column()), key.descending()))
                                    .toList(),
                            Expressions.renamed(index.where(), from, to),
                            index.options()));
                } else if (own && constraint instanceof Check check) {
                    constraints.add(new Check(
                            check.name(),
                            requireNonNull(Expressions.renamed(check.condition(), from, to)),
                            check.options()));
                } else {
                    constraints.add(constraint);
                }
            }
            result.add(table.with(
                    !own
                            ? table.columns()
                            : table.columns().stream()
                                    .map(column -> new Column(
                                            rename.apply(column.name()),
                                            column.type(),
                                            column.collation(),
                                            column.nullable(),
                                            column.defaultValue(),
                                            Expressions.renamed(column.generatedAs(), from, to),
                                            column.identity(),
                                            Expressions.renamed(column.options(), from, to),
                                            column.comment()))
                                    .toList(),
                    constraints));
        }
        return of(result, sequences.values());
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

        Set<Name> columnNames() {
            return columns.stream().map(Column::name).collect(Collectors.toSet());
        }

        @Nullable
        Constraint constraint(Name wanted) {
            return constraints.stream()
                    .filter(constraint -> constraint.name().equals(wanted))
                    .findAny()
                    .orElse(null);
        }

        /** The columns of the primary key; empty if there is none. */
        List<Name> primaryKey() {
            return all(Index.class).stream()
                    .filter(index -> index.kind() == IndexKind.PRIMARY_KEY)
                    .flatMap(index -> index.columns().stream())
                    .toList();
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
            @Nullable String collation,
            boolean nullable,
            @Nullable String defaultValue,
            @Nullable String generatedAs,
            boolean identity,
            @Nullable String options,
            @Nullable String comment) {

        static Column plain(Name name, String type, boolean nullable) {
            return new Column(name, type, null, nullable, null, null, false, null, null);
        }

        Column filledBy(@Nullable String newDefault, @Nullable String expression, boolean newIdentity) {
            return new Column(name, type, collation, nullable, newDefault, expression, newIdentity, options, comment);
        }

        /** Whether it is an identity column, or has a sequence for its default as a {@code serial} does. */
        boolean numbersItself() {
            return identity || (defaultValue != null && defaultValue.matches("(?is)(nextval\\(|next value for ).*"));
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
            implements Constraint {
        ForeignKey with(List<Name> newColumns, Name.Qualified newTarget, List<Name> newTargetColumns) {
            return new ForeignKey(name, newColumns, newTarget, newTargetColumns, onDelete, definition, options);
        }
    }

    record Check(Name name, String condition, @Nullable String options) implements Constraint {}

    record Sequence(
            Name.Qualified name,
            long start,
            long increment,
            @Nullable String options) {
        Sequence named(Name.Qualified other) {
            return new Sequence(other, start, increment, options);
        }
    }
}
