package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.precept.EntityManager;
import dev.precept.boot.internal.PreceptEndpoint;
import dev.precept.boot.shop.Customer;
import dev.precept.boot.shop.Order;
import dev.precept.boot.shop.Orders;
import dev.precept.boot.shop.Secret;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.transaction.support.TransactionTemplate;
import tools.jackson.databind.json.JsonMapper;

@ExtendWith(OutputCaptureExtension.class)
class OperationsTest extends OnShop {

    private static List<Order> store(ApplicationContext context, int count) {
        return context.getBean(Orders.class)
                .saveAll(Stream.generate(() -> new Order("o", new Customer("private", new Secret("1"))))
                        .limit(count)
                        .toList());
    }

    @Test
    void observesQueriesAndFlushesUnderTagsThatComeFromTheMapping() {
        run(shop(), context -> {
            store(context, 2);
            EntityManager entities = context.getBean(EntityManager.class);
            for (int i = 0; i < 5; i++) {
                entities.createQuery("from Customer c where c.id > " + i).getResultList();
            }
            entities.find(Order.class, 1L);
            entities.createNativeQuery("select 1").getResultList();
            context.getBean(Orders.class).deleteAllInBatch();
            MeterRegistry meters = context.getBean(MeterRegistry.class);

            assertThat(meters.get("precept.flush")
                            .tag("manager", "default")
                            .timer()
                            .count())
                    .isPositive();
            assertThat(meters.get("precept.query").timers())
                    .extracting(
                            timer -> timer.getId().getTag("kind"),
                            timer -> timer.getId().getTag("entity"),
                            timer -> timer.count())
                    .containsExactlyInAnyOrder(
                            tuple("select", "Customer", 5L),
                            tuple("load", "Order", 1L),
                            tuple("native", "none", 1L),
                            tuple("update", "none", 1L));
        });
    }

    @Test
    void countsStatementsBatchesLazyLoadsAndPlanCacheHits() {
        run(shop(), context -> {
            store(context, 2);
            Orders orders = context.getBean(Orders.class);
            MeterRegistry meters = context.getBean(MeterRegistry.class);
            orders.findAll();
            double statements =
                    meters.get("precept.statements").functionCounter().count();
            double hits = meters.get("precept.plan.cache")
                    .tag("result", "hit")
                    .functionCounter()
                    .count();

            orders.findAll().forEach(order -> order.getCustomer().code());

            assertThat(meters.get("precept.statements").functionCounter().count())
                    .isEqualTo(statements + 2);
            assertThat(meters.get("precept.batches").functionCounter().count()).isEqualTo(3);
            assertThat(meters.get("precept.lazy.loads").functionCounter().count())
                    .isEqualTo(1);
            assertThat(meters.get("precept.plan.cache")
                            .tag("result", "hit")
                            .functionCounter()
                            .count())
                    .isGreaterThan(hits);
        });
    }

    @Test
    void logsSlowStatementsWithoutTheirValues(CapturedOutput output) {
        run(shop("precept.slow-query-threshold=1h"), context -> store(context, 1));
        assertThat(output.getOut()).doesNotContain("Slow statement");
        run(shop("precept.slow-query-threshold=1ns"), context -> store(context, 1));
        assertThat(output.getOut())
                .containsPattern("Slow statement, \\d+ ms: insert into customer")
                .doesNotContain("private");
    }

    @Test
    void warnsOnceOfAnAssociationThatIsLoadedAgainAndAgain(CapturedOutput output) {
        run(shop("precept.repeated-load-warning=3"), context -> {
            List<Order> stored = store(context, 8);
            Orders orders = context.getBean(Orders.class);
            TransactionTemplate transactions = context.getBean(TransactionTemplate.class);

            transactions.executeWithoutResult(status ->
                    orders.findAll().forEach(order -> order.getCustomer().code()));
            assertThat(output.getOut()).doesNotContain("was loaded");
            for (int i = 0; i < 2; i++) {
                transactions.executeWithoutResult(status -> stored.forEach(order ->
                        orders.findById(order.id()).orElseThrow().getCustomer().code()));
            }
            assertThat(output.getOut()).containsOnlyOnce("Order.customer was loaded 3 times in one transaction");
        });
    }

    @Test
    void theEndpointShowsNamesTypesAndCostsWithoutCreatingAType() {
        run(
                shop("precept.naming.table-prefix=shop_"),
                context -> assertThat(context).doesNotHaveBean(PreceptEndpoint.class));
        run(
                shop(
                        "precept.naming.table-prefix=shop_",
                        "precept.schema.mode=none",
                        "management.endpoints.web.exposure.include=precept"),
                context -> {
                    context.getBean(Orders.class).count();
                    context.getBean(Orders.class).count();
                    PreceptEndpoint.Manager report = context.getBean(PreceptEndpoint.class)
                            .report()
                            .managers()
                            .get("default");

                    assertThat(report.entities())
                            .flatExtracting(PreceptEndpoint.Entity::tables)
                            .containsExactly("shop_customer", "shop_order");
                    assertThat(report.entities()
                                    .get(1)
                                    .attributes()
                                    .get("customer")
                                    .columns())
                            .containsExactly("customer_id");
                    assertThat(report.types()).contains(new PreceptEndpoint.Type("sealed", true, false));
                    assertThat(report.statements())
                            .singleElement()
                            .satisfies(cost -> assertThat(cost.count()).isEqualTo(2));
                });
    }

    @Test
    void jacksonWritesLazyPartsAsThePlainOnes() {
        run(shop(), context -> {
            Order plain = store(context, 1).get(0);
            Order lazy = context.getBean(Orders.class).getReferenceById(plain.id());
            JsonMapper json = context.getBean(JsonMapper.class);

            assertThat(json.writeValueAsString(lazy))
                    .isEqualTo(json.writeValueAsString(plain))
                    .isEqualTo(
                            "{\"customer\":{\"@class\":\"dev.precept.boot.shop.Customer\",\"code\":\"private\"},\"items\":[\"tea\"]}");
        });
    }
}
