package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import dev.precept.Precept;
import dev.precept.testing.TestServer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.simple.JdbcClient;

/** An H2 database in a file, which several processes can share, so that no monitor of a JVM guards it. */
class SharedH2Test {
    private final HikariDataSource pool = new HikariDataSource();
    private final List<String> statements = new CopyOnWriteArrayList<>();

    @BeforeEach
    void open(@TempDir Path folder) {
        assumeTrue(TestServer.url().startsWith("jdbc:h2:"));
        pool.setJdbcUrl("jdbc:h2:" + folder.resolve("shared"));
    }

    @AfterEach
    void close() {
        pool.close();
    }

    private SchemaTool tool(Class<?>... entities) {
        return Precept.builder(pool)
                .classes(entities)
                .statementListener(execution -> statements.add(execution.sql()))
                .build()
                .schema();
    }

    @Test
    void severalInstancesUpdateAtOnceAndEachStatementRunsOnce() throws Exception {
        UpdateTest.updateAtOnce(() -> tool(UpdateTest.Item.class, ValidateTest.Bug.class));

        assertThat(statements)
                .filteredOn(sql -> sql.matches("(create|alter) .*"))
                .hasSizeGreaterThan(2)
                .doesNotHaveDuplicates();
        assertThat(DatabaseSchema.read(pool).tables())
                .map(table -> table.name().toString())
                .containsExactly("bug", "item");
    }

    @Test
    void theLockOfAnInstanceThatHasDiedIsTakenOver() {
        tool(UpdateTest.Item.class).update();
        assertThat(JdbcClient.create(pool)
                        .sql("update precept_schema_lock set holder = 999999")
                        .update())
                .isOne();

        tool(ValidateTest.Bug.class).update();

        assertThat(tool(ValidateTest.Bug.class).diff().sql()).isEmpty();
    }
}
