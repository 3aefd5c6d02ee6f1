package dev.precept.mapping;

import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.mapping.internal.model.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Writes a frozen model as lines of text, for tests to compare. */
final class Descriptions {
    private Descriptions() {}

    /** Each column, key and index, without the names of constraints. */
    static List<String> schema(MappingModel model) {
        List<String> lines = new ArrayList<>();
        for (Table table : model.tables()) {
            for (Column column : table.columns()) {
                Column.Definition definition = column.definition();
                lines.add(column + " "
                        + Objects.requireNonNullElseGet(
                                definition.columnDefinition(),
                                () -> model.codecs()
                                        .platform()
                                        .declare(column.codec().sqlType()))
                        + (column.nullable() ? "" : " not null")
                        + (definition.defaultValue() == null ? "" : " default " + definition.defaultValue())
                        + (definition.identity() ? " identity" : ""));
            }
            Stream.concat(Stream.ofNullable(table.primaryKey()), table.indexes().stream())
                    .forEach(index -> lines.add(table.name()
                            + (index == table.primaryKey() ? " primary " : index.unique() ? " unique " : " index ")
                            + index.columnNames()
                            + (index.where() == null ? "" : " where " + index.where())));
            table.foreignKeys()
                    .forEach(key -> lines.add(
                            table.name() + " " + key.columns() + " -> " + key.target() + " " + key.onDelete()));
            table.checks().forEach(check -> lines.add(table.name() + " check " + check.condition()));
        }
        return lines;
    }

    static List<String> whole(MappingModel model) {
        List<String> lines = schema(model);
        model.tables().forEach(table -> lines.add(table.toString()));
        model.queries().forEach(query -> lines.add(query.toString()));
        // Accessors, links and callbacks are lambdas, whose text differs from one run to the next.
        model.entities()
                .forEach(entity ->
                        lines.add(entity.parts().toString().replaceAll("[\\w.$]*\\$(Link|\\$Lambda)[^,\\]]*", "")));
        model.entities()
                .forEach(entity -> entity.leaves()
                        .forEach(leaf -> leaf.columns()
                                .forEach(column ->
                                        lines.add(leaf.site() + " " + column.codec() + " " + column.insertable() + " "
                                                + column.updatable() + " " + column.definition()))));
        return lines;
    }
}
