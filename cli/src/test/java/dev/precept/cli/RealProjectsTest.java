package dev.precept.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Other people's mapping files and databases, from the folder that the property {@code precept.shared} names. */
class RealProjectsTest {
    @TempDir
    Path folder;

    private final TestDatabase database = new TestDatabase();
    private Path shared;

    @BeforeEach
    void findSamples() {
        assumeTrue(System.getProperty("precept.shared") != null
                && database.platform().name().equals("postgresql"));
        shared = Path.of(System.getProperty("precept.shared"));
    }

    @AfterEach
    void close() {
        database.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ccdn-forum", "elcodi", "jms-payment", "kommerce", "sulu", "sylius-refund"})
    void aProjectGetsTheSchemaThatDoctrineMakes(String name) throws IOException {
        Path project = shared.resolve("doctrine-mappings").resolve(name);
        List<String> flags = flagsOf(project);

        Run.of("schema create", flags).ok();

        assertThat(database.jdbc()
                        .sql(Files.readString(project.resolveSibling("catalog.sql")))
                        .query(String.class)
                        .list())
                .containsExactlyElementsOf(Files.readAllLines(project.resolve("expected.txt")));
        assertThat(Run.of("schema diff --check", flags).ok()).isEmpty();
        assertThat(Generated.by(flags, folder).readAll(database)).isZero();
    }

    private List<String> flagsOf(Path project) {
        JsonNode set = JsonMapper.shared().readTree(project.resolve("set.json"));
        List<String> flags = new ArrayList<>(List.of(
                "--url=" + database.url(),
                "--naming=" + set.path("naming").asString("default").replaceFirst("^$", "default")));
        if (!set.has("namespaces")) {
            flags.add("--mappings=" + project.resolve("mappings"));
        }
        set.path("namespaces")
                .forEachEntry((namespace, path) ->
                        flags.add("--mappings=" + namespace + "=" + project.resolve(path.asString())));
        Map.of("types", "--type=", "resolveTargets", "--resolve-target=", "extends", "--extends=")
                .forEach((key, flag) ->
                        set.path(key).forEachEntry((from, to) -> flags.add(flag + from + "=" + to.asString())));
        return flags;
    }

    @Test
    void entitiesGeneratedFromChinookReadEveryRow() throws IOException {
        String script = Files.readString(shared.resolve("chinook/Chinook_PostgreSql.sql"));
        // What comes before is for psql, and makes a database.
        new JdbcTemplate(database.dataSource()).execute(script.substring(script.indexOf("CREATE TABLE")));

        Generated generated = Generated.by(List.of("--url=" + database.url(), "--package=chinook"), folder);

        assertThat(generated.classes()).hasSize(10);
        assertThat(generated.readAll(database)).isEqualTo(15_607);
    }
}
