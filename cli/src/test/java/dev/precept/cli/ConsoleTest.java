package dev.precept.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.testing.TestDatabase;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.ResourceLock;

class ConsoleTest {
    private static final String MAPPING = """
            Acme\\Bug:
              type: entity
              id: { id: { type: integer } }
              fields:
                shortTitle: { length: 40 }
                dueOn: { type: date, nullable: true }
                cost: { type: money, nullable: true }
              manyToOne:
                owner: { targetEntity: Owner }
            Acme\\Person:
              type: mappedSuperclass
              id: { id: { type: integer } }
            Acme\\Engineer:
              type: entity
              oneToMany:
                bugs: { targetEntity: Bug, mappedBy: owner }
            """;

    @TempDir
    Path folder;

    private final TestDatabase database = new TestDatabase();
    private List<String> offline;

    @BeforeEach
    void write() throws IOException {
        map(MAPPING);
        offline = List.of(
                "--mappings=Acme=" + folder,
                "--naming=underscore",
                "--prefix=t_",
                "--type=money=decimal",
                "--resolve-target=Acme\\Owner=Acme\\Engineer",
                "--extends=Acme\\Engineer=Acme\\Person");
    }

    @AfterEach
    void close() {
        database.close();
    }

    private void map(String yaml) throws IOException {
        Files.writeString(folder.resolve("global.orm.yml"), yaml);
    }

    private Run run(String command, String... more) {
        return Run.of(
                command,
                Stream.concat(offline.stream(), Stream.of("--url=" + database.url()))
                        .toList(),
                more);
    }

    private void createWithRows() {
        run("schema create").ok();
        database.jdbc().sql("insert into t_engineer (id) values (7)").update();
        database.jdbc()
                .sql(
                        "insert into t_bug (id, short_title, due_on, owner_id) values (1, 'Slow, \"very\"', '2024-05-06', 7), (2, 'Crash', null, null)")
                .update();
    }

    @Test
    void createsValidatesAndDropsASchema() {
        assertThat(run("schema create --dump-sql").ok())
                .contains("create table t_bug (", "short_title varchar(40) not null")
                .endsWith(";\n");
        assertThat(run("schema validate").failed(1)).contains("t_bug");
        assertThat(run("schema diff --check").code()).isEqualTo(1);
        assertThat(run("schema diff").ok()).contains("create table t_bug");

        run("schema create").ok();

        run("schema validate").ok();
        assertThat(run("schema diff --check").ok()).isEmpty();
        assertThat(run("schema drop").failed(2)).contains("--force");
        assertThat(run("schema drop --dump-sql --force").ok()).contains("drop table t_bug;");
        run("schema validate").ok();
        run("schema drop --force").ok();
        run("schema validate").failed(1);
    }

    @Test
    void anUpdateLosesDataOnlyWithConsent() throws IOException {
        createWithRows();
        map(MAPPING.replace("dueOn", "closedOn"));

        assertThat(run("schema update --dump-sql").ok()).contains("closed_on").doesNotContain("due_on");
        assertThat(run("schema update --complete").failed(2)).contains("due_on", "--allow-data-loss");
        assertThat(run("schema update").err())
                .contains("Ran 1 statement.", "need --allow-data-loss", "-- can lose data");
        assertThat(database.jdbc()
                        .sql("select count(due_on) + count(closed_on) from t_bug")
                        .query(Integer.class)
                        .single())
                .isOne();
        assertThat(run("schema diff").ok()).endsWith("; -- can lose data\n");

        run("schema update --allow-data-loss").ok();

        assertThat(run("schema diff --check").ok()).isEmpty();
    }

    @Test
    void aDeclaredRenameKeepsTheData() throws IOException {
        createWithRows();
        map(MAPPING.replace("shortTitle", "headline"));
        offline = offline.stream()
                .map(flag -> flag.replace("--prefix=t_", "--prefix=u_"))
                .toList();

        run("schema update --rename-prefix=t_=u_ --rename-column=u_bug.short_title=headline")
                .ok();

        assertThat(database.jdbc()
                        .sql("select headline from u_bug where id = 2")
                        .query(String.class)
                        .single())
                .isEqualTo("Crash");
        assertThat(run("schema diff --check").ok()).isEmpty();
    }

    @Test
    void writesADiffAsAMigration() {
        run(
                        "schema diff",
                        "--flyway=" + folder.resolve("db"),
                        "--description=first tables",
                        "--liquibase=" + folder.resolve("log.sql"),
                        "--author=ada")
                .ok();

        assertThat(folder.resolve("db/V1__first_tables.sql")).content().contains("create table t_bug");
        assertThat(folder.resolve("log.sql")).content().contains("ada:", "create table t_bug");
    }

    @Test
    void showsAMappingWithoutADatabase() {
        assertThat(Run.of("mapping info", offline).ok()).isEqualTo("""
                Entity    Class          Table
                --------  -------------  ----------
                Bug       Acme.Bug       t_bug
                Engineer  Acme.Engineer  t_engineer
                """);
        assertThat(Run.of("mapping info", offline, "Acme\\Bug").ok())
                .containsPattern("owner +many-to-one Engineer +owner_id +optional");
        assertThat(Run.of("mapping validate", offline).err()).isEqualTo("The mapping of 2 entities is valid.\n");
        assertThat(Run.of("mapping diagram", offline).ok())
                .startsWith("erDiagram\n")
                .contains("integer id PK", "integer owner FK", "Bug }o--o| Engineer : \"owner\"");
    }

    @Test
    void aFaultyInverseSideFailsValidationButNotTheSchema() throws IOException {
        map(MAPPING.replace("mappedBy: owner", "mappedBy: ownr"));

        assertThat(run("mapping validate").failed(1)).contains("global.orm.yml:16: ", "Did you mean \"owner\"?");
        Run create = run("schema create");
        create.ok();
        assertThat(create.err()).contains("warning: ", "global.orm.yml:16: ");
    }

