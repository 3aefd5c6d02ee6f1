package dev.precept.schema;

import dev.precept.Precept;
import dev.precept.PreceptBuilder;
import dev.precept.mapping.FieldMapping;
import dev.precept.mapping.MetadataListener;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.TablePrefixNamingStrategy;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.SqlExecutor;
import dev.precept.testing.TestDatabase;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.jdbc.core.JdbcTemplate;

/** An empty database for each test, and the schema tools of any number of mappings on it. */
final class SchemaBench implements AfterEachCallback, AutoCloseable {
    final TestDatabase database = new TestDatabase();
    final Platform platform = database.platform();
    final List<String> statements = new CopyOnWriteArrayList<>();

    PreceptBuilder builder(Class<?>... entities) {
        return Precept.builder(database.dataSource())
                .classes(entities)
                .statementListener(execution -> statements.add(execution.sql()));
    }

    SchemaTool tool(Class<?>... entities) {
        return builder(entities).build().schema();
    }

    SchemaTool tool(Class<?> entity, MetadataListener listener) {
        return builder(entity).metadataListener(listener).build().schema();
    }

    static NamingStrategy prefix(String prefix) {
        return new TablePrefixNamingStrategy(NamingStrategy.snakeCase(), prefix, Map.of());
    }

    static ColumnDraft column(FieldMapping field) {
        return ((FieldDraft) field).column;
    }

    String name(String text) {
        return platform.render(Identifier.of(text));
    }

    /** The usual SQL, unless this platform's name is among the pairs of a name and its own SQL. */
    String sql(String usual, String... pairs) {
        int place = List.of(pairs).indexOf(platform.name());
        return place < 0 ? usual : pairs[place + 1];
    }

    void run(String... sql) {
        Stream.of(sql).forEach(new SqlExecutor(database.dataSource(), (Dialect) platform, List.of())::execute);
    }

    /** Each row as its values, with blanks between them. */
    List<String> rows(String sql) {
        return new JdbcTemplate(database.dataSource()).query(sql, (row, number) -> {
            StringJoiner values = new StringJoiner(" ");
            for (int i = 1; i <= row.getMetaData().getColumnCount(); i++) {
                values.add(row.getString(i));
            }
            return values.toString();
        });
    }

    /** Whether a statement that has run since the list was cleared took something away. */
    boolean hasDropped() {
        // H2 renames a sequence, and MariaDB a constraint, by putting another in its place.
        // SQLite does the same for a table or an index.
        String replaced = sql("sequence", "sqlite", "table|index");
        return statements.stream()
                .anyMatch(sql ->
                        sql.matches("(?s).*\\bdrop (?!" + replaced + ").*") && !sql.contains(", add constraint"));
    }

    List<String> tables() {
        return storedTables().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .sorted()
                .toList();
    }

    private List<String> storedTables() {
        return new JdbcTemplate(database.dataSource())
                .execute((Connection connection) -> facts(
                        connection
                                .getMetaData()
                                .getTables(connection.getCatalog(), connection.getSchema(), "%", new String[] {
                                    "TABLE", "BASE TABLE"
                                }),
                        "TABLE_NAME"));
    }

    /** The columns, keys and unique indexes as the driver sees them, which owes nothing to the tool under test. */
    Set<String> description() {
        List<String> tables = storedTables();
        return new JdbcTemplate(database.dataSource()).execute((Connection connection) -> {
            DatabaseMetaData driver = connection.getMetaData();
            String catalog = connection.getCatalog();
            String schema = connection.getSchema();
            Set<String> facts = new TreeSet<>();
            for (String table : tables) {
                facts.addAll(facts(
                        driver.getColumns(catalog, schema, table, "%"),
                        "TABLE_NAME",
                        "COLUMN_NAME",
                        "TYPE_NAME",
                        "COLUMN_SIZE",
                        "DECIMAL_DIGITS",
                        "IS_NULLABLE",
                        "COLUMN_DEF",
                        "IS_AUTOINCREMENT",
                        "IS_GENERATEDCOLUMN"));
                facts.addAll(facts(
                        driver.getImportedKeys(catalog, schema, table),
                        "FKTABLE_NAME",
                        "FKCOLUMN_NAME",
                        "PKTABLE_NAME",
                        "DELETE_RULE"));
                // SQLite's driver lists the other indexes too.
                facts(
                                driver.getIndexInfo(catalog, schema, table, true, true),
                                "NON_UNIQUE",
                                "TABLE_NAME",
                                "ORDINAL_POSITION",
                                "COLUMN_NAME")
                        .stream()
                        .filter(fact -> fact.matches("(?i)(0|f|false) .*"))
                        .forEach(facts::add);
            }
            return facts;
        });
    }

    private static List<String> facts(ResultSet rows, String... columns) throws SQLException {
        try (rows) {
            List<String> facts = new ArrayList<>();
            while (rows.next()) {
                StringJoiner fact = new StringJoiner(" ");
                for (String column : columns) {
                    fact.add(rows.getString(column));
                }
                facts.add(fact.toString());
            }
            return facts;
        }
    }

    @Override
    public void afterEach(ExtensionContext context) {
        close();
    }

    @Override
    public void close() {
        database.close();
    }
}
