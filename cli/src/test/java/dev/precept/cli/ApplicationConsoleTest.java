package dev.precept.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.cli.application.Notes;
import dev.precept.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The console ends its process, so each command gets a process of its own. */
class ApplicationConsoleTest {
    @TempDir
    Path folder;

    private Run run(TestDatabase database, String... command) throws IOException, InterruptedException {
        // An in-memory database would not reach the other process.
        String url = database.url().startsWith("jdbc:h2:") ? "jdbc:h2:" + folder.resolve("notes") : database.url();
        List<String> line = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Notes.class.getName(),
                "--spring.datasource.url=" + url,
                "--spring.profiles.active=notes",
                "precept"));
        line.addAll(List.of(command));
        Path out = folder.resolve("out");
        Path err = folder.resolve("err");
        int code = new ProcessBuilder(line)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start()
                .waitFor();
        return new Run(code, Files.readString(out).replace("\r", ""), Files.readString(err));
    }

    @Test
    void runsInsideAnApplicationWithItsBeans() throws IOException, InterruptedException {
        try (TestDatabase database = new TestDatabase()) {
            // The application's schema mode is "validate", which must not stand in the way.
            Run diff = run(database, "schema", "diff", "--check");
            assertThat(diff.code()).as(diff.err()).isOne();
            assertThat(diff.out())
                    .startsWith("create table app_note (")
                    .contains("main_title varchar(255) not null", "seen_on date")
                    .doesNotContain("The application ran.");

            run(database, "schema", "create").ok();

            assertThat(run(
                                    database,
                                    "query",
                                    "--format=csv",
                                    "select count(n) as notes from Note n where n.seenOn is null")
                            .ok())
                    .isEqualTo("notes\n0\n");
        }
    }
}
