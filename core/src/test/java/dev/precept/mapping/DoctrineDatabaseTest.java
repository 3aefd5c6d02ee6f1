package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.PreceptBuilder;
import dev.precept.mapping.Shop.Address;
import dev.precept.mapping.Shop.CardPayment;
import dev.precept.mapping.Shop.Customer;
import dev.precept.mapping.Shop.Ebook;
import dev.precept.mapping.Shop.Order;
import dev.precept.mapping.Shop.OrderItem;
import dev.precept.mapping.Shop.Payment;
import dev.precept.mapping.Shop.Point;
import dev.precept.mapping.Shop.Product;
import dev.precept.mapping.Shop.Profile;
import dev.precept.schema.SchemaMode;
import dev.precept.sql.Identifier;
import dev.precept.testing.TestManager;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

/** File-mapped entities on the tables and rows that Doctrine itself made. It does not run on H2, where Precept makes the tables. */
class DoctrineDatabaseTest {
    private TestManager db;
    private EntityManager em;
    private boolean byDoctrine;

    @BeforeEach
    void open() {
        db = TestManager.of()
                .with(builder -> configure(builder).schemaMode(SchemaMode.NONE))
                .open();
        em = db.em();
        ClassPathResource script =
                new ClassPathResource("doctrine/" + db.precept().platform().name() + ".sql");
        byDoctrine = script.exists();
        if (byDoctrine) {
            ResourceDatabasePopulator populator = new ResourceDatabasePopulator(script);
            populator.setSqlScriptEncoding("UTF-8");
            populator.execute(db.database().dataSource());
        } else {
            db.precept().schema().create();
        }
    }

    private static PreceptBuilder configure(PreceptBuilder builder) {
        return builder.driver(DoctrineDriver.of("classpath:doctrine/xml"))
                .doctrine(Shop.SETTINGS)
                .targetEntity("Shop\\Entity\\Sellable", "Shop\\Entity\\Product");
    }

    @AfterEach
    void close() {
        db.close();
    }

    @Test
    void theSchemaIsValidAndHasNoDifference() {
        db.precept().schema().validate();

        assertThat(db.precept().schema().diff().sql()).isEmpty();
    }

    @Test
    void readsWhatDoctrineStored() {
        assumeTrue(byDoctrine);
        db.inTransaction(() -> {
            Customer zoe = em.createNamedQuery("Customer.byName", Customer.class)
                    .setParameter("name", "Zoë")
                    .getSingleResult();
            assertThat(zoe.createdAt).isEqualTo("2021-03-04T05:06:07");
            assertThat(zoe.status).isEqualTo(Shop.Status.REGULAR);
            assertThat(zoe.roles).containsExactly("ROLE_USER", "RÔLE");
            assertThat(zoe.tags).containsExactly("a", "b");
            assertThat(zoe.settings).isEqualTo(Map.of("theme", "dark", "size", 2));
            assertThat(zoe.token).hasToString("0b0e9f4e-3c1d-4a57-9d0e-6a4f1f2c7b11");
            assertThat(zoe.homeAddress).isEqualTo(new Address("10115", new Point(52.5)));
            assertThat(zoe.profile.story).isEqualTo("Likes tea");
            assertThat(zoe.friends).extracting(Customer::fullName).containsExactly("Bob");
            Order order = zoe.orders.get("A-1");
            assertThat(order)
                    .extracting("paid", "placedOn", "shippedAt", "cutOff", "grace")
                    .containsExactly(
                            true,
                            LocalDate.of(2021, 3, 4),
                            Instant.parse("2021-03-05T10:00:00Z"),
                            LocalTime.of(17, 30),
                            Duration.ofHours(51));
            assertThat(em.find(OrderItem.class, Map.of("order", order.id, "line", 1)))
                    .isSameAs(order.items.get(0));
            Ebook book = (Ebook) em.find(Product.class, "E1");
            assertThat(book).extracting("pageCount", "fileFormat").containsExactly(80, "epub");
            assertThat(book.shelves).hasSize(1);
            assertThat(order.items.get(0).product).isSameAs(book);
            Payment payment = em.createQuery("SELECT p FROM Shop\\Entity\\Payment p", Payment.class)
                    .getSingleResult();
            assertThat(((CardPayment) payment).lastDigits).isEqualTo("4242");
        });

        assertThat(db.statementsOf(() -> db.inTransaction(
                        () -> em.createQuery("SELECT c FROM Customer c").getResultList())))
                .noneMatch(sql -> sql.startsWith("update"));
    }

