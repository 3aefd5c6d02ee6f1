package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.EntityManager;
import dev.precept.boot.shop.Customer;
import dev.precept.boot.shop.Customers;
import dev.precept.boot.shop.Order;
import dev.precept.boot.shop.Orders;
import dev.precept.boot.shop.Secret;
import dev.precept.mapping.IdGenerator;
import dev.precept.mapping.Metadata;
import dev.precept.type.ConvertedType;
import dev.precept.type.TypeName;
import dev.precept.type.TypeRegistry;
import dev.precept.type.TypedFieldMapper;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.PrePersist;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.transaction.support.TransactionTemplate;

class TypeBeansTest extends OnShop {

    static class Tagging extends ConvertedType<Secret, String> {
        private final String tag;

        Tagging(String tag) {
            super("string");
            this.tag = tag;
        }

        @Override
        public String toDatabase(Secret value) {
            return tag + value.text();
        }

        @Override
        public Secret fromDatabase(String stored) {
            return new Secret(stored.substring(tag.length()));
        }
    }

    @Configuration
    static class MoreTypes {
        final AtomicInteger created = new AtomicInteger();

        @Bean
        ConvertedType<Secret, String> slow() throws InterruptedException {
            created.incrementAndGet();
            Thread.sleep(100);
            return new Tagging("slow:");
        }

        @Bean
        @TypeName("other")
        Tagging second() {
            return new Tagging("other:");
        }
    }

    @Test
    void noTypeIsCreatedBeforeAConversionNeedsIt() {
        run(shop(), context -> assertThat(context).hasNotFailed());
        run(shop("precept.schema.mode=none"), context -> {
            TypeRegistry types = context.getBean(TypeRegistry.class);

            assertThat(types.has("sealed")).isTrue();
            assertThat(context.getBean(Customers.class).count()).isZero();
            assertThat(context.getBeanFactory().containsSingleton("sealedType")).isFalse();
            context.getBean(Customers.class).findByPin(new Secret("1"));
            assertThat(context.getBeanFactory().containsSingleton("sealedType")).isTrue();
            assertThat(types.get("secret")).isSameAs(types.get("sealed"));
        });
    }

    @Test
    void threadsThatRaceForATypeCreateItOnce() {
        run(
                shop("precept.typed-fields[dev.precept.boot.shop.Secret]=other").withUserConfiguration(MoreTypes.class),
                context -> {
                    TypeRegistry types = context.getBean(TypeRegistry.class);
                    ExecutorService threads = Executors.newFixedThreadPool(8);
                    Set<Object> instances = new HashSet<>();
                    assertThat(context.getBean(MoreTypes.class).created).hasValue(0);
                    for (Future<Object> result :
                            threads.invokeAll(Collections.<Callable<Object>>nCopies(8, () -> types.get("slow")))) {
                        instances.add(result.get());
                    }
                    threads.shutdown();

                    assertThat(instances).hasSize(1);
                    assertThat(context.getBean(MoreTypes.class).created).hasValue(1);
                });
    }

    @Test
    void aMapperBeanComesBeforeTypedFields() {
        ApplicationContextRunner typed = shop(
                        "precept.schema.mode=none", "precept.typed-fields[dev.precept.boot.shop.Secret]=other")
                .withUserConfiguration(MoreTypes.class);

        run(typed, context -> assertThat(typeOfPin(context)).isEqualTo("other"));
        run(
                typed.withBean(
                        TypedFieldMapper.class, () -> field -> field.name().equals("pin") ? "slow" : null),
                context -> assertThat(typeOfPin(context)).isEqualTo("slow"));
    }

    private static String typeOfPin(ApplicationContext context) {
        return context.getBean(Metadata.class)
                .get(Customer.class)
                .attribute("pin")
                .columns()
                .get(0)
                .typeName();
    }

    @Test
    void severalTypesForOneClassNeedAChoice() {
        run(
                shop().withUserConfiguration(MoreTypes.class),
                context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll("Customer.pin", "other", "sealed", "slow"));
    }

    @Test
    void twoBeansCannotShareATypeName() {
        run(
                shop().withBean("sealed", Tagging.class, "x"),
                context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll("sealedType", "are both the type \"sealed\""));
    }

    @Test
    void jsonGoesThroughTheApplicationsMapper() {
        run(shop("spring.jackson.property-naming-strategy=SNAKE_CASE"), context -> {
            context.getBean(Orders.class).save(new Order("o", null));

            assertThat(context.getBean(EntityManager.class)
                            .createNativeQuery("select extras from {Order}", String.class)
                            .getSingleResult())
                    .contains("gift_note");
        });
    }

    record Mark(String text) {}

    static class Marking implements AttributeConverter<String, String> {
        private final Mark mark;

        Marking(Mark mark) {
            this.mark = mark;
        }

        @Override
        public String convertToDatabaseColumn(String value) {
            return value + mark.text();
        }

        @Override
        public String convertToEntityAttribute(String stored) {
            return stored;
        }
    }

    record Stamping(Mark mark) {
        @PrePersist
        void stamp(Parcel parcel) {
            parcel.label += mark.text();
        }
    }

    @Entity
    @EntityListeners(Stamping.class)
    static class Parcel {
        @Id
        @GeneratedValue(generator = "parcelIds")
        String id;

        @Convert(converter = Marking.class)
        String label = "a";
    }

    @Test
    void convertersListenersAndIdGeneratorsAreInjectedAndLazy() {
        run(
                shop().withBean(Mark.class, "!")
                        .withBean("parcelIds", IdGenerator.class, () -> entity -> "p1")
                        .withBean(PreceptCustomizer.class, () -> (name, builder) -> builder.classes(Parcel.class)),
                context -> {
                    assertThat(context.getBeanFactory().containsSingleton("parcelIds"))
                            .isFalse();
                    context.getBean(TransactionTemplate.class)
                            .executeWithoutResult(status ->
                                    context.getBean(EntityManager.class).persist(new Parcel()));

                    assertThat(column("select label from parcel where id = 'p1'"))
                            .containsExactly("a!!");
                });
    }
}
