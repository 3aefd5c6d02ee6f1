package dev.precept.query;

import dev.precept.testing.TestManager;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Column;
import jakarta.persistence.ColumnResult;
import jakarta.persistence.ConstructorResult;
import jakarta.persistence.Converter;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityResult;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.FieldResult;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.NamedAttributeNode;
import jakarta.persistence.NamedEntityGraph;
import jakarta.persistence.NamedNativeQuery;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.NamedSubgraph;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.QueryHint;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.SqlResultSetMapping;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.transaction.TransactionDefinition;

/** The model and the rows that the tests of queries share. */
final class Harbour {

    public static final int HEAVY = 1000;
    static final UUID AURORA_KEY = UUID.fromString("00000000-0000-4000-8000-000000000001");

    enum Kind {
        CARGO,
        TANKER,
        FERRY
    }

    record Money(int cents) {}

    @Converter(autoApply = true)
    static class MoneyConverter implements AttributeConverter<Money, Integer> {
        @Override
        public Integer convertToDatabaseColumn(Money money) {
            return money == null ? null : money.cents();
        }

        @Override
        public Money convertToEntityAttribute(Integer cents) {
            return cents == null ? null : new Money(cents);
        }
    }

    @Embeddable
    record Position(Integer north, Integer east) {}

    @Embeddable
    record BerthId(String dock, int slot) {}

    record Line(String name, long tons) {}

    @MappedSuperclass
    abstract static class Named {
        @Id
        Long id;

        String name;

        String name() {
            return name;
        }

        @Override
        public String toString() {
            return name;
        }
    }

    @Entity
    @SecondaryTable(name = "port_lore")
    static class Port extends Named {
        String country;

        @Embedded
        Position position;

        @Column(table = "port_lore")
        String motto;

        @OneToMany(mappedBy = "home")
        @OrderBy("name desc")
        List<Ship> ships = new ArrayList<>();

        List<Ship> ships() {
            return ships;
        }
    }

    @Entity
    static class Berth {
        @EmbeddedId
        BerthId id;

        int depth;

        @Override
        public String toString() {
            return id.dock() + id.slot();
        }
    }

    @Entity
    @NamedQuery(name = "Ship.heavier", query = "select s from Ship s where s.tons > :tons order by s.id")
    @NamedQuery(
            name = "Ship.lines",
            query = "select s.name, s.tons from Ship s order by s.id",
            resultClass = Line.class)
    @NamedQuery(
            name = "Ship.readOnly",
            query = "from Ship where id = 1",
            hints = @QueryHint(name = "precept.readOnly", value = "true"))
    @NamedNativeQuery(
            name = "Ship.byCode",
            query = "select * from {Ship} where {Ship.code} = ?1",
            resultClass = Ship.class)
    @SqlResultSetMapping(
            name = "flagWithUse",
            entities =
                    @EntityResult(
                            entityClass = Flag.class,
                            fields = {
                                @FieldResult(name = "id", column = "flag_key"),
                                @FieldResult(name = "name", column = "colour")
                            }),
            classes =
                    @ConstructorResult(
                            targetClass = Line.class,
                            columns = {@ColumnResult(name = "colour"), @ColumnResult(name = "uses")}),
            columns = @ColumnResult(name = "uses", type = Integer.class))
    @NamedEntityGraph(
            name = "Ship.manned",
            attributeNodes = {@NamedAttributeNode("home"), @NamedAttributeNode(value = "crew", subgraph = "papers")},
            subgraphs = @NamedSubgraph(name = "papers", attributeNodes = @NamedAttributeNode("licence")))
    static class Ship extends Named {
        String code;
        int tons;
        int ballast;

        @Column(precision = 10, scale = 2)
        BigDecimal price;

        LocalDate launched;
        LocalDateTime docked;
        Instant seen;
        UUID token;
        boolean active;

        @Enumerated(EnumType.STRING)
        Kind kind;

        Kind formerKind;
        Money fee;

        @Version
        int version;

        @ManyToOne(fetch = FetchType.LAZY)
        Port home;

        @ManyToOne(fetch = FetchType.LAZY)
        Berth berth;

        @OneToMany(mappedBy = "ship")
        @OrderBy("id")
        List<Person> crew = new ArrayList<>();

        @ManyToMany
        @OrderBy("id")
        Set<Flag> flags = new LinkedHashSet<>();

        @ElementCollection
        @OrderColumn
        List<String> stops = new ArrayList<>();

        @ElementCollection
        Map<String, Integer> stores = new HashMap<>();

        int tons() {
            return tons;
        }

        List<Person> crew() {
            return crew;
        }
    }

    @Entity
    static class Flag extends Named {}

    @Entity
    static class Person extends Named {
        @ManyToOne(fetch = FetchType.LAZY)
        Ship ship;

        @OneToOne(fetch = FetchType.LAZY)
        Licence licence;
    }

    @Entity
    static class Sailor extends Person {
        Integer knots;
    }

    @Entity
    static class Captain extends Person {
        Integer stripes;
    }

    @Entity
    static class Licence extends Named {
        @OneToOne(mappedBy = "licence", fetch = FetchType.LAZY)
        Person holder;
    }

    @Entity
    @Inheritance(strategy = InheritanceType.JOINED)
    abstract static class Cargo extends Named {
        int weight;

        @ManyToOne(fetch = FetchType.LAZY)
        Ship ship;
    }

    @Entity
    static class Crate extends Cargo {
        int pieces;
    }

    @Entity
    static class Tank extends Cargo {
        int litres;
    }

    @Entity
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    abstract static class Paper extends Named {}

    @Entity
    static class Invoice extends Paper {
        int amount;
    }

