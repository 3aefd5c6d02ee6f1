package dev.precept.schema.internal;

import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.internal.SqlExecutor;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.RowCallbackHandler;

/** What a database says of its own schema. Each flavor has one, which lives as long as its connection's transaction. */
abstract class Catalog {
    /** The {@code options} of what no mapping could ask for, such as an index on an expression or an identity's sequence. */
    static final String SPECIAL = "special";

    final SqlExecutor sql;
    final Names names;

    Catalog(SqlExecutor sql, Names names) {
        this.sql = sql;
        this.names = names;
    }

    static Catalog of(SqlExecutor sql, Names names) {
        return switch (Flavor.of(sql.dialect())) {
            case POSTGRESQL -> new PostgresCatalog(sql, names);
            case H2 -> new H2Catalog(sql, names);
            case MYSQL -> new MySqlCatalog(sql, names);
            case SQLITE -> new SqliteCatalog(sql, names);
        };
    }

    /** The tables, views and sequences of one schema; it may leave out those that are not of interest. */
    abstract Schema read(String schema, Predicate<Name.Qualified> ofInterest);

    /** Does work that no other schema tool does at the same time, and that the next one sees whole. */
    abstract void exclusively(Runnable work);

    /** Creates temporary tables, reads them back by their names, and removes them. */
    abstract Map<Name, Table> tryOut(List<Name> tables, List<String> statements);

    /** Those of the named tables, views and sequences that exist. */
    final Schema read(Set<Name.Qualified> wanted) {
        List<Schema> found = wanted.stream()
                .map(names::schemaOf)
                .distinct()
                .map(schema -> read(schema, wanted::contains))
                .toList();
        return Schema.of(
                found.stream()
                        .flatMap(schema -> schema.tables().values().stream())
                        .filter(table -> wanted.contains(table.name()))
                        .toList(),
                found.stream()
                        .flatMap(schema -> schema.sequences().values().stream())
                        .filter(sequence -> wanted.contains(sequence.name()))
                        .toList());
    }

    /** The schema as it will be after these statements, which is expected to be the given one. */
    Schema afterRenames(List<String> renames, Schema expected) {
        return expected;
    }

    /** Whether the database refuses to change the column's type while a view or the like uses it. */
    boolean holdsType(Name.Qualified table, Name column) {
        return false;
    }

    /** The tables of any schema that have a foreign key to one that has been read. */
    abstract Set<Name.Qualified> tablesReferringTo(Name.Qualified target);

    /** Runs a query that takes a table's schema and name, and gives those of other tables. */
    final Set<Name.Qualified> related(String query, Name.Qualified table) {
        return sql.query(
                query,
                statement -> {
                    statement.setString(1, names.schemaOf(table));
                    statement.setString(2, table.name().stored());
                },
                rows -> {
                    Set<Name.Qualified> found = new LinkedHashSet<>();
                    while (rows.next()) {
                        found.add(names.stored(rows.getString(1), rows.getString(2)));
                    }
                    return found;
                });
    }

    boolean hasSchema(Name schema) {
        return sql.query(
                "select 1 from information_schema.schemata where schema_name = ?",
                statement -> statement.setString(1, schema.stored()),
                ResultSet::next);
    }

    final void forEach(String query, String schema, RowCallbackHandler handler) {
        sql.query(query, statement -> statement.setString(1, schema), rows -> {
            while (rows.next()) {
                handler.processRow(rows);
            }
            return true;
        });
    }

    /** Runs a statement that leaves no trace, and so is of no interest to statement listeners. */
    final void quietly(String text) {
        sql.withConnection(text, connection -> {
            try (Statement statement = connection.createStatement()) {
                return statement.execute(text);
            }
        });
    }

    final List<Name> stored(java.sql.Array columns) throws SQLException {
        return Stream.of((Object[]) columns.getArray())
                .map(column -> names.stored(column.toString()))
                .toList();
    }

    /** A table to which columns and constraints can be added. */
    static Table emptyTable(Name.Qualified name, boolean view, @Nullable String comment) {
        return new Table(name, view, new ArrayList<>(), new ArrayList<>(), null, comment);
    }

    static @Nullable String unlessNull(@Nullable String expression) {
        return expression == null || expression.matches("(?i)null(::.*)?") ? null : expression;
    }

    /** A delete rule in lower case. Both rules that refuse a delete count as one. */
    static String onDelete(String rule) {
        return rule.equalsIgnoreCase("restrict") ? "no action" : rule.toLowerCase(Locale.ROOT);
    }
}
