package dev.precept.mapping.roundtrip;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.testing.TestManager;
import jakarta.persistence.Access;
import jakarta.persistence.AccessType;
import jakarta.persistence.AssociationOverride;
import jakarta.persistence.AttributeOverride;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Transient;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.InvalidDataAccessApiUsageException;

class EmbeddableTest {
    @Entity
    static class Country {
        @Id
        String code = "NL";

        @OneToMany(mappedBy = "home.country")
        Set<Person> residents;
    }

    @Embeddable
    record Point(double latitude, double longitude) {}

    @Embeddable
    static class Address {
        String city;
        Point point;

        @ManyToOne
        Country country;

        Address(String city, Point point, Country country) {
            this.city = city;
            this.point = point;
            this.country = country;
        }
    }

    @Embeddable
    record Range<T>(T low, T high) {}

    @Embeddable
    static class Contact {
        String email;

        @ElementCollection
        List<String> phones = new ArrayList<>();

        @ManyToMany
        Set<Country> callableFrom = new HashSet<>();
    }

    @MappedSuperclass
    abstract static class Party<I> {
        @Id
        @GeneratedValue
        I id;

        String name;

        @ManyToOne
        Country registeredIn;
    }

    @Entity
    @AttributeOverride(name = "name", column = @Column(name = "full_name"))
    @AssociationOverride(name = "registeredIn", joinColumns = @JoinColumn(name = "citizen_of"))
    static class Person extends Party<Integer> {
        Address home;

        @AttributeOverride(name = "city", column = @Column(name = "work_city"))
        @AttributeOverride(name = "point.latitude", column = @Column(name = "work_latitude"))
        @AttributeOverride(name = "point.longitude", column = @Column(name = "work_longitude"))
        @AssociationOverride(name = "country", joinColumns = @JoinColumn(name = "work_country"))
        Address work;

        Range<LocalDate> employed;
    }

    @Entity
    static class Firm extends Party<UUID> {
        Contact contact;
    }

    @Entity
    static class ByProperties {
        private Long key;
        private String[] words = {};

        @Access(AccessType.FIELD)
        private int direct;

        private boolean active;

        @Id
        @GeneratedValue
        Long getId() {
            return key;
        }

        void setId(Long id) {
            key = id;
        }

        @Column(name = "sentence")
        String getText() {
            return String.join(" ", words);
        }

        private void setText(String text) {
            words = text.split(" ");
        }

        boolean isActive() {
            return active;
        }

        @Transient
        int getLength() {
            return words.length;
        }
    }

    @Entity
    static class ByFields {
        @Id
        @GeneratedValue
        Long id;

        @Transient
        int cents;

        transient String scratch = "new";

        @Access(AccessType.PROPERTY)
        BigDecimal getAmount() {
            return BigDecimal.valueOf(cents, 2);
        }

        void setAmount(BigDecimal amount) {
            cents = amount.movePointRight(2).intValueExact();
        }
    }

    @Entity
    static final class Sealed {
        @Id
        private final String name;

        private final Point point;

        @ElementCollection
        private final Set<String> marks = new HashSet<>();

        private Sealed(String name, Point point) {
            this.name = name;
            this.point = requireNonNull(point);
        }
    }

    @RegisterExtension
    static final TestManager db = Trips.managerOf(EmbeddableTest.class);

    private final Trips trips = new Trips(db);
    private final Country country = new Country();

    @Test
    void oneEmbeddableIsUsedTwiceUnderOverrides() {
        Person person = new Person();
        person.name = "Ann";
        person.registeredIn = country;
        person.home = new Address("Delft", new Point(52, 4), country);
        person.work = new Address("Gouda", null, null);
        db.store(person, country);
        assertThat(db.rows("select full_name, citizen_of, city, country_code, work_city, work_country from person"))
                .containsExactly("Ann NL Delft NL Gouda null");
        trips.read(country, stored -> assertThat(stored.residents).hasSize(1));

        trips.change(person, stored -> {
            assertThat(stored.work.point).isNull();
            stored.work.point = stored.home.point;
            stored.work.country = stored.home.country;
            stored.home = null;
        });

        trips.read(person, stored -> {
            assertThat(stored.home).isNull();
            assertThat(stored.work.point).isEqualTo(new Point(52, 4));
            assertThat(stored.work.country).isSameAs(stored.registeredIn);
        });
        trips.removeAll(country, person);
    }

