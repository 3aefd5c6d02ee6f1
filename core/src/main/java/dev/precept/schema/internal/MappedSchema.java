package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.schema.Renames;
import dev.precept.schema.SchemaDiff;
import dev.precept.schema.SchemaMismatchException;
import dev.precept.schema.SchemaTool;
import dev.precept.schema.internal.Plan.Scope;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.internal.SqlExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.dao.ConcurrencyFailureException;

/** The schema tool of one mapping. */
public final class MappedSchema implements SchemaTool {
    private static final Log LOG = LogFactory.getLog("dev.precept.schema");

    private final MappingModel model;
    private final SqlExecutor executor;
    private final Renames renames;

    public MappedSchema(MappingModel model, SqlExecutor executor) {
        this(model, executor, Renames.none());
    }

    private MappedSchema(MappingModel model, SqlExecutor executor, Renames renames) {
        this.model = model;
        this.executor = executor;
        this.renames = renames;
    }

    @Override
    public SchemaTool withRenames(Renames declared) {
        return new MappedSchema(model, executor, declared);
    }

    @Override
    public void create() {
        change(work -> work.plan(Scope.CREATE).run(work.sql::execute));
    }

    @Override
    public void update() {
        change(work -> {
            work.plan(Scope.UPDATE).run(work.sql::execute);
            List<String> left = work.plan(Scope.FULL).sql();
            if (!left.isEmpty()) {
                LOG.info("An update drops and converts nothing, so these statements were not run:\n  "
                        + String.join(";\n  ", left) + ";");
            }
            work.faults().forEach(LOG::warn);
        });
    }

    @Override
    public SchemaDiff diff() {
        return new PlannedDiff(look(work -> work.plan(Scope.FULL).changes()), false, this::applySeen);
    }

    private void applySeen(List<SchemaDiff.Change> seen) {
        change(work -> {
            Plan plan = work.plan(Scope.FULL);
            if (!plan.changes().isEmpty() && !plan.changes().equals(seen)) {
                throw new ConcurrencyFailureException(
                        "The schema has changed since this diff was made, so nothing was done. Make a new diff.");
            }
            plan.run(work.sql::execute);
        });
    }

    @Override
    public void drop() {
        change(work -> {
            Schema present = work.present();
            work.checkNothingElseRefersTo(present.tables().keySet());
            work.removals(present).forEach(work.sql::execute);
        });
    }

    @Override
    public List<String> createSql() {
        return look(work -> new Planner(
                        work.wanted, Renames.none(), Scope.CREATE, work.catalog, any -> Schema.of(List.of(), List.of()))
                .plan(any -> false)
                .sql());
    }

    @Override
    public List<String> updateSql() {
        return look(work -> work.plan(Scope.UPDATE).sql());
    }

    @Override
    public List<String> dropSql() {
        return look(work -> work.removals(work.present()));
    }

    @Override
    public void validate() {
        List<String> faults = look(Work::faults);
        if (!faults.isEmpty()) {
            throw new SchemaMismatchException(faults);
        }
    }

    private void change(Consumer<Work> task) {
        look(work -> {
            work.catalog.exclusively(() -> task.accept(work));
            return true;
        });
    }

    private <T> T look(Function<Work, T> task) {
        // A type that is created may use the database, so none is created while this holds a connection or the lock.
        model.tables()
                .forEach(table ->
                        table.columns().forEach(column -> column.codec().sqlType()));
        return executor.independently(sql -> task.apply(new Work(sql)));
    }

    /** One operation, on its own connection. */
    private final class Work {
        private final SqlExecutor sql;
        private final WantedSchema wanted;
        private final Catalog catalog;

        Work(SqlExecutor sql) {
            this.sql = sql;
            if (Flavor.of(sql.dialect()) == Flavor.POSTGRESQL) {
                // At a stricter level, the catalog would look as it did before the wait for the lock.
                sql.execute("set transaction isolation level read committed");
            }
            Names names = sql.withConnection("the current schema", connection -> Names.of(sql.dialect(), connection));
            this.wanted = new WantedSchema(model, names);
            this.catalog = Catalog.of(sql, names);
        }

        Plan plan(Scope scope) {
            return new Planner(wanted, renames, scope, catalog, catalog::read).plan(catalog::hasSchema);
        }

        List<String> faults() {
            return new Validator(wanted, catalog.read(wanted.schema().names()), sql.dialect()).faults();
        }

        /** Those of the mapping's own tables and sequences that exist. */
        Schema present() {
            return catalog.read(wanted.wholeNames().keySet());
        }

        /** SQLite would leave the other table's key pointing nowhere, and MariaDB and H2 would stop halfway. */
        void checkNothingElseRefersTo(Set<Name.Qualified> own) {
            List<String> faults = new ArrayList<>();
            for (Name.Qualified table : own) {
                List<Name.Qualified> others = catalog.tablesReferringTo(table).stream()
                        .filter(other -> !own.contains(other))
                        .toList();
                if (!others.isEmpty()) {
                    faults.add(table + " cannot be dropped while " + Name.list(others) + " refers to it.");
                }
            }
            if (!faults.isEmpty()) {
                throw new SchemaMismatchException(faults);
            }
        }

        List<String> removals(Schema actual) {
            Alterations alterations = new Alterations(sql.dialect());
            List<Table> tables = actual.tables().values().stream()
                    .filter(table -> !table.view())
                    .toList();
            List<String> statements = new ArrayList<>();
            for (Table table : tables) {
                // SQLite cannot drop a foreign key.
                if (Flavor.of(sql.dialect()) != Flavor.SQLITE) {
                    table.all(ForeignKey.class).forEach(key -> statements.add(alterations.drop(table.name(), key)));
                }
            }
            tables.forEach(table -> statements.add("drop table " + table.name()));
            // A sequence that belongs to a column has gone with its table.
            actual.sequences().keySet().forEach(name -> statements.add("drop sequence if exists " + name));
            return statements;
        }
    }
}
