package dev.precept.boot.chinook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.EntityManager;
import dev.precept.boot.PreceptAutoConfiguration;
import dev.precept.mapping.Metadata;
import dev.precept.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** Reads a real database through one entity manager, and stores all of it through another. */
@EnabledIfSystemProperty(named = "precept.shared", matches = ".+")
class ChinookCopyTest {

    @AutoClose
    private final TestDatabase database = new TestDatabase();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCopyUnderAPrefixDiffersInNoRow(boolean byMerge) throws IOException {
        assumeTrue(database.platform().name().equals("postgresql"), "The script is PostgreSQL's.");
        String script =
                Files.readString(Path.of(System.getProperty("precept.shared"), "chinook", "Chinook_PostgreSql.sql"));
        new JdbcTemplate(database.dataSource()).execute(script.substring(script.indexOf("CREATE TABLE")));
        List<String> tables = database.jdbc()
                .sql("select tablename from pg_tables where schemaname = current_schema")
                .query(String.class)
                .list();

        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        DataSourceAutoConfiguration.class,
                        DataSourceTransactionManagerAutoConfiguration.class,
                        TransactionAutoConfiguration.class,
                        PreceptAutoConfiguration.class))
                .withPropertyValues(
                        "spring.datasource.url=" + database.url(),
                        "precept.packages=dev.precept.boot.chinook",
                        "precept.managers.default.schema.mode=validate",
                        "precept.managers.copy.schema.mode=create",
                        "precept.managers.copy.naming.table-prefix=copy_")
                .run(context -> {
                    TransactionTemplate transactions = context.getBean(TransactionTemplate.class);
                    EntityManager source = context.getBean(EntityManager.class);
                    List<Object> entities =
                            transactions.execute(status -> context.getBean(Metadata.class).entities().stream()
                                    .flatMap(entity ->
                                            source.createQuery("from " + entity.name()).getResultList().stream())
                                    .toList());
                    EntityManager copy = context.getBean("copyEntityManager", EntityManager.class);
                    transactions.executeWithoutResult(status -> {
                        if (byMerge) {
                            copy.mergeAll(entities);
                        } else {
                            entities.forEach(copy::persist);
                        }
                    });
                });

        assertThat(tables.stream().mapToLong(table -> count("copy_" + table)).sum())
                .isEqualTo(15_607);
        for (String table : tables) {
            String columns = database.jdbc()
                    .sql(
                            "select string_agg(column_name, ', ') from information_schema.columns where table_schema = current_schema and table_name = ?")
                    .param(table)
                    .query(String.class)
                    .single();
            assertThat(count("copy_" + table)).as(table).isEqualTo(count(table));
            assertThat(count("(select %1$s from %2$s except all select %1$s from copy_%2$s) difference"
                            .formatted(columns, table)))
                    .as(table)
                    .isZero();
        }
    }

    private long count(String rows) {
        return database.jdbc()
                .sql("select count(*) from " + rows)
                .query(Long.class)
                .single();
    }
}
