package dev.precept.mapping.internal.model;

import dev.precept.mapping.OnDeleteAction;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table or view, with each physical column once.
 *
 * @param owned whether schema operations create and drop it; false for a view
 */
public record Table(
        QualifiedName name,
        List<Column> columns,
        @Nullable Index primaryKey,
        List<Index> indexes,
        List<ForeignKey> foreignKeys,
        List<Check> checks,
        boolean owned,
        @Nullable String options,
        @Nullable String comment) {

    public enum IndexKind {
        PRIMARY_KEY,
        UNIQUE_CONSTRAINT,
        UNIQUE_INDEX,
        INDEX
    }

    /** An index or key; {@code where} is the SQL condition of a partial index. */
    public record Index(
            Identifier name,
            IndexKind kind,
            List<IndexColumn> columns,
            @Nullable String where,
            @Nullable String options) {

        public boolean unique() {
            return kind != IndexKind.INDEX;
        }

        public List<Identifier> columnNames() {
            return columns.stream().map(IndexColumn::name).toList();
        }
    }

    public record IndexColumn(Identifier name, boolean descending) {}

    public record ForeignKey(
            Identifier name,
            List<Identifier> columns,
            QualifiedName target,
            List<Identifier> targetColumns,
            OnDeleteAction onDelete,
            @Nullable String definition,
            @Nullable String options) {}

    public record Check(
            Identifier name, String condition, @Nullable String options) {}
}
