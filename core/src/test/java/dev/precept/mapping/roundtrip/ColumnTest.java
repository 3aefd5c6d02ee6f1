package dev.precept.mapping.roundtrip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.mapping.ColumnDefault;
import dev.precept.mapping.ColumnType;
import dev.precept.mapping.DatabaseGenerated;
import dev.precept.testing.TestManager;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Basic;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Converter;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.EnumeratedValue;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Lob;
import jakarta.persistence.Temporal;
import jakarta.persistence.TemporalType;
import jakarta.persistence.Transient;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.TypeMismatchDataAccessException;

class ColumnTest {
    @Entity
    static class Invoice {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        int price = 3;
        int quantity = 2;

        @ColumnDefault("'open'")
        String status;

        @DatabaseGenerated
        @ColumnDefault("7")
        Integer days;

        @DatabaseGenerated(expression = "price * quantity")
        Integer total;

        @Column(insertable = false)
        String late = "unsent";

        @Column(updatable = false)
        String fixed = "first";

        @Transient
        String note;
    }

    @Entity
    static class Document {
        @Id
        @GeneratedValue
        Long id;

        String title = "title";

        @Basic(fetch = FetchType.LAZY)
        @ColumnType("text")
        private String body;

        @Lob
        String story;

        @Lob
        byte[] scan;

        @ColumnType("gzip_text")
        String log;

        @ColumnType("json")
        Map<String, List<Integer>> extras;

        List<String> words;

        @Enumerated(EnumType.STRING)
        DayOfWeek[] days;

        @SuppressWarnings("deprecation")
        @Temporal(TemporalType.DATE)
        Date due;

        String body() {
            return body;
        }

        void body(String text) {
            body = text;
        }
    }

    enum Status {
        OPEN(10),
        CLOSED(-1);

        @EnumeratedValue
        final int code;

        Status(int code) {
            this.code = code;
        }
    }

    enum Grade {
        GOOD("g"),
        BAD("b");

        @EnumeratedValue
        final String letter;

        Grade(String letter) {
            this.letter = letter;
        }
    }

    record Money(long cents) {}

    /** It does not expect null. */
    @Converter(autoApply = true)
    static class MoneyConverter implements AttributeConverter<Money, Long> {
        @Override
        public Long convertToDatabaseColumn(Money value) {
            return value.cents();
        }

        @Override
        public Money convertToEntityAttribute(Long stored) {
            return new Money(stored);
        }
    }

    static class WordsConverter implements AttributeConverter<List<String>, String> {
        @Override
        public String convertToDatabaseColumn(List<String> words) {
            return words == null || words.isEmpty() ? null : String.join(",", words);
        }

        @Override
        public List<String> convertToEntityAttribute(String stored) {
            return new ArrayList<>(stored == null ? List.of() : List.of(stored.split(",")));
        }
    }

    static class YesNoConverter implements AttributeConverter<Boolean, Character> {
        @Override
        public Character convertToDatabaseColumn(Boolean value) {
            return value ? 'Y' : 'N';
        }

        @Override
        public Boolean convertToEntityAttribute(Character stored) {
            return stored == 'Y';
        }
    }

    @Embeddable
    static class Flags {
        boolean urgent;
    }

    @Entity
    static class Offer {
        @Id
        @GeneratedValue
        Long id;

        Money price;
        Status status = Status.CLOSED;
        Grade grade = Grade.GOOD;

        @Convert(converter = WordsConverter.class)
        @ColumnType("text")
        List<String> words = new ArrayList<>();

        @Convert(attributeName = "urgent", converter = YesNoConverter.class)
        Flags flags = new Flags();

        @ElementCollection
        Set<Money> bids = new HashSet<>();

        @ElementCollection
        @Convert(attributeName = "key", converter = YesNoConverter.class)
        Map<Boolean, Money> fees = new HashMap<>();
    }

    @RegisterExtension
    static final TestManager db = Trips.managerOf(ColumnTest.class)
            .with(builder -> builder.metadataListener(entity -> {
                if (entity.isA(Invoice.class)) {
                    entity.addField("note");
                    entity.addColumn("region", "string").nullable(false).defaultValue("'north'");
                }
            }));

    private final Trips trips = new Trips(db);

    @Test
    void whatTheDatabaseFillsIsReadBack() {
        Invoice paid = new Invoice();
        paid.status = "paid";
        paid.days = 99;
        Invoice open = db.store(new Invoice(), paid);

        assertThat(List.of(open, paid))
                .extracting(invoice -> invoice.status + " " + invoice.days + " " + invoice.total)
                .containsExactly("open 7 6", "paid 7 6");
        trips.change(open, stored -> {
            stored.quantity = 5;
            stored.days = 30;
            db.em().flush();
            assertThat(stored.total).isEqualTo(15);
        });
        trips.read(open, stored -> assertThat(stored.days).isEqualTo(30));
        trips.removeAll(open, paid);
    }

