package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.precept.EntityManager;
import dev.precept.boot.audit.Entries;
import dev.precept.boot.audit.Entry;
import dev.precept.boot.shop.Customer;
import dev.precept.boot.shop.Customers;
import dev.precept.boot.shop.Order;
import dev.precept.boot.shop.Orders;
import dev.precept.boot.shop.Secret;
import dev.precept.mapping.MappingModule;
import dev.precept.mapping.MetadataListener;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.TablePrefixNamingStrategy;
import dev.precept.repository.EnablePreceptRepositories;
import dev.precept.sql.StatementListener;
import dev.precept.testing.TestDatabase;
import dev.precept.type.TypeRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

class SeveralManagersTest extends OnShop {

    @AutoClose
    private final TestDatabase second = new TestDatabase();

    static class Auditor {
        @Autowired
        EntityManager plain;

        @Autowired
        @Qualifier("main")
        EntityManager main;

        @Autowired
        @Qualifier("audit-log")
        EntityManager audit;

        @Transactional("audit-log")
        public List<EntityManager> record() {
            audit.persist(new Entry());
            return List.of(plain, main, audit);
        }
    }

    private ApplicationContextRunner both(String... more) {
        return shop(
                        "precept.naming.table-prefix=all_",
                        "precept.managers.main.packages=dev.precept.boot.shop",
                        "precept.managers.audit-log.packages=dev.precept.boot.audit",
                        "precept.managers.audit-log.naming.table-prefix=log_",
                        "precept.managers.audit-log.datasource.url=" + second.url(),
                        "precept.managers.audit-log.datasource.hikari.maximum-pool-size=3",
                        "precept.default-manager=main")
                .withPropertyValues(more);
    }

    @Test
    void eachHasItsOwnDatabasePrefixAndTransactions() {
        run(both().withBean(Auditor.class), context -> {
            List<EntityManager> managers = context.getBean(Auditor.class).record();
            context.getBean(Entries.class).save(new Entry());

            assertThat(managers.get(0)).isSameAs(managers.get(1)).isNotSameAs(managers.get(2));
            assertThat(tables(second)).containsExactly("log_entry");
            assertThat(tables(database)).contains("all_customer").doesNotContain("log_entry", "all_entry");
            assertThat(context.getBean(Entries.class).count()).isEqualTo(2);
            assertThat(context.getBean("auditLogDataSource", HikariDataSource.class)
                            .getMaximumPoolSize())
                    .isEqualTo(3);
        });
    }

    @Test
    void twoManagersBindOneNameToDifferentTypes() {
        run(
                both("precept.managers.audit-log.types.sealed=auditSeal")
                        .withBean("auditSeal", TypeBeansTest.Tagging.class, "audit:"),
                context -> {
                    context.getBean(Entries.class).save(new Entry());
                    context.getBean(Customers.class).save(new Customer("ada", new Secret("x")));

                    assertThat(second.jdbc()
                                    .sql("select detail from log_entry")
                                    .query(String.class)
                                    .single())
                            .isEqualTo("audit:x");
                    assertThat(column("select pin from all_customer")).containsExactly("sealed:x");
                    assertThat(context.getBean(TypeRegistry.class).has("auditSeal"))
                            .isFalse();
                });
    }

    @Test
    void aListedListenerBelongsToItsManagerAlone() {
        List<String> byOwn = new ArrayList<>();
        List<String> byShared = new ArrayList<>();

        run(
                both("precept.managers.audit-log.listeners=own")
                        .withBean("own", MetadataListener.class, () -> entity -> byOwn.add(entity.name()))
                        .withBean("shared", MetadataListener.class, () -> entity -> byShared.add(entity.name())),
                context -> {
                    assertThat(byOwn).containsExactly("Entry");
                    assertThat(byShared).containsExactlyInAnyOrder("Entry", "Customer", "Order");
                });
    }

