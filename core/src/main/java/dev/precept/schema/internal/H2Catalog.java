package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.internal.Schema.Check;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Index;
import dev.precept.schema.internal.Schema.Sequence;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.internal.SqlExecutor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;

/** H2's catalog. Its tables have no indexes, so each is read once and joined here. */
final class H2Catalog extends Catalog {
    private static final String TABLES =
            "select table_name, table_type = 'VIEW', remarks from information_schema.tables where table_schema = ?";

    private static final String COLUMNS = """
  select table_name, column_name, data_type_sql(table_schema, table_name, 'TABLE', dtd_identifier),
    is_nullable = 'YES', column_default, generation_expression, is_identity = 'YES', remarks
  from information_schema.columns where table_schema = ? order by ordinal_position""";

    private static final String INDEXES = """
  select table_name, index_name, index_type_name from information_schema.indexes
  where table_schema = ? and not is_generated and index_type_name <> 'PRIMARY KEY' order by index_name""";

    private static final String INDEX_COLUMNS = """
  select index_name, column_name, ordering_specification = 'DESC' from information_schema.index_columns
  where table_schema = ? order by ordinal_position""";

    private static final String CONSTRAINTS = """
  select table_name, constraint_name, constraint_type from information_schema.table_constraints
  where table_schema = ? order by constraint_name""";

    private static final String KEY_COLUMNS = """
  select constraint_name, column_name, table_name, position_in_unique_constraint
  from information_schema.key_column_usage where table_schema = ? order by ordinal_position""";

    private static final String REFERENCES = """
  select constraint_name, unique_constraint_schema, unique_constraint_name, delete_rule
  from information_schema.referential_constraints where constraint_schema = ?""";

    private static final String REFERRERS = """
  select f.table_schema, f.table_name from information_schema.table_constraints u
  join information_schema.referential_constraints r
    on r.unique_constraint_schema = u.constraint_schema and r.unique_constraint_name = u.constraint_name
  join information_schema.table_constraints f
    on f.constraint_schema = r.constraint_schema and f.constraint_name = r.constraint_name
  where u.table_schema = ? and u.table_name = ? order by 1, 2""";

    private static final String CHECKS =
            "select constraint_name, check_clause from information_schema.check_constraints where constraint_schema = ?";

    private static final String SEQUENCES =
            "select sequence_name, start_value, increment from information_schema.sequences where sequence_schema = ?";

    /** A column of a key; for a foreign key, with the place of its partner in the key that it refers to. */
    private record KeyColumn(Name name, String table, int place) {}

    H2Catalog(SqlExecutor sql, Names names) {
        super(sql, names);
    }

