package dev.precept.boot.shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.boot.audit.Entries;
import dev.precept.boot.audit.Entry;
import dev.precept.boot.test.PreceptTest;
import dev.precept.boot.test.Statements;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@PreceptTest(
        properties = {
            "precept.managers.default.packages=dev.precept.boot.shop",
            "precept.managers.audit.packages=dev.precept.boot.audit",
            "precept.managers.audit.datasource.url=jdbc:h2:mem:slice_audit",
            "spring.flyway.enabled=false",
            "spring.liquibase.enabled=false"
        })
class SeveralManagersSliceTest {

    @Autowired
    Orders orders;

    @Autowired
    Entries entries;

    @Autowired
    Statements statements;

    @RepeatedTest(2)
    void eachTestIsRolledBackOnEveryDataSource() {
        orders.saveAndFlush(new Order("o", null));
        entries.save(new Entry());

        assertThat(orders.count()).isEqualTo(1);
        assertThat(entries.count()).isEqualTo(1);
    }

    @Test
    void countsThePendingWritesOfAllManagers() {
        Order order = orders.save(new Order("o", null));
        Entry entry = entries.save(new Entry());

        statements.assertCount(2, () -> {
            order.getItems().add("milk");
            entry.detail = new Secret("y");
        });
    }
}
