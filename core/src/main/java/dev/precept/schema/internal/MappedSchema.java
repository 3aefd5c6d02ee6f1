package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.schema.SchemaTool;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.internal.SqlExecutor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** The schema tool of one mapping. */
public final class MappedSchema implements SchemaTool {

    private final MappingModel model;
    private final SqlExecutor executor;

    public MappedSchema(MappingModel model, SqlExecutor executor) {
        this.model = model;
        this.executor = executor;
    }

    @Override
    public void create() {
        run(work -> work.additions(work.existing(), false));
    }

    @Override
    public void update() {
        run(work -> work.additions(work.existing(), true));
    }

    @Override
    public void drop() {
        run(Work::removals);
    }

    @Override
    public List<String> createSql() {
        return executor.independently(sql -> new Work(sql).additions(Map.of(), false));
    }

    @Override
    public List<String> dropSql() {
        return executor.independently(sql -> new Work(sql).removals());
    }

    @Override
    public void validate() {
        List<String> faults = executor.independently(sql -> new Work(sql).faults());
        if (!faults.isEmpty()) {
            throw new InvalidDataAccessResourceUsageException("The database lacks " + String.join(", ", faults) + ".");
        }
    }

    private void run(Function<Work, List<String>> plan) {
        executor.independently(sql -> {
            plan.apply(new Work(sql)).forEach(sql::execute);
            return true;
        });
    }

    private final class Work {
        private final SqlExecutor sql;
        private final Names names;
        private final WantedSchema wanted;
        private final Ddl ddl;
        private final List<Table> owned;

        Work(SqlExecutor sql) {
            this.sql = sql;
            this.names = sql.withConnection("the current schema", connection -> Names.of(sql.dialect(), connection));
            this.wanted = new WantedSchema(model, names);
            this.ddl = new Ddl(sql.dialect());
            this.owned = wanted.schema().tables().values().stream()
                    .filter(table -> !table.view())
                    .toList();
        }

        Map<Name.Qualified, Set<Name>> existing() {
            Map<Name.Qualified, Set<Name>> found = new HashMap<>();
            String query =
                    "select table_schema, table_name, column_name from information_schema.columns where table_schema = ?";
            if (Flavor.of(sql.dialect()) != Flavor.MYSQL) {
                query = "select sequence_schema, sequence_name, 'next' from information_schema.sequences union all "
                        + query;
            }
            for (String schema : everything().map(names::schemaOf).distinct().toList()) {
                sql.query(query, statement -> statement.setString(1, schema), rows -> {
                    while (rows.next()) {
                        found.computeIfAbsent(
                                        names.stored(rows.getString(1), rows.getString(2)), table -> new HashSet<>())
                                .add(names.stored(rows.getString(3)));
                    }
                    return found;
                });
            }
            return found;
        }

        private Stream<Name.Qualified> everything() {
            return Stream.concat(
                    wanted.schema().tables().keySet().stream(), wanted.schema().sequences().keySet().stream());
        }

        List<String> faults() {
            Map<Name.Qualified, Set<Name>> existing = existing();
            List<String> faults = new ArrayList<>();
            everything().filter(name -> !existing.containsKey(name)).forEach(name -> faults.add(name.toString()));
            wanted.schema()
                    .tables()
                    .values()
                    .forEach(table ->
                            missing(table, existing).forEach(column -> faults.add(table.name() + "." + column.name())));
            return faults;
        }

        private Stream<Column> missing(Table table, Map<Name.Qualified, Set<Name>> existing) {
            Set<Name> columns = existing.get(table.name());
            return table.columns().stream().filter(column -> columns != null && !columns.contains(column.name()));
        }

        List<String> additions(Map<Name.Qualified, Set<Name>> existing, boolean columns) {
            List<String> statements = new ArrayList<>();
            everything()
                    .filter(name -> !existing.containsKey(name))
                    .flatMap(name -> Stream.ofNullable(name.schema()))
                    .distinct()
                    .forEach(schema -> statements.add("create schema if not exists " + schema));
            wanted.schema().sequences().values().stream()
                    .filter(sequence -> !existing.containsKey(sequence.name()))
                    .forEach(sequence -> statements.add(ddl.createSequence(sequence)));
            List<Table> created = owned.stream()
                    .filter(table -> !existing.containsKey(table.name()))
                    .toList();
            created.forEach(table -> statements.addAll(ddl.createTable(table)));
            if (columns) {
                owned.forEach(table -> missing(table, existing)
                        .forEach(column -> statements.addAll(ddl.addColumn(table.name(), column))));
            }
            created.forEach(table ->
                    table.all(ForeignKey.class).forEach(key -> statements.add(ddl.add(table.name(), key))));
            wanted.counters().stream()
                    .filter(counter -> !existing.containsKey(counter.table()))
                    .forEach(counter -> statements.add(ddl.seed(counter)));
            return statements;
        }

        List<String> removals() {
            Set<Name.Qualified> existing = existing().keySet();
            List<Table> tables = owned.stream()
                    .filter(table -> existing.contains(table.name()))
                    .toList();
            List<String> statements = new ArrayList<>();
            tables.forEach(table -> table.all(ForeignKey.class)
                    .forEach(key -> statements.add(
                            "alter table " + table.name() + " drop constraint if exists " + key.name())));
            tables.forEach(table -> statements.add("drop table " + table.name()));
            wanted.schema().sequences().keySet().stream()
                    .filter(existing::contains)
                    .forEach(name -> statements.add("drop sequence " + name));
            return statements;
        }
    }
}