    @Test
    void runsQueries() {
        createWithRows();

        assertThat(run("query", "SELECT b.id, b.shortTitle AS title FROM Acme\\Bug b ORDER BY b.id", "--max=1")
                        .ok())
                .isEqualTo("id  title\n--  ------------\n1   Slow, \"very\"\n");
        assertThat(run(
                                "query --format=csv",
                                "SELECT b FROM Bug b WHERE b.dueOn = :day AND b.owner = :owner",
                                "--param=day=2024-05-06",
                                "--param=owner=7")
                        .ok())
                .isEqualTo("b_id,b_shortTitle,b_dueOn,b_cost\n1,\"Slow, \"\"very\"\"\",2024-05-06,\n");
        assertThat(run("query --format=json", "SELECT e, b FROM Engineer e JOIN e.bugs b")
                        .ok())
                .containsIgnoringWhitespaces("[{\"id\":7,\"bugs\":[{\"id\":1,", "\"dueOn\":\"2024-05-06\"");
        assertThat(run("query --dump-sql", "DELETE FROM Bug b").ok())
                .startsWith("delete ")
                .contains("from t_bug");
        assertThat(run("query", "DELETE FROM Bug b WHERE b.id > ?1", "--param=1=0")
                        .err())
                .isEqualTo("2 entities changed.\n");
        assertThat(run("query", "SELECT b.shortTitel FROM Bug b").failed(2)).contains("Did you mean \"shortTitle\"?");
    }

    @Test
    void aMistakeIsExplained() {
        assertThat(Run.of("schema craete", offline).failed(2)).contains("Did you mean create?");
        assertThat(Run.of("schema", List.of()).failed(2)).contains("Usage: precept schema", "validate");
        assertThat(Run.of("schema create", offline).failed(2)).contains("--url");
        assertThat(Run.of("schema create", offline, "--url=oracle://host/db").failed(2))
                .contains("pgsql://user@host/database");
        assertThat(Run.of("mapping info", List.of()).failed(2)).contains("--mappings=DIR");
        assertThat(Run.of("mapping info", offline.subList(0, 1)).failed(2))
                .contains("--type=money=BUILTIN", "--extends=CHILD=PARENT");
        assertThat(Run.of("schema diff --help", List.of()).ok())
                .contains("--check", "--url", "--resolve-target=INTERFACE=CLASS");
    }

    @Test
    void flagsMayStandBeforeTheCommand() {
        assertThat(Run.of(
                                Map.of("PRECEPT_URL", database.url()),
                                Stream.concat(offline.stream(), Stream.of("schema", "create", "--dump-sql"))
                                        .toList())
                        .ok())
                .contains("t_bug");
    }

    @Test
    void takesAPasswordFromTheEnvironmentAndNeverShowsIt() throws SQLException {
        String url = "jdbc:h2:" + folder.resolve("guarded");
        DriverManager.getConnection(url, "ada", "s3cret").close();
        List<String> args = Stream.concat(Stream.of("schema", "create", "--url=" + url, "--user=ada"), offline.stream())
                .toList();

        Run.of(Map.of("PRECEPT_PASSWORD", "s3cret"), args).ok();

        assertThat(Run.of(Map.of("PRECEPT_PASSWORD", "wr0ng"), args).failed(2))
                .contains("Could not connect")
                .doesNotContain("wr0ng");
        assertThat(run("schema create --password=s3cret").failed(2))
                .contains("PRECEPT_PASSWORD")
                .doesNotContain("s3cret");
        assertThat(run("schema create --uri=pgsql://ada:s3cret@host/db").failed(2))
                .doesNotContain("s3cret");
        assertThat(Run.of("schema create", offline, "--url=jdbc:postgresql:/bad?password=s3cret")
                        .failed(2))
                .doesNotContain("s3cret");
    }

    @Test
    @ResourceLock("standard input")
    void readsAPasswordFromStandardInput() throws SQLException {
        String url = "jdbc:h2:" + folder.resolve("guarded");
        DriverManager.getConnection(url, "ada", "s3cret").close();
        InputStream usual = System.in;
        try {
            System.setIn(new ByteArrayInputStream("s3cret\n".getBytes(StandardCharsets.UTF_8)));

            assertThat(Run.of("schema diff -W --user=ada", offline, "--url=" + url)
                            .ok())
                    .contains("create table t_bug");
        } finally {
            System.setIn(usual);
        }
    }

    @Test
    void findsFilesOfOtherNames() throws IOException {
        Files.move(folder.resolve("global.orm.yml"), folder.resolve("all.map.yml"));

        assertThat(Run.of("mapping info --extension=.map.yml --global-file=all", offline)
                        .ok())
                .contains("t_bug", "t_engineer");
    }

    @Test
    void aTableThatRefersToAMappedOneStopsADropAndNothingElse() {
        createWithRows();
        database.jdbc()
                .sql("create table remark (bug integer, foreign key (bug) references t_bug (id))")
                .update();

        run("schema create").ok();

        assertThat(run("schema drop --force").failed(2)).contains("t_bug", "remark");
        assertThat(run("schema diff --check").ok()).isEmpty();
    }

    @Test
    void anUpdateNamesTheFlagForWhatLosesNoData() throws IOException {
        createWithRows();
        map(MAPPING.replace("length: 40", "length: 40, nullable: true"));

        assertThat(run("schema update").err()).contains("need --complete").doesNotContain("can lose data");

        run("schema update --complete").ok();
        assertThat(run("schema diff --check").ok()).isEmpty();
    }
}