    @Test
    void storesAsDoctrineDoes() {
        Customer ann = customer();
        ann.roles.add("ADMÏN");
        ann.tags = new LinkedHashSet<>(List.of("x", "y"));
        Order order = order(ann, "B-1");
        order.grace = Duration.ofMinutes(-90);
        db.store(ann, order);

        assertThat(db.rows("select status, roles, tags, revision from Customer where fullName = 'Ann'"))
                .containsExactly("null a:1:{i:0;s:6:\"ADMÏN\";} x,y 1");
        assertThat(db.rows("select grace from " + db.precept().platform().render(new Identifier("Orders", true))
                        + " where number = 'B-1'"))
                .containsExactly("-P00Y00M00DT01H30M00S");
        assertThat(ann).extracting("createdAt", "audited").containsExactly(Shop.NOW, true);
        assertThat(em.find(Order.class, order.id).total).isEqualByComparingTo("2.50");
    }

    @Test
    void changesAndRemovesEntities() {
        Customer ann = customer();
        Order order = order(ann, "B-1");
        Ebook book = new Ebook();
        book.sku = "E2";
        book.title = "Coffee";
        book.fileFormat = "pdf";
        db.store(ann, order, book);

        db.inTransaction(() -> {
            Customer loaded = em.find(Customer.class, ann.id);
            loaded.roles.add("NEW");
            loaded.friends.add(loaded);
            em.find(Order.class, order.id).items.clear();
            em.remove(em.find(Product.class, "E2"));
        });

        assertThat(db.rows("select roles, revision from Customer where fullName = 'Ann'"))
                .containsExactly("a:1:{i:0;s:3:\"NEW\";} 2");
        assertThat(em.find(Customer.class, ann.id).friends).hasSize(1);
        assertThat(em.find(OrderItem.class, Map.of("order", order.id, "line", 1)))
                .isNull();
        assertThat(em.find(Product.class, "E2")).isNull();
    }

    @Test
    void aSequenceValueIsTheFirstOfItsBlock() {
        assumeTrue(db.precept().platform().name().equals("postgresql"));
        Customer ann = customer();
        Order first = order(ann, "B-1");
        Order second = order(ann, "B-2");

        db.store(ann, first, second);

        // Doctrine has drawn 100, and with it the ids up to 109.
        assertThat(List.of(first.id, second.id)).containsExactly(110L, 111L);
    }

    @Test
    void aReadOnlyEntityIsStoredAndRemovedButNeverUpdated() {
        Profile profile = new Profile();
        profile.story = "First";
        db.store(profile);

        db.inTransaction(() -> em.find(Profile.class, profile.id).story = "Second");
        assertThat(em.find(Profile.class, profile.id).story).isEqualTo("First");

        db.inTransaction(() -> em.remove(em.find(Profile.class, profile.id)));
        assertThat(em.find(Profile.class, profile.id)).isNull();
    }

    @Test
    void aCompositeIdIsAMapOfItsParts() {
        Customer ann = customer();
        Order order = order(ann, "B-1");
        db.store(ann, order);

        assertThat(db.precept().metadata().get(OrderItem.class).idOf(order.items.get(0)))
                .isEqualTo(Map.of("order", order.id, "line", 1));
        assertThatThrownBy(() -> em.find(OrderItem.class, Map.of("line", 1)))
                .hasMessage("The id of OrderItem is a Map with the keys [line, order].");
    }

    @Test
    void withoutTheClassesAQueryGivesMaps() {
        Customer ann = customer();
        db.store(ann, order(ann, "B-1"));
        DoctrineSettings bare = DoctrineSettings.defaults()
                .scope(DoctrineSettings.Scope.METADATA)
                .extending("Shop\\Entity\\Customer", "Shop\\Entity\\Stamped")
                .extending("Shop\\Entity\\Shelf", "Shop\\Entity\\Stamped")
                .extending("Shop\\Entity\\Payment", "Shop\\Entity\\Stamped")
                .extending("Shop\\Entity\\Book", "Shop\\Entity\\Product")
                .extending("Shop\\Entity\\Ebook", "Shop\\Entity\\Book");
        Precept precept = configure(Precept.builder(db.database().dataSource()))
                .doctrine(bare)
                .build();

        Map<String, Object> row = precept.entityManager()
                .createQuery("SELECT c, o, i FROM Customer c JOIN c.orders o JOIN o.items i WHERE c.fullName = 'Ann'")
                .asNestedMaps()
                .getSingleResult();

        assertThat(row).containsEntry("fullName", "Ann").containsEntry("roles", List.of());
        assertThat(row.get("orders").toString()).contains("number=B-1", "line=1");
        assertThat(precept.schema().diff().sql()).isEmpty();
    }

    private static Customer customer() {
        Customer customer = new Customer();
        customer.fullName = "Ann";
        return customer;
    }

    private static Order order(Customer customer, String number) {
        Order order = new Order();
        order.customer = customer;
        order.number = number;
        order.placedOn = LocalDate.of(2024, 1, 1);
        OrderItem item = new OrderItem();
        item.order = order;
        item.line = 1;
        item.price = new BigDecimal("2.50");
        order.items.add(item);
        return order;
    }
}
