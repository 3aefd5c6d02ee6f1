package dev.precept.schema;

import dev.precept.schema.internal.Introspection;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.SqlType;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * What one schema of a database holds, whoever made it. Immutable.
 *
 * <p>Names are as a mapping would give them: quoted only if their letter case counts, and without a schema if it is the
 * connection's own. Defaults, expressions and conditions are SQL in the database's words.
 *
 * @param platform the database
 * @param tables its tables and views, by name
 * @param sequences its sequences, by name, without those of identity columns
 */
public record DatabaseSchema(Platform platform, List<Table> tables, List<Sequence> sequences) {

    /** Reads the connection's own schema. It needs no mapping, and writes nothing. */
    public static DatabaseSchema read(DataSource dataSource) {
        return Introspection.read(dataSource, null);
    }

    /** Reads another schema, which on MariaDB is a database. */
    public static DatabaseSchema read(DataSource dataSource, String schema) {
        return Introspection.read(dataSource, Identifier.of(schema));
    }

    /** The table or view of this name, in any letter case unless several differ in nothing else. */
    public Optional<Table> table(String name) {
        return tables.stream()
                .filter(table -> table.name().name().text().equalsIgnoreCase(name))
                .max(Comparator.comparing(table -> table.name().name().text().equals(name)));
    }

    /**
     * A table or view.
     *
     * @param name its name
     * @param view whether it is a view, or something else that the schema tool would never change
     * @param columns its columns, in their order
     * @param primaryKey the columns of its primary key; empty if it has none
     * @param indexes its other indexes and unique keys
     * @param foreignKeys its foreign keys
     * @param checks its checks
     * @param comment its comment
     */
    public record Table(
            QualifiedName name,
            boolean view,
            List<Column> columns,
            List<Identifier> primaryKey,
            List<Index> indexes,
            List<ForeignKey> foreignKeys,
            List<Check> checks,
            @Nullable String comment) {}

    /**
     * A column.
     *
     * @param name its name
     * @param type the nearest type that every platform has, or a native one
     * @param definition the database's words for the type, if declaring {@code type} would give another column
     * @param nullable whether it may be null
     * @param identity whether it numbers new rows, as an identity, {@code serial} or {@code auto_increment} column does
     * @param defaultValue its default, unless that is what numbers the rows
     * @param generatedAs the expression of a computed column
     * @param comment its comment
     */
    public record Column(
            Identifier name,
            SqlType type,
            @Nullable String definition,
            boolean nullable,
            boolean identity,
            @Nullable String defaultValue,
            @Nullable String generatedAs,
            @Nullable String comment) {}

    /**
     * An index or unique key.
     *
     * @param name its name, if it has one
     * @param unique whether it is unique
     * @param keys what it sorts by
     * @param where the condition of a partial index
     * @param mappable whether a mapping can express it; not so for one on an expression, or a full-text index
     */
    public record Index(
            @Nullable Identifier name,
            boolean unique,
            List<Key> keys,
            @Nullable String where,
            boolean mappable) {}

    /**
     * A part of an index.
     *
     * @param column the column; in an index that is not mappable it may hold the text of an expression
     * @param descending whether it sorts downwards
     */
    public record Key(Identifier column, boolean descending) {}

    /**
     * A foreign key.
     *
     * @param name its name, if it has one
     * @param columns its columns
     * @param target the table that it refers to
     * @param targetColumns the partner of each column
     * @param onDelete {@code cascade}, {@code set null}, {@code set default}, or {@code no action} if it refuses a delete
     */
    public record ForeignKey(
            @Nullable Identifier name,
            List<Identifier> columns,
            QualifiedName target,
            List<Identifier> targetColumns,
            String onDelete) {}

    /**
     * A check.
     *
     * @param name its name, if it has one
     * @param condition what no row may make false
     */
    public record Check(@Nullable Identifier name, String condition) {}

    /**
     * A sequence.
     *
     * @param name its name
     * @param start its first value
     * @param increment its step
     */
    public record Sequence(QualifiedName name, long start, long increment) {}
}
