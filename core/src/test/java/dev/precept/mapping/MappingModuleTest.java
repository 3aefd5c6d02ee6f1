package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.testing.TestManager;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.Table;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MappingModuleTest {
    static class Shop {
        @Entity
        static class Invoice {
            @Id
            long id;

            String note;
        }
    }

    static class Billing {
        @Entity
        @Table(indexes = @Index(columnList = "total"))
        static class Invoice {
            @Id
            @GeneratedValue
            Long id;

            int total;

            @ElementCollection
            Set<String> tags = new HashSet<>();
        }

        @Entity
        static class Reminder extends Invoice {}
    }

    private static final MappingModule BILLING = MappingModule.named("billing")
            .classes(Billing.Invoice.class, Billing.Reminder.class)
            .alias("Billing")
            .tablePrefix("bill_");

    @RegisterExtension
    static final TestManager manager = TestManager.of(Shop.Invoice.class)
            .with(builder -> builder.naming(
                            new TablePrefixNamingStrategy(NamingStrategy.snakeCase(), "shop_", Map.of()))
                    .module(BILLING));

    @Test
    void replacesTheManagersPrefixOnEverythingOfItsEntities() {
        ClassMetadata invoice = manager.precept().metadata().get(Billing.Invoice.class);

        assertThat(invoice.table()).hasToString("bill_invoice");
        assertThat(invoice.idSource()).hasToString("bill_invoice_seq");
        assertThat(invoice.indexes().get(0).name()).hasToString("bill_invoice_total_idx");
        assertThat(invoice.attribute("tags").linkTable()).hasToString("bill_invoice_tags");
        assertThat(manager.precept().metadata().get(Shop.Invoice.class).table()).hasToString("shop_invoice");
    }

    @Test
    void leavesAContestedNameToTheEntityWithoutAnAliasAndStoresTheSameDiscriminator() {
        Metadata metadata = manager.precept().metadata();

        assertThat(metadata.get("Invoice").javaClass()).isEqualTo(Shop.Invoice.class);
        assertThat(metadata.get("Billing:Invoice").javaClass()).isEqualTo(Billing.Invoice.class);
        assertThat(metadata.get("Billing.Invoice").name()).isEqualTo("Billing:Invoice");
        assertThat(metadata.get("Billing.Invoice").discriminatorValue()).isEqualTo("Invoice");
        assertThat(metadata.get("Billing:Reminder")).isSameAs(metadata.get("Reminder"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Billing:", "Billing."})
    void findsAliasedEntitiesWhereverAQueryNamesOne(String alias) {
        Billing.Invoice invoice = new Billing.Invoice();
        invoice.tags.add("due");
        manager.store(invoice, new Billing.Reminder(), new Shop.Invoice());
        Function<String, Long> count = rest -> manager.em()
                .createQuery(("select count(i) from @Invoice i " + rest).replace("@", alias), Long.class)
                .getSingleResult();

        assertThat(count.apply("")).isEqualTo(2);
        assertThat(count.apply("where i instance of @Reminder")).isEqualTo(1);
        assertThat(count.apply("where type(i) = @Invoice")).isEqualTo(1);
        assertThat(count.apply("join @Reminder r on r.id = i.id")).isEqualTo(1);
        assertThat(count.apply("where treat(i as @Reminder).total = 0")).isEqualTo(1);
        assertThat(count.apply("where exists (select r from @Reminder r where r.id > i.id)"))
                .isEqualTo(1);
        assertThat(manager.fromTransaction(() -> manager.em()
                        .createQuery("update " + alias + "Invoice i set i.total = 3")
                        .executeUpdate()))
                .isEqualTo(2);
        assertThat(manager.em()
                        .createNativeQuery("select sum({Billing:Invoice.total}) from {Billing:Invoice}", Long.class)
                        .getSingleResult())
                .isEqualTo(6L);
    }

    @Test
    void doesNotFindAnotherModulesEntityUnderAnAlias() {
        try (TestManager other = TestManager.of(Shop.Invoice.class)
                .with(builder -> builder.module(MappingModule.named("notes")
                        .packages("dev.precept.mapping.scanned")
                        .alias("Notes")
                        .tablePrefix("n_")))
                .open()) {
            assertThat(other.precept().metadata().get("Notes:Memo").table()).hasToString("n_memo");
            assertThatThrownBy(
                            () -> other.em().createQuery("from Notes:Invoice").getResultList())
                    .hasMessageContaining("There is no entity \"Notes:Invoice\"");
        }
    }

    @Test
    void refusesTwoModulesWithOneNameOrOneClass() {
        assertThatThrownBy(() -> TestManager.of()
                        .with(builder -> builder.module(BILLING)
                                .module(MappingModule.named("billing"))
                                .module(MappingModule.named("other").classes(Billing.Invoice.class)))
                        .open())
                .hasMessageContaining("Two modules are named \"billing\"")
                .hasMessageContaining("belongs both to the module \"billing\" and to the module \"other\"");
    }

    @Test
    void isAValueThatItsMethodsLeaveUnchanged() {
        MappingModule changed = BILLING.manager("reporting").packages("a").packages("b");

        assertThat(changed.manager()).isEqualTo("reporting");
        assertThat(changed.packageNames()).containsExactly("a", "b");
        assertThat(changed.alias()).isEqualTo("Billing");
        assertThat(BILLING.manager()).isNull();
        assertThat(BILLING.packageNames()).isEmpty();
        assertThatThrownBy(() -> BILLING.alias("a.b")).hasMessageContaining("Make it one word");
    }
}