    @Test
    void aColumnIsLeftOutOfInsertsOrUpdates() {
        Invoice invoice = db.store(new Invoice());
        assertThat(db.rows("select late, fixed from invoice")).containsExactly("null first");

        trips.change(invoice, stored -> {
            stored.late = "sent";
            stored.fixed = "second";
        });

        assertThat(db.rows("select late, fixed from invoice")).containsExactly("sent first");
    }

    @Test
    void whatAListenerAddsIsStored() {
        Invoice invoice = db.store(new Invoice());

        trips.change(invoice, stored -> stored.note = "seen");

        assertThat(db.rows("select note, region from invoice")).containsExactly("seen north");
    }

    @Test
    void aLazyColumnIsReadOnlyWhenItIsNeededAndSurvivesOtherChanges() {
        Document document = new Document();
        document.body = "body";
        db.store(document);

        assertThat(db.statementsOf(() -> trips.change(document, stored -> stored.title = "other")))
                .noneMatch(sql -> sql.contains("body"));
        trips.read(document, stored -> assertThat(stored.body()).isEqualTo("body"));
        trips.change(document, stored -> stored.body(null));

        assertThat(db.rows("select title, body from document")).containsExactly("other null");
    }

    @Test
    void largeAndStructuredValuesComeBackAndChangeInPlace() {
        Document document = new Document();
        document.story = "é".repeat(70_000);
        document.scan = new byte[70_000];
        document.log = "line\n".repeat(1000);
        document.extras = Map.of("sizes", List.of(1, 2));
        document.words = List.of("a,b", "\"c\"");
        document.days = new DayOfWeek[] {DayOfWeek.MONDAY};
        document.due = Date.from(
                LocalDate.of(2024, 3, 31).atStartOfDay(ZoneId.systemDefault()).toInstant());
        db.store(document);
        trips.read(
                document,
                stored -> assertThat(stored)
                        .usingRecursiveComparison()
                        .withEqualsForType(Arrays::equals, byte[].class)
                        .comparingOnlyFields("story", "scan", "log", "extras", "words", "days", "due")
                        .isEqualTo(document));

        trips.change(document, stored -> {
            stored.scan[9] = 1;
            stored.extras.get("sizes").add(3);
            stored.words.remove(0);
            stored.days[0] = DayOfWeek.SUNDAY;
        });

        trips.read(
                document,
                stored -> assertThat(stored.scan[9] + " " + stored.extras + " " + stored.words + " " + stored.days[0])
                        .isEqualTo("1 {sizes=[1, 2, 3]} [\"c\"] SUNDAY"));
        trips.removeAll(document);
    }

    @Test
    void convertersAndEnumeratedValuesDecideWhatIsStored() {
        Offer offer = new Offer();
        offer.price = new Money(250);
        offer.bids.add(new Money(1));
        offer.fees.put(true, new Money(2));
        db.store(offer);
        assertThat(db.rows(
                        "select price, status, grade, urgent, bids, fees_key, fees from offer, offer_bids, offer_fees"))
                .containsExactly("250 -1 g N 1 Y 2");

        trips.change(offer, stored -> {
            stored.price = null;
            stored.status = Status.OPEN;
            stored.flags.urgent = true;
            stored.bids.clear();
            stored.fees.put(true, new Money(3));
        });

        trips.read(
                offer,
                stored -> assertThat(Arrays.asList(
                                stored.price,
                                stored.status,
                                stored.grade,
                                stored.flags.urgent,
                                stored.bids,
                                stored.fees))
                        .hasToString("[null, OPEN, GOOD, true, [], {true=Money[cents=3]}]"));
        trips.removeAll(offer);
    }

    @Test
    void aConverterTurnsNullIntoAnEmptyListWhichCanThenChange() {
        Offer offer = db.store(new Offer());
        assertThat(db.rows("select words from offer")).containsExactly("null");
        trips.read(offer, stored -> assertThat(stored.words).isEmpty());

        trips.change(offer, stored -> stored.words.add("new"));

        assertThat(db.rows("select words from offer")).containsExactly("new");
    }

    @Test
    void aStoredValueThatNoConstantHasIsAnError() {
        Offer offer = db.store(new Offer());
        db.jdbc().sql("update offer set status = 5").update();

        assertThatThrownBy(() -> db.em().find(Offer.class, offer.id))
                .isInstanceOf(TypeMismatchDataAccessException.class)
                .hasMessageContaining("Status");
    }
}
