package dev.precept.boot.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.boot.test.PreceptTest;
import dev.precept.boot.test.Statements;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;

@PreceptTest(
        properties = {
            "precept.naming.table-prefix=slice_",
            "spring.flyway.enabled=false",
            "spring.liquibase.enabled=false"
        })
class SliceTest {

    @Autowired
    Orders orders;

    @Autowired
    Statements statements;

    @Autowired
    ApplicationContext context;

    @RepeatedTest(2)
    void eachTestIsRolledBack() {
        orders.saveAndFlush(new Order("o", new Customer("c", new Secret("1"))));

        assertThat(orders.count()).isEqualTo(1);
    }

    @Test
    void leavesOutTheServices() {
        assertThat(context.getBeanNamesForType(Checkout.class)).isEmpty();
    }

    @Test
    void countsTheStatementsOfABlockWithItsPendingWrites() {
        Order order = orders.save(new Order("o", null));

        assertThat(statements.of(() -> order.getItems().add("milk")))
                .singleElement()
                .asString()
                .startsWith("insert into slice_order_items");
        statements.assertCount(1, orders::count);
        assertThatThrownBy(() -> statements.assertCount(0, orders::count))
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll("Expected 0 statements, but there were 1", "from slice_order");
    }
}
