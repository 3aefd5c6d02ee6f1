package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.boot.shop.Checkout;
import dev.precept.boot.shop.Coded;
import dev.precept.boot.shop.Customer;
import dev.precept.boot.shop.Customers;
import dev.precept.boot.shop.Order;
import dev.precept.boot.shop.Orders;
import dev.precept.boot.shop.Secret;
import dev.precept.boot.shop.Shop;
import dev.precept.mapping.ComponentLocator;
import dev.precept.mapping.Metadata;
import dev.precept.mapping.MetadataListener;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.TablePrefixNamingStrategy;
import dev.precept.query.QueryFunction;
import dev.precept.repository.EnablePreceptRepositories;
import dev.precept.schema.SchemaMode;
import dev.precept.type.TypeLocator;
import dev.precept.type.TypeRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

class AutoConfigurationTest extends OnShop {

    @Test
    void storesAndLoadsThroughInjectedRepositoriesAndTheirFragments() {
        run(shop(), context -> {
            Customers customers = context.getBean(Customers.class);
            long id = customers.save(new Customer("ada", new Secret("1234"))).id();

            assertThat(customers.findByPin(new Secret("1234")).orElseThrow().code())
                    .isEqualTo("ada");
            assertThat(customers.codes()).containsExactly("ada");
            assertThat(customers.greet(id)).isEqualTo("Hello ada");
            assertThat(column("select pin from customer")).containsExactly("sealed:1234");
        });
    }

    @Test
    void jdbcClientSharesTheTransaction() {
        run(shop(), context -> {
            assertThatThrownBy(context.getBean(Checkout.class)::orderAndFail).hasMessage("Orders seen: 1");
            assertThat(context.getBean(Orders.class).count()).isZero();
        });
    }

    @Test
    void thePrefixesAndListenersShapeTheSchema() {
        MetadataListener index = entity -> {
            if (entity.isA(Coded.class)) {
                entity.addIndex("code");
            }
        };
        run(
                shop(
                                "precept.naming.table-prefix=shop_",
                                "precept.packages=dev.precept.boot.shop,dev.precept.boot.audit",
                                "precept.naming.prefixes[dev.precept.boot.audit]=log_")
                        .withBean(MetadataListener.class, () -> index),
                context -> {
                    assertThat(context).hasSingleBean(TablePrefixNamingStrategy.class);
                    assertThat(tables(database))
                            .contains("shop_customer", "shop_order", "shop_order_items", "log_entry");
                    assertThat(context.getBean(Metadata.class).entities().stream()
                                    .flatMap(entity -> entity.indexes().stream())
                                    .map(each -> each.name().text()))
                            .contains("shop_customer_code_idx", "shop_order_code_idx");
                });
    }

    @Configuration
    static class OrderedListeners {
        @Bean
        @org.springframework.core.annotation.Order(2)
        MetadataListener second() {
            return entity -> entity.tableName(entity.tableName() + "_b");
        }

        @Bean
        @org.springframework.core.annotation.Order(1)
        MetadataListener first() {
            return entity -> entity.tableName(entity.tableName() + "_a");
        }
    }

    @Test
    void listenersRunInTheirOrder() {
        run(
                shop().withUserConfiguration(OrderedListeners.class),
                context -> assertThat(tables(database)).contains("customer_a_b"));
    }

    @Test
    void onlyAnInMemoryDatabaseGetsASchemaByDefault() {
        ApplicationContextRunner unset = new ApplicationContextRunner()
                .withPropertyValues("spring.flyway.enabled=false", "spring.liquibase.enabled=false");
        String memory = "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";

        run(
                unset.withPropertyValues("spring.datasource.url=" + memory),
                context -> context.getBean(Orders.class).save(new Order("o", null)));
        run(
                unset.withPropertyValues("spring.datasource.url=" + memory),
                context -> assertThat(context.getBean(Orders.class).count()).isZero());
        assumeFalse(database.url().contains(":mem:"));
        run(
                unset.withPropertyValues("spring.datasource.url=" + database.url()),
                context -> assertThat(context).hasNotFailed());
        assertThat(database).satisfies(own -> assertThat(tables(own)).isEmpty());
    }

