package dev.precept.cli.internal.generate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.mapping.internal.model.Table;
import dev.precept.schema.DatabaseSchema;
import dev.precept.sql.QualifiedName;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** Describes a mapping's tables as those of a database are, so that one set of rules gives both their annotations. */
final class ModelTables {
    private final MappingModel model;
    private final Map<QualifiedName, DatabaseSchema.Table> known = new HashMap<>();

    ModelTables(MappingModel model) {
        this.model = model;
    }

    static String rule(OnDeleteAction action) {
        return action.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    DatabaseSchema.Table get(QualifiedName name) {
        return known.computeIfAbsent(name, first -> describe(model.table(name)));
    }

    private static DatabaseSchema.Table describe(Table table) {
        return new DatabaseSchema.Table(
                table.name(),
                false,
                table.columns().stream().map(ModelTables::describe).toList(),
                requireNonNull(table.primaryKey()).columnNames(),
                table.indexes().stream()
                        .map(index -> new DatabaseSchema.Index(
                                index.name(),
                                index.unique(),
                                index.columns().stream()
                                        .map(key -> new DatabaseSchema.Key(key.name(), key.descending()))
                                        .toList(),
                                index.where(),
                                true))
                        .toList(),
                table.foreignKeys().stream()
                        .map(key -> new DatabaseSchema.ForeignKey(
                                key.name(), key.columns(), key.target(), key.targetColumns(), rule(key.onDelete())))
                        .toList(),
                table.checks().stream()
                        .map(check -> new DatabaseSchema.Check(check.name(), check.condition()))
                        .toList(),
                table.comment());
    }

    private static DatabaseSchema.Column describe(Column column) {
        Column.Definition definition = column.definition();
        return new DatabaseSchema.Column(
                column.name(),
                column.codec().sqlType(),
                definition.columnDefinition(),
                column.nullable(),
                definition.identity(),
                definition.defaultValue(),
                null,
                definition.comment());
    }
}
