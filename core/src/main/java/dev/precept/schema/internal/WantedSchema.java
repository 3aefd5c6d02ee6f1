package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.IdModel.Generation;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.mapping.internal.model.Table;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Identifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The schema that a mapping asks for. Making it creates the mapping's types. */
final class WantedSchema {

    /** The table of one row that stands in for a sequence. */
    record Counter(Name.Qualified table, Name column, long start) {}

    private final Names names;
    private final Schema schema;
    private final Map<Name.Qualified, Counter> counters = new LinkedHashMap<>();

    WantedSchema(MappingModel model, Names names) {
        this.names = names;
        List<Schema.Table> tables = new ArrayList<>();
        List<Schema.Sequence> sequences = new ArrayList<>();
        model.tables().forEach(table -> tables.add(table(table)));
        for (EntityModel entity : model.entities()) {
            Generation generation = entity.id().generation();
            if (generation instanceof Generation.Sequence sequence) {
                sequences.add(new Schema.Sequence(
                        names.mapped(sequence.name()),
                        sequence.initialValue(),
                        sequence.allocationSize(),
                        sequence.options()));
            } else if (generation instanceof Generation.Counter counter) {
                Name.Qualified table = names.mapped(counter.table());
                tables.add(counterTable(counter));
                if (counter.keyColumn() == null) {
                    counters.putIfAbsent(
                            table, new Counter(table, names.mapped(counter.valueColumn()), counter.initialValue()));
                }
            }
        }
        this.schema = Schema.of(tables, sequences);
    }

    Schema schema() {
        return schema;
    }

    Collection<Counter> counters() {
        return counters.values();
    }

    private Schema.Table table(Table table) {
        List<Schema.Column> columns =
                new ArrayList<>(table.columns().stream().map(this::column).toList());
        List<Schema.Constraint> constraints = new ArrayList<>();
        Stream.concat(Stream.ofNullable(table.primaryKey()), table.indexes().stream())
                .forEach(index -> constraints.add(index(index, columns)));
        for (Table.Check check : table.checks()) {
            constraints.add(new Schema.Check(names.mapped(check.name()), check.condition(), check.options()));
        }
        for (Table.ForeignKey key : table.foreignKeys()) {
            constraints.add(new Schema.ForeignKey(
                    names.mapped(key.name()),
                    names.mapped(key.columns()),
                    names.mapped(key.target()),
                    names.mapped(key.targetColumns()),
                    key.onDelete().name().toLowerCase(Locale.ROOT).replace('_', ' '),
                    key.definition(),
                    key.options()));
        }
        return new Schema.Table(
                names.mapped(table.name()), !table.owned(), columns, constraints, table.options(), table.comment());
    }

    private Schema.Column column(Column column) {
        Column.Definition definition = column.definition();
        String type = definition.columnDefinition();
        return new Schema.Column(
                names.mapped(column.name()),
                type != null ? type : names.dialect().declare(column.codec().sqlType()),
                column.nullable(),
                definition.defaultValue(),
                definition.generatedAs(),
                definition.identity(),
                definition.options(),
                definition.comment());
    }

    private Schema.Index index(Table.Index index, List<Schema.Column> columns) {
        List<Schema.Key> keys = new ArrayList<>();
        index.columns().forEach(key -> keys.add(new Schema.Key(names.mapped(key.name()), key.descending())));
        String where = index.where();
        IndexKind kind = where != null && index.unique() ? IndexKind.UNIQUE_INDEX : index.kind();
        if (where != null && Flavor.of(names.dialect()) != Flavor.POSTGRESQL) {
            if (index.unique()) {
                // Nulls never collide, so a column that is null outside the condition takes those rows out of the key.
                Name marker = names.mapped(Identifier.of(Ddl.MARKER + Integer.toHexString(where.hashCode())));
                if (columns.stream().noneMatch(column -> column.name().equals(marker))) {
                    columns.add(new Schema.Column(
                            marker, "integer", true, null, "case when " + where + " then 1 end", false, null, null));
                }
                keys.add(new Schema.Key(marker, false));
            }
            where = null;
        }
        return new Schema.Index(names.mapped(index.name()), kind, keys, where, index.options());
    }

    /** Counts only if the mapping's own tables lack it. */
    private Schema.Table counterTable(Generation.Counter counter) {
        Name.Qualified table = names.mapped(counter.table());
        Schema.Column value = Schema.Column.plain(names.mapped(counter.valueColumn()), "bigint", true);
        Identifier keyColumn = counter.keyColumn();
        if (keyColumn == null) {
            return new Schema.Table(table, false, List.of(value), List.of(), null, null);
        }
        Name key = names.mapped(keyColumn);
        Schema.Index primaryKey = new Schema.Index(
                names.mapped(Identifier.of("pk_" + counter.table().name().text())),
                IndexKind.PRIMARY_KEY,
                List.of(new Schema.Key(key, false)),
                null,
                null);
        return new Schema.Table(
                table,
                false,
                List.of(Schema.Column.plain(key, "varchar(255)", false), value),
                List.of(primaryKey),
                null,
                null);
    }
}
