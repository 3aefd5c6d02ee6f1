package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.boot.shop.Customers;
import dev.precept.boot.shop.Orders;
import dev.precept.schema.SchemaTool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class StartUpOrderTest extends OnShop {

    @TempDir
    Path folder;

    private ApplicationContextRunner validating(String... properties) {
        return shop("precept.packages=dev.precept.boot.audit,dev.precept.boot.shop")
                .withPropertyValues("precept.schema.mode=validate")
                .withPropertyValues(properties);
    }

    private String script(String name, String text) throws IOException {
        return "file:" + Files.writeString(folder.resolve(name), text);
    }

    /** The statements that Precept itself would run. */
    private String schema() {
        StringBuilder sql = new StringBuilder();
        run(
                validating("precept.schema.mode=none"),
                context -> context.getBean(SchemaTool.class)
                        .createSql()
                        .forEach(statement -> sql.append(statement).append(";\n")));
        return sql.toString();
    }

    @Test
    void validatesAfterFlyway() throws IOException {
        script("V1__tables.sql", schema());

        run(
                validating("spring.flyway.enabled=true", "spring.flyway.locations=filesystem:" + folder),
                context -> assertThat(context.getBean(Orders.class).count()).isZero());
    }

    @Test
    void validatesAfterLiquibase() throws IOException {
        String changelog = script("changelog.sql", "--liquibase formatted sql\n--changeset test:1\n" + schema());

        run(
                validating("spring.liquibase.enabled=true", "spring.liquibase.change-log=" + changelog),
                context -> assertThat(context.getBean(Orders.class).count()).isZero());
    }

    @Test
    void validatesAfterSchemaSql() throws IOException {
        run(
                validating(
                        "spring.sql.init.mode=always",
                        "spring.sql.init.schema-locations=" + script("schema.sql", schema()),
                        "spring.sql.init.data-locations=" + data()),
                context -> assertThat(context.getBean(Customers.class).count()).isEqualTo(1));
    }

    private String data() throws IOException {
        return script("data.sql", "insert into customer (code) values ('seeded');");
    }

    record Early(long customers) {}

    @Configuration
    static class EarlyUse {
        @Bean
        Early early(Customers customers) {
            return new Early(customers.count());
        }
    }

    @Test
    void dataSqlRunsOnceAfterTheSchemaAndBeforeAnyUse() throws IOException {
        run(
                shop("spring.sql.init.mode=always", "spring.sql.init.data-locations=" + data())
                        .withUserConfiguration(EarlyUse.class),
                context -> {
                    assertThat(context.getBean(Early.class).customers()).isEqualTo(1);
                    assertThat(column("select code from customer")).containsExactly("seeded");
                });
    }
}