    @Test
    void managersOnOneDataSourceShareATransactionAndRepositoriesGoWhereTheyAreListed() {
        run(
                shop(
                        "precept.managers.default.batch-size=8",
                        "precept.managers.copy.naming.table-prefix=copy_",
                        "precept.managers.copy.repositories=dev.precept.boot.shop"),
                context -> {
                    context.getBean(TransactionTemplate.class).executeWithoutResult(status -> {
                        context.getBean(EntityManager.class).persist(new Customer("first", null));
                        context.getBean(Customers.class).save(new Customer("second", null));
                    });

                    assertThat(column("select code from customer")).containsExactly("first");
                    assertThat(column("select code from copy_customer")).containsExactly("second");
                });
    }

    @Test
    void aSettingIsGlobalThenPerManagerThenPerEntity() {
        AtomicInteger statements = new AtomicInteger();

        run(
                both(
                                "precept.batch-size=1",
                                "precept.lazy-after-transaction=true",
                                "precept.managers.main.batch-size=2",
                                "precept.managers.main.entities.Customer.batch-size=3")
                        .withBean(StatementListener.class, () -> execution -> statements.incrementAndGet()),
                context -> {
                    Orders orders = context.getBean(Orders.class);
                    orders.saveAll(Stream.generate(() -> new Order("o", new Customer("c", null)))
                            .limit(6)
                            .toList());
                    List<Long> entries =
                            context
                                    .getBean(Entries.class)
                                    .saveAll(
                                            Stream.generate(Entry::new).limit(6).toList())
                                    .stream()
                                    .map(entry -> entry.id)
                                    .toList();
                    List<Order> found = orders.findAll();

                    statements.set(0);
                    context.getBean(Entries.class).findAllById(entries);
                    assertThat(statements.getAndSet(0)).isEqualTo(6);
                    found.forEach(order -> order.getItems().size());
                    assertThat(statements.getAndSet(0)).isEqualTo(3);
                    found.forEach(order -> order.getCustomer().code());
                    assertThat(statements).hasValue(2);
                });
    }

