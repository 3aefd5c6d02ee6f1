package dev.precept.mapping.roundtrip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.mapping.ComponentLocator;
import dev.precept.mapping.IdGenerator;
import dev.precept.testing.TestManager;
import dev.precept.type.ConvertedType;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToOne;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.TableGenerator;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class IdTest {
    @MappedSuperclass
    abstract static class Row {
        String text = "first";
    }

    @Entity
    static class ByAuto extends Row {
        @Id
        @GeneratedValue
        Long id;
    }

    @Entity
    static class ByIdentity extends Row {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        int id;
    }

    @Entity
    static class BySequence extends Row {
        @Id
        @GeneratedValue(generator = "threes")
        @SequenceGenerator(name = "threes", initialValue = 100, allocationSize = 3)
        short id;
    }

    @Entity
    static class ByTable extends Row {
        @Id
        @GeneratedValue(generator = "counted")
        @TableGenerator(
                name = "counted",
                table = "counters",
                pkColumnName = "kind",
                valueColumnName = "last",
                allocationSize = 2)
        BigInteger id;
    }

    @Entity
    static class ByUuid extends Row {
        @Id
        @GeneratedValue
        UUID id;
    }

    @Entity
    static class ByUuidText extends Row {
        @Id
        @GeneratedValue(strategy = GenerationType.UUID)
        String id;
    }

    @Entity
    static class ByBean extends Row {
        @Id
        @GeneratedValue(generator = "slugs")
        String id;
    }

    @Entity
    static class ByEnum extends Row {
        @Id
        @Enumerated(EnumType.STRING)
        DayOfWeek id = DayOfWeek.FRIDAY;
    }

    @Entity
    static class ByBytes extends Row {
        @Id
        @Column(length = 4)
        byte[] id = {1, 2};
    }

    @Entity
    static class ByDate extends Row {
        @Id
        LocalDate id = LocalDate.of(2024, 2, 29);
    }

    /** It has no {@code equals}. */
    static final class Sku {
        final String code;

        Sku(String code) {
            this.code = code;
        }
    }

    static class SkuType extends ConvertedType<Sku, String> {
        SkuType() {
            super("string");
        }

        @Override
        public String toDatabase(Sku value) {
            return value.code;
        }

        @Override
        public Sku fromDatabase(String stored) {
            return new Sku(stored);
        }
    }

    static class SkuConverter implements AttributeConverter<Sku, String> {
        @Override
        public String convertToDatabaseColumn(Sku value) {
            return value.code;
        }

        @Override
        public Sku convertToEntityAttribute(String stored) {
            return new Sku(stored);
        }
    }

    @Entity
    static class ByType extends Row {
        @Id
        Sku id = new Sku("A-1");
    }

    @Entity
    static class ByConverter extends Row {
        @Id
        @Convert(converter = SkuConverter.class)
        Sku id = new Sku("A-1");
    }

    static class SeatId {
        int line;
        String place;
    }

    @Entity
    @IdClass(SeatId.class)
    static class ByIdClass extends Row {
        @Id
        String place = "C";

        @Id
        int line = 7;
    }

    @Embeddable
    record Period(int number, Month month) {}

    @Embeddable
    record Slot(String room, Period period) {}

    @Entity
    static class ByNestedRecord extends Row {
        @EmbeddedId
        Slot id = new Slot("blue", new Period(2024, Month.MAY));
    }

    @Entity
    static class OnlyAnId {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;
    }

    record LineId(int order, int number) {}

    @Entity
    @IdClass(LineId.class)
    static class Line extends Row {
        @Id
        @ManyToOne
        ByIdentity order;

        @Id
        int number = 1;
    }

    record RemarkId(LineId line, String author) {}

    @Entity
    @IdClass(RemarkId.class)
    static class Remark extends Row {
        @Id
        @ManyToOne(fetch = FetchType.LAZY)
        Line line;

        @Id
        String author = "ann";
    }

    @Entity
    static class Passport extends Row {
        @Id
        @OneToOne
        ByIdentity holder;
    }

    @Entity
    @IdClass(SeatId.class)
    static class Cushion extends Row {
        @Id
        @OneToOne
        ByIdClass seat;
    }

    @Entity
    static class Details extends Row {
        @Id
        int id;

        @MapsId
        @OneToOne(fetch = FetchType.LAZY)
        ByIdentity owner;
    }

    @Embeddable
    record BookingId(Slot slot, Integer guestId, int night) {}

    @Entity
    static class Booking extends Row {
        @EmbeddedId
        BookingId id = new BookingId(null, null, 3);

        @MapsId("slot")
        @ManyToOne
        ByNestedRecord slot;

        @MapsId("guestId")
        @ManyToOne
        @JoinColumn(name = "guest")
        ByIdentity guest;
    }

    @Embeddable
    static class VoteId {
        @ManyToOne
        ByIdentity voter;

        int round = 1;
    }

    @Entity
    static class Vote extends Row {
        @EmbeddedId
        VoteId id = new VoteId();
    }

    @RegisterExtension
    static final TestManager db = Trips.managerOf(IdTest.class)
            .with(builder -> builder.type("sku", new SkuType()).components(new ComponentLocator() {
                @Override
                public <T> T get(Class<T> type) {
                    return ComponentLocator.byConstructor().get(type);
                }

                @Override
                public boolean hasIdGenerator(String name) {
                    return name.equals("slugs");
                }

                @Override
                public IdGenerator idGenerator(String name) {
                    return entity -> "slug-" + ((Row) entity).text;
                }
            }));

    private final Trips trips = new Trips(db);

    static Stream<Named<Row>> independent() {
        return Stream.of(
                        new ByAuto(),
                        new ByIdentity(),
                        new BySequence(),
                        new ByTable(),
                        new ByUuid(),
                        new ByUuidText(),
                        new ByBean(),
                        new ByEnum(),
                        new ByBytes(),
                        new ByDate(),
                        new ByType(),
                        new ByConverter(),
                        new ByIdClass(),
                        new ByNestedRecord())
                .map(row -> Named.of(row.getClass().getSimpleName(), row));
    }

    private void changeAndRemove(Row row, Object... parents) {
        trips.change(row, stored -> {
            assertThat(trips.managed(row)).isSameAs(stored);
            assertThat(db.em().getIdentifier(stored))
                    .usingRecursiveComparison()
                    .isEqualTo(db.em().getIdentifier(row));
            stored.text += " and second";
        });
        trips.read(row, stored -> assertThat(stored.text).isEqualTo("first and second"));
        trips.removeAll(Stream.concat(Arrays.stream(parents), Stream.of(row)).toArray());
    }

    @ParameterizedTest
    @MethodSource("independent")
    void anEntityIsStoredFoundChangedAndRemovedByItsId(Row row) {
        changeAndRemove(db.store(row));
    }

    @Test
    void pooledIdsFollowEachOtherAcrossBlocks() {
        List<BySequence> bySequence =
                Stream.generate(BySequence::new).limit(8).map(db::store).toList();
        List<ByTable> byTable =
                Stream.generate(ByTable::new).limit(5).map(db::store).toList();

        int first = bySequence.get(0).id;
        assertThat(first).isBetween(100, 101);
        assertThat(bySequence).extracting(row -> row.id - first).containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
        assertThat(byTable)
                .extracting(row -> row.id.subtract(byTable.get(0).id).intValue())
                .containsExactly(0, 1, 2, 3, 4);
    }

    @Test
    void aGeneratorBeanSeesTheEntity() {
        assertThat(db.store(new ByBean()).id).isEqualTo("slug-first");
    }

    @Test
    void entitiesThatHaveNothingButAnIdentityAreStored() {
        OnlyAnId other = new OnlyAnId();

        trips.removeAll(db.store(new OnlyAnId(), other), other);
    }

    @Test
    void idsDeriveOverTwoLevelsFromAnIdentityOfTheSameFlush() {
        Remark remark = new Remark();
        remark.line = new Line();
        remark.line.order = new ByIdentity();
        db.store(remark, remark.line, remark.line.order);

        assertThat(db.em().getIdentifier(remark)).isEqualTo(new RemarkId(new LineId(remark.line.order.id, 1), "ann"));
        changeAndRemove(remark, remark.line.order, remark.line);
    }

    @Test
    void aOneToOneIsTheWholeId() {
        Passport passport = new Passport();
        passport.holder = new ByIdentity();
        db.store(passport, passport.holder);

        assertThat(db.em().getIdentifier(passport)).isEqualTo(passport.holder.id);
        trips.read(passport, stored -> assertThat(stored.holder.text).isEqualTo("first"));
        changeAndRemove(passport, passport.holder);
    }

    @Test
    void aOneToOneSharesTheIdClassOfItsTarget() {
        Cushion cushion = new Cushion();
        cushion.seat = new ByIdClass();

        changeAndRemove(db.store(cushion, cushion.seat), cushion.seat);
    }

    @Test
    void mapsIdFillsASimpleId() {
        Details details = new Details();
        details.owner = new ByIdentity();
        db.store(details, details.owner);

        assertThat(details.id).isPositive().isEqualTo(details.owner.id);
        changeAndRemove(details, details.owner);
    }

    @Test
    void mapsIdFillsThePartsOfARecord() {
        Booking booking = new Booking();
        booking.slot = new ByNestedRecord();
        booking.guest = new ByIdentity();
        db.store(booking, booking.slot, booking.guest);

        assertThat(booking.id).isEqualTo(new BookingId(booking.slot.id, booking.guest.id, 3));
        assertThat(db.rows("select guest, slot_room, night from booking"))
                .containsExactly(booking.guest.id + " blue 3");
        changeAndRemove(booking, booking.slot, booking.guest);
    }

    @Test
    void anEmbeddedIdHoldsAnAssociation() {
        Vote vote = new Vote();
        vote.id.voter = new ByIdentity();

        changeAndRemove(db.store(vote, vote.id.voter), vote.id.voter);
    }

    @Entity
    static class Collar extends Row {
        @Id
        @OneToOne
        Animal animal;
    }

    @Entity
    static class Animal extends Row {
        @Id
        @GeneratedValue
        Long id;
    }

    @Entity
    static class Dog extends Animal {}

    @Test
    void anIdRefersToAHierarchy() {
        Collar collar = new Collar();
        collar.animal = new Dog();
        db.store(collar, collar.animal);

        trips.read(collar, stored -> assertThat(stored.animal).isInstanceOf(Dog.class));
        changeAndRemove(collar, collar.animal);
    }
}