    @Entity
    static class Permit extends Paper {}

    private Harbour() {}

    static TestManager manager() {
        return TestManager.of(
                        MoneyConverter.class,
                        Port.class,
                        Berth.class,
                        Ship.class,
                        Flag.class,
                        Person.class,
                        Sailor.class,
                        Captain.class,
                        Licence.class,
                        Cargo.class,
                        Crate.class,
                        Tank.class,
                        Paper.class,
                        Invoice.class,
                        Permit.class)
                .keepingRows();
    }

    static void fill(TestManager manager) {
        List<Object> all = new ArrayList<>();
        Port bergen = named(all, new Port(), 1, "Bergen");
        bergen.country = "NO";
        bergen.position = new Position(60, 5);
        bergen.motto = "Rain";
        Port cork = named(all, new Port(), 2, "Cork");
        cork.country = "IE";
        named(all, new Port(), 3, "Dakar").position = new Position(14, -17);
        Flag red = named(all, new Flag(), 1, "red");
        Flag blue = named(all, new Flag(), 2, "blue");
        named(all, new Flag(), 3, "green");

        Ship aurora =
                ship(named(all, new Ship(), 1, "Aurora"), "10", 500, "10.50", "2001-01-31", Kind.CARGO, bergen, 100);
        aurora.berth = berth(all, "A", 1, 10);
        aurora.flags.addAll(List.of(red, blue));
        aurora.stops.addAll(List.of("Oslo", "Cork", "Oslo"));
        aurora.stores.putAll(Map.of("tea", 3, "rum", 1));
        aurora.docked = LocalDateTime.parse("2024-03-10T14:30:15");
        aurora.seen = Instant.parse("2024-03-10T23:30:00Z");
        aurora.token = AURORA_KEY;
        aurora.formerKind = Kind.FERRY;
        Ship boreas =
                ship(named(all, new Ship(), 2, "Boreas"), "9", 1200, "20.00", "2010-06-15", Kind.TANKER, bergen, 250);
        boreas.berth = berth(all, "A", 2, 12);
        boreas.active = false;
        boreas.flags.add(red);
        boreas.stops.add("Cork");
        ship(named(all, new Ship(), 3, "Calypso"), "100", 80, null, null, Kind.FERRY, cork, null);
        Ship delta =
                ship(named(all, new Ship(), 4, "Delta_50%"), "7", 500, "5.25", "2020-02-29", Kind.CARGO, null, 100);
        delta.berth = berth(all, "B", 1, 8);
        delta.flags.add(blue);

        Captain ann = aboard(named(all, new Captain(), 1, "Ann"), aurora);
        ann.stripes = 4;
        ann.licence = named(all, new Licence(), 1, "L1");
        named(all, new Licence(), 2, "L2");
        aboard(named(all, new Sailor(), 2, "Bo"), aurora).knots = 12;
        aboard(named(all, new Sailor(), 3, "cy"), boreas).knots = 3;
        named(all, new Person(), 4, "Di");
        aboard(named(all, new Captain(), 5, "Ed"), boreas).stripes = 2;

        loaded(named(all, new Crate(), 1, "tea"), 10, aurora).pieces = 5;
        loaded(named(all, new Tank(), 2, "oil"), 90, boreas).litres = 100;
        loaded(named(all, new Crate(), 3, "rum"), 20, aurora).pieces = 7;
        named(all, new Invoice(), 1, "bill").amount = 30;
        named(all, new Permit(), 2, "pass");
        manager.inTransaction(() -> all.forEach(manager.em()::persist));
    }

    /** Runs work in a transaction that leaves the shared rows as they were. */
    static void rolledBack(TestManager manager, Runnable work) {
        manager.transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(status -> {
            status.setRollbackOnly();
            work.run();
        });
    }

    /** Results as text: commas between them, and blanks between the items of one. */
    static String text(List<?> results) {
        return results.stream().map(Harbour::item).collect(Collectors.joining(", "));
    }

    private static String item(Object value) {
        if (value instanceof Object[] row) {
            return Arrays.stream(row).map(Harbour::item).collect(Collectors.joining(" "));
        }
        if (value instanceof Number) {
            return new BigDecimal(value.toString())
                    .setScale(4, RoundingMode.HALF_UP)
                    .stripTrailingZeros()
                    .toPlainString();
        }
        return value instanceof Class<?> type ? type.getSimpleName() : String.valueOf(value);
    }

    static <T extends Named> T named(T entity, long id, String name) {
        entity.id = id;
        entity.name = name;
        return entity;
    }

    private static <T extends Named> T named(List<Object> all, T entity, long id, String name) {
        all.add(entity);
        return named(entity, id, name);
    }

    private static Ship ship(
            Ship ship, String code, int tons, String price, String launched, Kind kind, Port home, Integer fee) {
        ship.code = code;
        ship.tons = tons;
        ship.price = price == null ? null : new BigDecimal(price);
        ship.launched = launched == null ? null : LocalDate.parse(launched);
        ship.kind = kind;
        ship.home = home;
        ship.fee = fee == null ? null : new Money(fee);
        ship.active = true;
        return ship;
    }

    private static Berth berth(List<Object> all, String dock, int slot, int depth) {
        Berth berth = new Berth();
        berth.id = new BerthId(dock, slot);
        berth.depth = depth;
        all.add(berth);
        return berth;
    }

    private static <T extends Person> T aboard(T person, Ship ship) {
        person.ship = ship;
        return person;
    }

    private static <T extends Cargo> T loaded(T cargo, int weight, Ship ship) {
        cargo.weight = weight;
        cargo.ship = ship;
        return cargo;
    }
}