    @Test
    void typeVariablesAreResolvedForEachUse() {
        Person person = new Person();
        person.employed = new Range<>(LocalDate.of(2020, 1, 2), null);
        Firm firm = new Firm();
        db.store(person, firm);

        trips.read(person, stored -> assertThat(stored.employed).isEqualTo(person.employed));
        assertThat(List.<Object>of(person.id, firm.id)).hasExactlyElementsOfTypes(Integer.class, UUID.class);
        trips.removeAll(person, firm);
    }

    @Test
    void anEmbeddableHoldsCollections() {
        Firm firm = new Firm();
        firm.contact = new Contact();
        firm.contact.phones.add("112");
        firm.contact.callableFrom.add(country);
        db.store(firm, country);

        trips.change(firm, stored -> stored.contact.phones.add("911"));
        trips.read(firm, stored -> assertThat(stored.contact.phones).containsExactlyInAnyOrder("112", "911"));
        trips.change(firm, stored -> stored.contact = null);

        assertThat(db.count("firm_phones") + db.count("firm_callable_from")).isZero();
        trips.removeAll(firm, country);
    }

    @Test
    void propertiesGoThroughTheirAccessors() {
        ByProperties entity = new ByProperties();
        entity.words = new String[] {"two", "words"};
        entity.direct = 4;
        db.store(entity);
        assertThat(db.rows("select sentence, direct from by_properties")).containsExactly("two words 4");

        trips.change(entity, stored -> {
            stored.words[0] = "other";
            stored.active = true;
        });

        trips.read(
                entity,
                stored -> assertThat(stored.getText() + " " + stored.getLength() + " " + stored.active)
                        .isEqualTo("other words 2 true"));
        trips.removeAll(entity);
    }

    @Test
    void aReferenceToAnEntityWithPropertiesKnowsItsIdAndLoadsTheRest() {
        ByProperties entity = new ByProperties();
        entity.words = new String[] {"word"};
        db.store(entity);

        db.inTransaction(() -> {
            ByProperties reference = db.em().getReference(ByProperties.class, entity.key);
            assertThat(reference.getId() + " " + reference.getText()).isEqualTo(entity.key + " word");
            reference.setText("new text");
        });

        assertThat(db.rows("select sentence from by_properties")).containsExactly("new text");
    }

    @Test
    void onePropertyStandsAmongFields() {
        ByFields entity = new ByFields();
        entity.cents = 1050;
        entity.scratch = "used";
        db.store(entity);

        trips.change(entity, stored -> stored.cents++);

        assertThat(db.rows("select amount from by_fields")).containsExactly("10.51");
        trips.read(entity, stored -> assertThat(stored.scratch).isEqualTo("new"));
        trips.removeAll(entity);
    }

    @Test
    void aFinalClassWithFinalFieldsNeedsNoConstructor() {
        Sealed sealed = db.store(new Sealed("one", new Point(1, 2)));

        trips.change(sealed, stored -> stored.marks.add("seen"));

        trips.read(
                sealed,
                stored -> assertThat(stored.name + " " + stored.point.longitude() + " " + stored.marks)
                        .isEqualTo("one 2.0 [seen]"));
        trips.removeAll(sealed);
    }

    @Embeddable
    static class FaxContact extends Contact {
        String fax = "123";
    }

    @Test
    void aSubclassOfAnEmbeddableIsRefusedRatherThanCutDown() {
        Firm firm = new Firm();
        firm.contact = new FaxContact();

        assertThatThrownBy(() -> db.store(firm))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("Firm.contact holds a FaxContact");
    }
}