    @Override
    Schema read(String schema, Predicate<Name.Qualified> ofInterest) {
        Map<String, Table> tables = new LinkedHashMap<>();
        forEach(
                TABLES,
                schema,
                row -> tables.put(
                        row.getString(1),
                        emptyTable(names.stored(schema, row.getString(1)), row.getBoolean(2), row.getString(3))));
        Table unknown = emptyTable(names.stored(schema, "unknown"), false, null);
        forEach(
                COLUMNS,
                schema,
                row -> tables.getOrDefault(row.getString(1), unknown)
                        .columns()
                        .add(new Column(
                                names.stored(row.getString(2)),
                                row.getString(3),
                                null,
                                row.getBoolean(4),
                                unlessNull(row.getString(5)),
                                row.getString(6),
                                row.getBoolean(7),
                                null,
                                row.getString(8))));

        Map<String, List<KeyColumn>> keys = keys(schema);
        Map<String, Schema.Constraint> rules = checksAndForeignKeys(schema, keys);
        forEach(CONSTRAINTS, schema, row -> {
            String name = row.getString(2);
            Schema.Constraint rule = rules.get(name);
            tables.getOrDefault(row.getString(1), unknown)
                    .constraints()
                    .add(
                            rule != null
                                    ? rule
                                    : new Index(
                                            names.stored(name),
                                            row.getString(3).equals("PRIMARY KEY")
                                                    ? IndexKind.PRIMARY_KEY
                                                    : IndexKind.UNIQUE_CONSTRAINT,
                                            keys.getOrDefault(name, List.of()).stream()
                                                    .map(column -> new Schema.Key(column.name(), false))
                                                    .toList(),
                                            null,
                                            null));
        });

        MultiValueMap<String, Schema.Key> indexed = new LinkedMultiValueMap<>();
        forEach(
                INDEX_COLUMNS,
                schema,
                row -> indexed.add(
                        row.getString(1), new Schema.Key(names.stored(row.getString(2)), row.getBoolean(3))));
        forEach(
                INDEXES,
                schema,
                row -> tables.getOrDefault(row.getString(1), unknown)
                        .constraints()
                        .add(new Index(
                                names.stored(row.getString(2)),
                                row.getString(3).startsWith("UNIQUE") ? IndexKind.UNIQUE_INDEX : IndexKind.INDEX,
                                indexed.getOrDefault(row.getString(2), List.of()),
                                null,
                                row.getString(3).contains("SPATIAL") ? SPECIAL : null)));

        List<Sequence> sequences = new ArrayList<>();
        forEach(
                SEQUENCES,
                schema,
                row -> sequences.add(
                        new Sequence(names.stored(schema, row.getString(1)), row.getLong(2), row.getLong(3), null)));
        tables.keySet().removeIf(H2Lock.TABLE::equalsIgnoreCase);
        return Schema.of(tables.values(), sequences);
    }

    private Map<String, List<KeyColumn>> keys(String schema) {
        MultiValueMap<String, KeyColumn> keys = new LinkedMultiValueMap<>();
        forEach(
                KEY_COLUMNS,
                schema,
                row -> keys.add(
                        row.getString(1),
                        new KeyColumn(names.stored(row.getString(2)), row.getString(3), row.getInt(4))));
        return keys;
    }

    private Map<String, Schema.Constraint> checksAndForeignKeys(String schema, Map<String, List<KeyColumn>> keys) {
        Map<String, Schema.Constraint> rules = new HashMap<>();
        Map<String, Map<String, List<KeyColumn>>> keysBySchema = new HashMap<>(Map.of(schema, keys));
        forEach(
                CHECKS,
                schema,
                row -> rules.put(row.getString(1), new Check(names.stored(row.getString(1)), row.getString(2), null)));
        forEach(REFERENCES, schema, row -> {
            List<KeyColumn> own = keys.get(row.getString(1));
            List<KeyColumn> target =
                    keysBySchema.computeIfAbsent(row.getString(2), this::keys).get(row.getString(3));
            if (own != null && target != null) {
                rules.put(
                        row.getString(1),
                        new ForeignKey(
                                names.stored(row.getString(1)),
                                own.stream().map(KeyColumn::name).toList(),
                                names.stored(row.getString(2), target.get(0).table()),
                                own.stream()
                                        .map(column ->
                                                target.get(column.place() - 1).name())
                                        .toList(),
                                onDelete(row.getString(4)),
                                null,
                                null));
            }
        });
        return rules;
    }

    @Override
    Set<Name.Qualified> tablesReferringTo(Name.Qualified target) {
        return related(REFERRERS, target);
    }

    /** A database in memory has only the tools of this JVM to keep apart. */
    @Override
    void exclusively(Runnable work) {
        if (!sql.withConnection(
                        "the URL", connection -> connection.getMetaData().getURL())
                .startsWith("jdbc:h2:mem:")) {
            new H2Lock(this).holding(work);
            return;
        }
        synchronized (H2Catalog.class) {
            work.run();
            quietly("commit");
        }
    }

    @Override
    Map<Name, Table> tryOut(List<Name> tables, List<String> statements) {
        try {
            statements.forEach(this::quietly);
            return read(names.ownSchema(), any -> true).byPlainName();
        } finally {
            tables.forEach(table -> quietly("drop table if exists " + table));
        }
    }
}
