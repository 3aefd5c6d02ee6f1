package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.SqlExecutor;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.dao.DataAccessException;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;

/** SQLite's catalog, which holds the statement that made each thing. */
final class SqliteCatalog extends Catalog {
    private static final long WAIT_MILLIS = Duration.ofMinutes(10).toMillis();
    private static final String TABLES =
            "select name, type <> 'table' from pragma_table_list where schema = ? collate nocase and type <> 'shadow' and name not like 'sqlite\\_%' escape '\\' order by name";

    /** The tables of the connection's own schema, as they were last read. */
    private Map<Name.Qualified, SqliteTable> own = Map.of();

    SqliteCatalog(SqlExecutor sql, Names names) {
        super(sql, names);
    }

    @Override
    Schema read(String schema, Predicate<Name.Qualified> ofInterest) {
        Map<Name.Qualified, SqliteTable> tables = new LinkedHashMap<>();
        forEach(TABLES, schema, row -> {
            Name.Qualified name = names.stored(schema, row.getString(1));
            tables.put(
                    name,
                    new SqliteTable(
                            emptyTable(name, row.getBoolean(2), null), names, target -> primaryKey(schema, target)));
        });
        if (!tables.isEmpty()) {
            String statements = "select tbl_name, type, sql from " + names.stored(schema)
                    + ".sqlite_schema where sql is not null and ? is not null order by type <> 'table', rowid";
            forEach(statements, schema, row -> {
                SqliteTable table = tables.get(names.stored(schema, row.getString(1)));
                if (table != null && !table.table().view()) {
                    table.read(row.getString(2), row.getString(3));
                }
            });
        }
        List<Schema.Table> found =
                tables.values().stream().map(SqliteTable::table).toList();
        found.stream()
                .filter(table -> table.view() && ofInterest.test(table.name()))
                .forEach(view -> forEach(
                        "select name, type from pragma_table_info(?, " + Dialect.Syntax.quote(schema) + ")",
                        view.name().name().stored(),
                        row -> view.columns()
                                .add(Column.plain(names.stored(row.getString(1)), row.getString(2), true))));
        if (schema.equals(names.ownSchema())) {
            own = tables;
        }
        return Schema.of(found, List.of());
    }

    private List<Name> primaryKey(String schema, String table) {
        List<Name> columns = new ArrayList<>();
        forEach(
                "select name from pragma_table_info(?, " + Dialect.Syntax.quote(schema) + ") where pk > 0 order by pk",
                table,
                row -> columns.add(names.stored(row.getString(1))));
        return columns;
    }

    SqliteTable table(Name.Qualified name) {
        return requireNonNull(own.get(name));
    }

    /** The foreign keys to a table, from each table that is not among the given ones. */
    Map<Name.Qualified, List<ForeignKey>> referrers(Name.Qualified target, Set<Name.Qualified> except) {
        MultiValueMap<Name.Qualified, ForeignKey> keys = new LinkedMultiValueMap<>();
        own.forEach((name, table) -> table.table().all(ForeignKey.class).stream()
                .filter(key -> key.target().equals(target) && !except.contains(name))
                .forEach(key -> keys.add(name, key)));
        return keys;
    }

    @Override
    Set<Name.Qualified> tablesReferringTo(Name.Qualified target) {
        return referrers(target, Set.of()).keySet();
    }

    @Override
    boolean hasSchema(Name schema) {
        return sql.query(
                "select 1 from pragma_database_list where name = ? collate nocase",
                statement -> statement.setString(1, schema.stored()),
                ResultSet::next);
    }

    /** A rename rewrites the text of indexes and triggers, which a rebuild must repeat. */
    @Override
    Schema afterRenames(List<String> renames, Schema expected) {
        return renames.isEmpty() ? expected : onTrial(renames, () -> read(expected.names()));
    }

    @Override
    Map<Name, Schema.Table> tryOut(List<Name> tables, List<String> statements) {
        return onTrial(statements, () -> read("temp", any -> false).byPlainName());
    }

    private <T> T onTrial(List<String> statements, Supplier<T> reader) {
        quietly("savepoint precept_trial");
        statements.forEach(this::quietly);
        T found = reader.get();
        quietly("rollback to precept_trial");
        return found;
    }

    /** Foreign keys can be switched off only between transactions, so this has one of its own in place of the driver's. */
    @Override
    void exclusively(Runnable work) {
        long wait = setting("busy_timeout");
        List<String> restore = List.of(
                "pragma foreign_keys = " + setting("foreign_keys"),
                "pragma legacy_alter_table = " + setting("legacy_alter_table"),
                "pragma busy_timeout = " + wait);
        quietly("commit");
        try {
            Stream.of(
                            "pragma foreign_keys = off",
                            "pragma legacy_alter_table = off",
                            "pragma busy_timeout = " + Math.max(wait, WAIT_MILLIS),
                            "begin immediate")
                    .forEach(this::quietly);
            work.run();
            quietly("commit");
        } catch (RuntimeException | Error e) {
            try {
                quietly("rollback");
            } catch (DataAccessException endedAlready) {
                e.addSuppressed(endedAlready);
            }
            throw e;
        } finally {
            restore.forEach(this::quietly);
            quietly("begin");
        }
    }

    private long setting(String name) {
        return sql.query("pragma " + name, statement -> {}, rows -> rows.next() ? rows.getLong(1) : 0);
    }
}
