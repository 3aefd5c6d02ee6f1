package dev.precept.mapping;

import jakarta.persistence.CascadeType;
import jakarta.persistence.InheritanceType;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The classes of the mapping files under {@code doctrine/}, which have no annotations. */
final class Shop {
    static final DoctrineSettings SETTINGS =
            DoctrineSettings.defaults().namespace("Shop\\Entity", Shop.class.getName());
    static final LocalDateTime NOW = LocalDateTime.of(2024, 5, 6, 7, 8, 9);

    private Shop() {}

    interface Sellable {}

    enum Status {
        NEW,
        REGULAR
    }

    abstract static class Stamped {
        Integer id;
        LocalDateTime createdAt;

        private void stamp() {
            createdAt = NOW;
        }
    }

    static class Customer extends Stamped {
        String fullName;
        Status status;
        List<String> roles = new ArrayList<>();
        Set<String> tags;
        Map<String, Object> settings;
        UUID token;
        int revision;
        Address homeAddress;
        Profile profile;
        Map<String, Order> orders = new HashMap<>();
        List<Customer> friends = new ArrayList<>();
        boolean audited;

        String fullName() {
            return fullName;
        }
    }

    static class Audit {
        void postPersist(Customer customer) {
            customer.audited = true;
        }
    }

    record Address(String zipCode, Point point) {}

    record Point(Double latitude) {}

    static class Profile {
        Long id;
        String story;
        byte[] photo;
    }

    static class Order {
        Long id;
        String number;
        BigDecimal total;
        boolean paid;
        LocalDate placedOn;
        Instant shippedAt;
        LocalTime cutOff;
        Duration grace;
        List<OrderItem> items = new ArrayList<>();
        Customer customer;

        void sum() {
            total = items.stream().map(item -> item.price).reduce(BigDecimal.ZERO, BigDecimal::add);
        }
    }

    static class OrderItem {
        Order order;
        int line;
        BigDecimal price;
        Sellable product;
    }

    static class Product implements Sellable {
        String sku;
        String title;
        Set<Shelf> shelves = new HashSet<>();
    }

    static class Book extends Product {
        int pageCount;
    }

    static class Ebook extends Book {
        String fileFormat;
    }

    static class Shelf extends Stamped {
        Set<Product> products = new HashSet<>();
    }

    abstract static class Payment extends Stamped {
        Order order;
    }

    static class CardPayment extends Payment {
        String lastDigits;
    }

    /** What the files say, in code. */
    static void declare(Declarations classes) {
        ClassDeclaration stamped =
                classes.mappedSuperclass(Stamped.class).callback(ClassDeclaration.Event.PRE_PERSIST, "stamp");
        stamped.id("id").generated(FieldDeclaration.Strategy.AUTO);
        stamped.field("createdAt");
        classes.embeddable(Point.class).field("latitude").column("lat").nullable();
        classes.embeddable(Address.class)
                .embedded("point", "Point", "")
                .field("zipCode")
                .length(5)
                .nullable()
                .option("fixed", "true");
        ClassDeclaration profile = classes.entity(Profile.class).readOnly();
        profile.id("id").generated(FieldDeclaration.Strategy.IDENTITY).option("unsigned", "true");
        profile.field("story").type("text").length(1000);
        profile.field("photo").type("blob").nullable();
        declareCustomer(classes.entity(Customer.class));
        declareOrders(classes.entity(Order.class), classes.entity(OrderItem.class));
        ClassDeclaration product = classes.entity(Product.class).inheritance(InheritanceType.JOINED);
        product.id("sku").length(8);
        product.field("title");
        product.manyToMany("shelves").joinTable("productShelves").joinColumn("productSku");
        classes.entity(Book.class).field("pageCount");
        classes.entity(Ebook.class).field("fileFormat").length(4);
        ClassDeclaration shelf = classes.entity(Shelf.class).changeTracking(ChangeTrackingPolicy.EXPLICIT);
        shelf.manyToMany("products").mappedBy("shelves");
        shelf.overrideField("createdAt").column("builtAt").nullable();
        ClassDeclaration payment = classes.entity(Payment.class)
                .inheritance(InheritanceType.SINGLE_TABLE)
                .discriminatorValue("1", "CardPayment");
        payment.discriminatorColumn("payKind").type("smallint");
        payment.oneToOne("order");
        classes.entity(CardPayment.class).field("lastDigits").length(4);
    }

    private static void declareCustomer(ClassDeclaration customer) {
        customer.namedQuery("byName", "SELECT c FROM __CLASS__ c WHERE c.fullName = :name")
                .listener("Audit")
                .embedded("homeAddress", "Address");
        customer.field("fullName").length(40).unique().option("comment", "As in the passport");
        customer.field("status").nullable().length(10).option("default", "NEW");
        customer.field("roles").type("array");
        customer.field("tags").type("simple_array").nullable();
        customer.field("settings").type("json").nullable();
        customer.field("token").nullable();
        customer.field("revision").version();
        customer.oneToOne("profile")
                .fetch(AssociationDeclaration.Fetch.EAGER)
                .cascade(CascadeType.PERSIST, CascadeType.REMOVE);
        customer.oneToMany("orders", "customer")
                .indexBy("number")
                .fetch(AssociationDeclaration.Fetch.EXTRA_LAZY)
                .orderBy("number desc");
        customer.manyToMany("friends");
    }

    private static void declareOrders(ClassDeclaration order, ClassDeclaration item) {
        order.table("`Orders`").callback(ClassDeclaration.Event.PRE_FLUSH, "sum");
        order.index("placedOn", "customer").name("orders_by_day");
        order.index("number").unique(true);
        order.id("id").type("integer").column("orderId").sequence("order_numbers", 10, 100);
        order.field("number").length(12);
        order.field("total").precision(8, 2).option("default", "0");
        order.field("paid").option("default", "false");
        order.field("placedOn");
        order.field("shippedAt").type("datetime").nullable();
        order.field("cutOff").nullable();
        order.field("grace").nullable();
        order.oneToMany("items", "order")
                .orphanRemoval()
                .cascade(CascadeType.ALL)
                .orderBy("line");
        order.manyToOne("customer").joinColumn("buyerId").nullable(false).onDelete(OnDeleteAction.RESTRICT);
        item.manyToOne("order").id().joinColumn("order_id").onDelete(OnDeleteAction.CASCADE);
        item.id("line").type("smallint");
        item.field("price").precision(10, 2);
        item.manyToOne("product").joinColumn("product_id").onDelete(OnDeleteAction.SET_NULL);
    }
}