    @Test
    void loadingAfterTheTransactionCanBeSwitchedOffForOneEntity() {
        run(shop("precept.entities.Customer.lazy-after-transaction=false"), context -> {
            Orders orders = context.getBean(Orders.class);
            Order order = orders.findById(
                            orders.save(new Order("o", new Customer("c", null))).id())
                    .orElseThrow();

            assertThat(order.getItems()).hasSize(1);
            assertThatThrownBy(order.getCustomer()::code).hasMessageStartingWith("Order.customer was not loaded");
        });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "precept.default-manager=mian | The entity managers are",
                "precept.managers.main.datasource.url=jdbc:h2:mem:x | Move these settings to spring.datasource",
                "precept.managers.main.listeners=none | There is no bean of that name",
                "precept.managers.main.types.sealed=none | is set to the bean \"none\"",
                "precept.managers.main.entities.Custmer.batch-size=1 | Did you mean \"Customer\"",
                "precept.managers.main.batch-size=many | precept.managers.main.batch-size",
                "precept.batch-size=0 | must be from 1 to 8192"
            })
    void aWrongPropertyStopsStartUp(String property, String message) {
        run(both(property), context -> assertThat(context).getFailure().hasStackTraceContaining(message));
    }

    @AutoConfiguration
    @ConditionalOnBooleanProperty("billing.enabled")
    static class BillingLibrary {
        @Bean
        MappingModule billing(Environment environment) {
            return MappingModule.named("billing")
                    .packages("dev.precept.boot.billing")
                    .alias("Billing")
                    .tablePrefix("bill_")
                    .manager(environment.getProperty("billing.manager"));
        }
    }

    @Test
    void aLibraryBringsItsEntitiesUnderACondition() {
        ApplicationContextRunner runner = both().withConfiguration(AutoConfigurations.of(BillingLibrary.class));

        run(
                runner,
                context -> assertThat(tables(database)).contains("all_customer").doesNotContain("bill_invoice"));
        run(
                runner.withPropertyValues(
                        "billing.enabled=true",
                        "billing.manager=main",
                        "precept.managers.main.target-entities[dev.precept.boot.billing.Payer]=dev.precept.boot.shop.Customer"),
                context -> {
                    assertThat(tables(database)).contains("bill_invoice");
                    assertThat(context.getBean(EntityManager.class)
                                    .createQuery("select i.payer.code from Billing:Invoice i")
                                    .getResultList())
                            .isEmpty();
                });
        run(
                runner.withPropertyValues("billing.enabled=true", "billing.manager=none"),
                context ->
                        assertThat(context).getFailure().hasStackTraceContaining("is for the entity manager \"none\""));
    }

    @Test
    void aManagerThatStatesOnlyItsDataSourceExists() {
        run(
                shop("precept.managers.default.batch-size=8", "precept.managers.copy.datasource.url=" + second.url()),
                context -> assertThat(tables(second)).contains("customer"));
        run(
                shop("precept.managers.main.datasource.url=" + second.url()),
                context -> assertThat(context).getFailure().hasStackTraceContaining("Move these settings"));
    }

    @Test
    void anApplicationsBeanForANamedManagerNeverServesTheDefaultOne() {
        ApplicationContextRunner runner = shop(
                "precept.managers.default.packages=dev.precept.boot.shop",
                "precept.managers.audit.packages=dev.precept.boot.audit");
        Supplier<DataSource> pool = () -> new DriverManagerDataSource(second.url());

        run(
                runner.withBean("auditDataSource", DataSource.class, pool),
                context -> assertThat(context).getFailure().hasStackTraceContaining("defaultCandidate = false"));
        run(
                runner.withBean(
                        "auditDataSource",
                        DataSource.class,
                        pool,
                        bean -> ((AbstractBeanDefinition) bean).setDefaultCandidate(false)),
                context -> {
                    context.getBean(Entries.class).save(new Entry());
                    assertThat(tables(second)).containsExactly("entry");
                    assertThat(tables(database)).contains("customer").doesNotContain("entry");
                });
    }

    @Test
    void aManagerCanNameADataSourceBean() {
        run(
                shop(
                                "precept.managers.default.packages=dev.precept.boot.shop",
                                "precept.managers.audit.packages=dev.precept.boot.audit",
                                "precept.managers.audit.data-source-ref=archive")
                        .withBean(
                                "archive",
                                DataSource.class,
                                () -> new DriverManagerDataSource(second.url()),
                                bean -> ((AbstractBeanDefinition) bean).setDefaultCandidate(false)),
                context -> {
                    context.getBean(Entries.class).save(new Entry());
                    assertThat(second.jdbc().sql("select id from entry").query().singleColumn())
                            .hasSize(1);
                });
    }

    @Test
    void aManagersPrefixReplacesThatOfTheApplicationsStrategy() {
        run(
                both().withBean(
                                NamingStrategy.class,
                                () -> new TablePrefixNamingStrategy(NamingStrategy.snakeCase(), "own_", Map.of())),
                context -> {
                    assertThat(tables(database)).contains("own_customer");
                    assertThat(tables(second)).containsExactly("log_entry");
                });
    }

    @AutoConfiguration
    @EnablePreceptRepositories(basePackageClasses = Entries.class, entityManagerRef = "auditLogEntityManager")
    static class AuditLibrary {}

    @Test
    void aLibraryBelowTheApplicationsPackageLeavesItsRepositoriesFound() {
        run(
                both().withConfiguration(AutoConfigurations.of(AuditLibrary.class))
                        .withInitializer(context -> AutoConfigurationPackages.register(
                                (BeanDefinitionRegistry) context.getBeanFactory(), "dev.precept.boot.audit")),
                context -> {
                    context.getBean(Entries.class).save(new Entry());
                    assertThat(second.jdbc()
                                    .sql("select id from log_entry")
                                    .query()
                                    .singleColumn())
                            .hasSize(1);
                    assertThat(context.getBean(Customers.class).count()).isZero();
                });
    }
}
