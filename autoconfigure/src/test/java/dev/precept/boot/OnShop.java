package dev.precept.boot;

import dev.precept.boot.shop.Shop;
import dev.precept.testing.TestDatabase;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AutoClose;
import org.springframework.boot.convert.ApplicationConversionService;
import org.springframework.boot.test.context.assertj.AssertableApplicationContext;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.ContextConsumer;

/** Starts the shop on a database of the test's own. */
abstract class OnShop {

    @AutoClose
    final TestDatabase database = new TestDatabase();

    ApplicationContextRunner shop(String... properties) {
        return new ApplicationContextRunner()
                .withInitializer(context ->
                        context.getBeanFactory().setConversionService(ApplicationConversionService.getSharedInstance()))
                .withPropertyValues(
                        "spring.datasource.url=" + database.url(),
                        "precept.schema.mode=create",
                        "spring.flyway.enabled=false",
                        "spring.liquibase.enabled=false")
                .withPropertyValues(properties);
    }

    /** The application comes last, so that the conditions of the auto-configuration see the other classes' beans. */
    static void run(ApplicationContextRunner runner, ContextConsumer<AssertableApplicationContext> test) {
        runner.withUserConfiguration(Shop.class).run(test);
    }

    List<String> column(String sql) {
        return database.jdbc().sql(sql).query(String.class).list();
    }

    static List<String> tables(TestDatabase database) throws SQLException {
        try (Connection connection = database.dataSource().getConnection();
                ResultSet rows = connection
                        .getMetaData()
                        .getTables(connection.getCatalog(), connection.getSchema(), "%", new String[] {"TABLE"})) {
            List<String> names = new ArrayList<>();
            while (rows.next()) {
                names.add(rows.getString("TABLE_NAME").toLowerCase(Locale.ROOT));
            }
            return names;
        }
    }
}
