package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.IdModel.Generation;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.mapping.internal.model.ShortNames;
import dev.precept.mapping.internal.model.Table;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The schema that a mapping asks for. Making it creates the mapping's types. */
final class WantedSchema {

    /** The table of one row that stands in for a sequence. */
    record Counter(Schema.Sequence sequence, Name column) {}

    /** A column of a table. */
    record Place(Name.Qualified table, Name column) {
        @Override
        public String toString() {
            return table + "." + column;
        }
    }

    private final Names names;
    private final ShortNames shortNames;
    private final Schema schema;
    private final Map<Name.Qualified, Schema.Sequence> sequences = new LinkedHashMap<>();
    private final Map<Name.Qualified, Counter> counters = new LinkedHashMap<>();
    private final Map<Name.Qualified, Identifier> wholeNames = new LinkedHashMap<>();
    private final Map<Name.Qualified, Set<Place>> ids = new HashMap<>();
    private final Map<Place, Column> mapped = new HashMap<>();
    private final Set<Place> versions = new HashSet<>();
    private final Set<Name.Qualified> constraintNames = new HashSet<>();
    private final Set<Name.Qualified> read = new HashSet<>();
    private final Set<Name.Qualified> written = new HashSet<>();

    WantedSchema(MappingModel model, Names names) {
        this.names = names;
        this.shortNames = model.shortNames();
        List<Schema.Table> tables = model.tables().stream().map(this::table).toList();
        tables.forEach(table -> table.constraints()
                .forEach(constraint -> constraintNames.add(table.name().sibling(constraint.name()))));
        model.entities().forEach(this::note);
        this.schema = Schema.of(tables, sequences.values());
    }

    private void note(EntityModel entity) {
        entity.tables().forEach(table -> (entity.parts().readOnly() ? read : written).add(names.mapped(table.name())));
        Generation generation = entity.id().generation();
        Name.Qualified source = null;
        if (generation instanceof Generation.Sequence sequence) {
            source = own(sequence.name());
            sequences.putIfAbsent(
                    source,
                    new Schema.Sequence(
                            source, sequence.initialValue(), sequence.allocationSize(), sequence.options()));
        } else if (generation instanceof Generation.Counter counter && counter.keyColumn() == null) {
            source = names.mapped(counter.table());
            counters.putIfAbsent(
                    source,
                    new Counter(
                            new Schema.Sequence(source, counter.initialValue(), counter.allocationSize(), null),
                            names.mapped(counter.valueColumn())));
        }
        if (entity.tables().isEmpty()) {
            return;
        }
        if (source != null) {
            ids.computeIfAbsent(source, first -> new LinkedHashSet<>())
                    .add(place(entity, entity.idColumns().get(0)));
        }
        Attribute.Basic version = entity.parts().version();
        if (version != null) {
            versions.add(place(entity, version.columns().get(0)));
        }
    }

    private Place place(EntityModel entity, Column column) {
        return new Place(names.mapped(entity.tableOf(column)), names.mapped(column.name()));
    }

    private Name.Qualified own(QualifiedName name) {
        Name.Qualified key = names.mapped(name);
        wholeNames.put(
                key,
                new Identifier(shortNames.whole(name.name().text()), name.name().quoted()));
        return key;
    }

    ShortNames shortNames() {
        return shortNames;
    }

    /** The tables and sequences that Precept defines, each with its name as it would be without a limit. */
    Map<Name.Qualified, Identifier> wholeNames() {
        return wholeNames;
    }

    /** The columns that take their values from a sequence. */
    Set<Place> ids(Name.Qualified sequence) {
        return ids.getOrDefault(sequence, Set.of());
    }

    /** The mapping's column; null for a hidden one that stands for the condition of an index. */
    @Nullable
    Column mapped(Place place) {
        return mapped.get(place);
    }

    /** Whether the database fills the column in a way that the mapping does not describe. */
    boolean isLeftToDatabase(Place place) {
        Column column = mapped.get(place);
        return column != null
                && (!column.insertable()
                        || column.generated() == Column.Generated.ON_INSERT
                        || column.generated() == Column.Generated.ALWAYS);
    }

    boolean isVersion(Place place) {
        return versions.contains(place);
    }

    boolean hasConstraint(Name.Qualified name) {
        return constraintNames.contains(name);
    }

    /** Whether only read-only entities map the table, which may then belong to something else. */
    boolean isOnlyRead(Name.Qualified table) {
        return read.contains(table) && !written.contains(table);
    }

    Schema schema() {
        return schema;
    }

    Collection<Counter> counters() {
        return counters.values();
    }

    private Schema.Table table(Table table) {
        Name.Qualified name = table.owned() ? own(table.name()) : names.mapped(table.name());
        table.columns().forEach(column -> mapped.put(new Place(name, names.mapped(column.name())), column));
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
        return new Schema.Table(name, !table.owned(), columns, constraints, table.options(), comment(table.comment()));
    }

    private @Nullable String comment(@Nullable String stated) {
        return Flavor.of(names.dialect()) == Flavor.SQLITE ? null : stated;
    }

    private Schema.Column column(Column column) {
        Column.Definition definition = column.definition();
        String type = definition.columnDefinition();
        return new Schema.Column(
                names.mapped(column.name()),
                type != null ? type : names.dialect().declare(column.codec().sqlType()),
                null,
                column.nullable(),
                definition.defaultValue(),
                definition.generatedAs(),
                definition.identity(),
                definition.options(),
                comment(definition.comment()));
    }

    private Schema.Index index(Table.Index index, List<Schema.Column> columns) {
        List<Schema.Key> keys = new ArrayList<>();
        index.columns().forEach(key -> keys.add(new Schema.Key(names.mapped(key.name()), key.descending())));
        String where = index.where();
        IndexKind kind = where != null && index.unique() ? IndexKind.UNIQUE_INDEX : index.kind();
        if (where != null && EnumSet.of(Flavor.H2, Flavor.MYSQL).contains(Flavor.of(names.dialect()))) {
            if (index.unique()) {
                // Nulls never collide, so a column that is null outside the condition takes those rows out of the key.
                Name marker = names.mapped(Identifier.of(Ddl.MARKER + Integer.toHexString(where.hashCode())));
                if (columns.stream().noneMatch(column -> column.name().equals(marker))) {
                    columns.add(new Schema.Column(
                            marker,
                            "integer",
                            null,
                            true,
                            null,
                            "case when " + where + " then 1 end",
                            false,
                            null,
                            null));
                }
                keys.add(new Schema.Key(marker, false));
            }
            where = null;
        }
        return new Schema.Index(names.mapped(index.name()), kind, keys, where, index.options());
    }
}