    @Test
    void sqliteGetsASchemaByDefaultOnlyInMemory(@TempDir java.nio.file.Path folder) {
        ApplicationContextRunner unset = new ApplicationContextRunner()
                .withPropertyValues(
                        "spring.flyway.enabled=false",
                        "spring.liquibase.enabled=false",
                        "spring.datasource.hikari.maximum-pool-size=1");

        run(
                unset.withPropertyValues("spring.datasource.url=jdbc:sqlite::memory:"),
                context -> assertThat(context.getBean(Orders.class).save(new Order("o", null)))
                        .isNotNull());
        run(
                unset.withPropertyValues("spring.datasource.url=jdbc:sqlite:" + folder.resolve("shop.db")),
                context ->
                        assertThatThrownBy(context.getBean(Orders.class)::count).hasMessageContaining("no such table"));
    }

    @Test
    void aDeclaredRenameKeepsTheRows() {
        run(shop(), context -> context.getBean(Customers.class).save(new Customer("ada", null)));
        run(
                shop(
                        "precept.schema.mode=update",
                        "precept.naming.table-prefix=v2_",
                        "precept.schema.renames[0].kind=prefix",
                        "precept.schema.renames[0].to=v2_"),
                context -> assertThat(column("select code from v2_customer")).containsExactly("ada"));
    }

    @Test
    void theApplicationsOwnBeansTakeThePlaceOfTheDefaults() {
        NamingStrategy upper = (kind, name, explicit) ->
                kind == NamingStrategy.Kind.TABLE ? name.toLowerCase(Locale.ROOT) + "s" : name.toLowerCase(Locale.ROOT);
        ComponentLocator components = ComponentLocator.byConstructor();

        run(
                shop("precept.naming.table-prefix=x_")
                        .withBean("mine", NamingStrategy.class, () -> upper)
                        .withBean(ComponentLocator.class, () -> components),
                context -> {
                    assertThat(context).hasSingleBean(NamingStrategy.class).hasSingleBean(ComponentLocator.class);
                    assertThat(tables(database)).contains("x_customers");
                });
    }

    @Configuration
    static class OwnEngine {
        @Bean
        TypeRegistry registry(TypeLocator locator) {
            return new TypeRegistry(locator);
        }

        @Bean
        Precept own(DataSource source, JdbcTransactionManager transactions, TypeRegistry types) {
            return Precept.builder(source)
                    .packages("dev.precept.boot.shop")
                    .types(types)
                    .transactionManager(transactions)
                    .schemaMode(SchemaMode.CREATE)
                    .buildDeferred();
        }

        @Bean
        JdbcTransactionManager transactions(DataSource source) {
            return new JdbcTransactionManager(source);
        }
    }

    @Test
    void theApplicationCanBuildTheEngineItself() {
        run(shop("precept.naming.table-prefix=unused_").withUserConfiguration(OwnEngine.class), context -> {
            assertThat(context)
                    .hasSingleBean(Precept.class)
                    .hasSingleBean(TypeRegistry.class)
                    .hasSingleBean(EntityManager.class);
            context.getBean(Customers.class).save(new Customer("ada", null));
            assertThat(column("select code from customer")).containsExactly("ada");
        });
    }

    @Test
    void aCustomizerHasTheLastWordAndFunctionsAreBeans() {
        run(
                shop().withBean(
                                PreceptCustomizer.class,
                                () -> (name, builder) -> builder.namedQuery(name, "select twice(c.id) from Customer c"))
                        .withBean(QueryFunction.class, () -> QueryFunction.of("twice", Long.class, "2 * {0}")),
                context -> {
                    long id = context.getBean(Customers.class)
                            .save(new Customer("ada", null))
                            .id();

                    assertThat(context.getBean(EntityManager.class)
                                    .createNamedQuery("default")
                                    .getSingleResult())
                            .isEqualTo(2 * id);
                });
    }

    @Configuration
    @EnablePreceptRepositories(
            basePackageClasses = Shop.class,
            excludeFilters = @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Customers.class))
    static class SomeRepositories {}

    @Test
    void repositoriesThatTheApplicationEnablesItselfAreTheOnlyOnes() {
        run(
                shop("precept.schema.mode=none").withUserConfiguration(SomeRepositories.class),
                context -> assertThat(context).hasSingleBean(Orders.class).doesNotHaveBean(Customers.class));
    }

    @Test
    void aTransactionManagerThatCannotCoverTheDataSourceStopsStartUp() {
        run(
                shop().withBean(
                                PlatformTransactionManager.class,
                                () -> new JdbcTransactionManager(database.dataSource())),
                context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContaining("No transaction manager is a JdbcTransactionManager on the data source"));
    }

    @Test
    void propertiesHaveMetadataForEditors() throws IOException {
        String metadata = Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));

        assertThat(metadata)
                .contains(
                        "\"precept.naming.table-prefix\"",
                        "\"precept.schema.mode\"",
                        "\"precept.managers\"",
                        "The longest matching package wins");
    }
}
