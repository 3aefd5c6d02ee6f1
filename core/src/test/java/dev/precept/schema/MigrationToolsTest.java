package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.Precept;
import dev.precept.mapping.ColumnDefault;
import dev.precept.mapping.OnDelete;
import dev.precept.mapping.OnDeleteAction;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.function.Consumer;
import liquibase.Scope;
import liquibase.command.CommandScope;
import liquibase.database.DatabaseFactory;
import liquibase.database.jvm.JdbcConnection;
import liquibase.resource.DirectoryResourceAccessor;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.transaction.support.TransactionTemplate;

/** The files of a diff, run by Flyway and Liquibase themselves. */
class MigrationToolsTest {
    private static final String AWKWARD = "${a}; -- it's /* so";

    @RegisterExtension
    final SchemaBench bench = new SchemaBench();

    @TempDir
    Path folder;

    @Entity
    @jakarta.persistence.Table(name = "item")
    static class Before {
        @Id
        Long id;

        Integer amount;

        String gone;

        @ManyToOne
        @OnDelete(OnDeleteAction.CASCADE)
        Before parent;
    }

    @Entity
    @jakarta.persistence.Table(name = "thing", comment = AWKWARD)
    static class After {
        @Id
        @GeneratedValue
        Long id;

        @jakarta.persistence.Column(nullable = false, unique = true)
        Long total;

        @ColumnDefault("'${a}; -- it''s /* so'")
        String label;

        @ManyToOne
        @OnDelete(OnDeleteAction.CASCADE)
        After parent;
    }

    private void migrateTwice(Consumer<SchemaDiff> write, Executable run) throws Throwable {
        write.accept(bench.tool(Before.class).diff());
        run.execute();
        bench.run("insert into item (id, amount, parent_id) values (1, 5, null), (500, 6, 1)");
        // A rebuild repeats a trigger, whose own semicolons end no statement.
        bench.run(
                bench.sql(
                        "select 1",
                        "sqlite",
                        "create trigger noted after delete on item\nbegin\n  select 1;\n  select case when 1 then 2 end;\nend"));
        Precept precept = bench.builder(After.class)
                .renames(Renames.none().table("item", "thing").column("thing", "amount", "total"))
                .build();

        write.accept(precept.schema().diff().allowingDataLoss());
        run.execute();

        assertThat(precept.schema().diff().sql()).isEmpty();
        After added = new After();
        added.total = 7L;
        added.label = "new";
        new TransactionTemplate(precept.transactionManager())
                .executeWithoutResult(status -> precept.entityManager().persist(added));
        assertThat(bench.rows("select id, total, label from thing order by id"))
                .containsExactly("1 5 " + AWKWARD, "500 6 " + AWKWARD, "501 7 new");
    }

    @Test
    void flywayRunsWhatIsWrittenForIt() throws Throwable {
        migrateTwice(
                diff -> diff.writeFlywayMigration(folder, "next"),
                () -> Flyway.configure()
                        .dataSource(bench.database.dataSource())
                        .locations("filesystem:" + folder)
                        .load()
                        .migrate());
    }

    @Test
    void liquibaseRunsWhatIsWrittenForIt() throws Throwable {
        migrateTwice(diff -> diff.writeLiquibaseChangelog(folder.resolve("changelog.sql"), "ada"), () -> {
            try (Connection connection = bench.database.dataSource().getConnection()) {
                CommandScope update = new CommandScope("update")
                        .addArgumentValue(
                                "database",
                                DatabaseFactory.getInstance()
                                        .findCorrectDatabaseImplementation(new JdbcConnection(connection)))
                        .addArgumentValue("changelogFile", "changelog.sql")
                        .addArgumentValue("showSummary", "OFF");
                Scope.child(Scope.Attr.resourceAccessor, new DirectoryResourceAccessor(folder), update::execute);
            }
        });
    }
}
