package dev.precept.mapping;

import dev.precept.mapping.FaultyAttributes.Base;
import dev.precept.mapping.FaultyAttributes.Pair;
import dev.precept.mapping.FaultyAttributes.PairId;
import dev.precept.mapping.FaultyAttributes.Target;
import dev.precept.mapping.faults.Faulty;
import jakarta.persistence.Column;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.DiscriminatorValue;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Index;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToOne;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import jakarta.persistence.Version;

/** Ids, tables and hierarchies that cannot work. */
final class FaultyEntities {
    private FaultyEntities() {}

    @Faulty({"NoEntity is among the mapped classes"})
    static class NoEntity {}

    @Faulty({"Frozen is an entity, but no ordinary class"})
    @Entity
    record Frozen(@Id Long id) {}

    @Faulty({"NoId has no id"})
    @Entity
    static class NoId {
        Long id;
    }

    @Faulty({"TwoIds has several @Id attributes", "@IdClass"})
    @Entity
    static class TwoIds {
        @Id
        int left;

        @Id
        int right;
    }

    @Faulty({"PairId has the fields [left, right]", "[left, middle]"})
    @Entity
    @IdClass(PairId.class)
    static class OtherFields {
        @Id
        int left;

        @Id
        int middle;
    }

    @Faulty({"PairId.right is a Integer", "needs a String"})
    @Entity
    @IdClass(PairId.class)
    static class OtherClasses {
        @Id
        int left;

        @Id
        String right;
    }

    @Faulty({"GeneratedPair", "composite"})
    @Entity
    @IdClass(PairId.class)
    static class GeneratedPair {
        @Id
        @GeneratedValue
        int left;

        @Id
        int right;
    }

    @Faulty({"TextIdentity", "whole numbers"})
    @Entity
    static class TextIdentity {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        String id;
    }

    @Faulty({"NumberUuid", "UUIDs"})
    @Entity
    static class NumberUuid {
        @Id
        @GeneratedValue(strategy = GenerationType.UUID)
        Long id;
    }

    @Faulty({"NoGenerator.id", "\"nowhere\""})
    @Entity
    static class NoGenerator {
        @Id
        @GeneratedValue(generator = "nowhere")
        Long id;
    }

    @Faulty({"EmptyBlocks", "allocationSize 0"})
    @Entity
    static class EmptyBlocks {
        @Id
        @GeneratedValue
        @SequenceGenerator(allocationSize = 0)
        Long id;
    }

    @Entity
    static class Fifties {
        @Id
        @GeneratedValue
        @SequenceGenerator(sequenceName = "ids")
        Long id;
    }

    @Faulty(
            value = {"Fifties and Tens", "describe it differently"},
            with = Fifties.class)
    @Entity
    static class Tens {
        @Id
        @GeneratedValue
        @SequenceGenerator(sequenceName = "ids", allocationSize = 10)
        Long id;
    }

    @Faulty({"The id of Circle is derived from itself"})
    @Entity
    static class Circle {
        @Id
        @OneToOne
        Circle self;
    }

    @Faulty(
            value = {"OtherShape.pair", "id of Pair"},
            with = Pair.class)
    @Entity
    static class OtherShape extends Base {
        @MapsId
        @OneToOne
        Pair pair;
    }

    @Faulty(
            value = {"NoSuchPart.target", "\"part\""},
            with = Target.class)
    @Entity
    static class NoSuchPart extends Base {
        @MapsId("part")
        @OneToOne
        Target target;
    }

    @Faulty(
            value = {"Overdetermined", "@MapsId", "Remove @GeneratedValue"},
            with = Target.class)
    @Entity
    static class Overdetermined {
        @Id
        @GeneratedValue
        Long id;

        @MapsId
        @OneToOne
        Target target;
    }

    @Faulty(
            value = {"FaultyAttributes$Target and ", "$Namesake both have the entity name Target"},
            with = Target.class)
    @Entity(name = "Target")
    @Table(name = "other")
    static class Namesake extends Base {}

    @Faulty(
            value = {"Target and Squatter both map to the table target", "@ReadOnly"},
            with = Target.class)
    @Entity
    @Table(name = "target")
    static class Squatter extends Base {}

    @Faulty({"@Table(catalog)", "Use schema"})
    @Entity
    @Table(catalog = "other")
    static class InCatalog extends Base {}

    @Faulty({"BadIndex", "Did you mean \"name\"?"})
    @Entity
    @Table(indexes = @Index(columnList = "id, nmae desc"))
    static class BadIndex extends Base {
        String name;
    }

    @Faulty({"SecondId declares an id", "Target"})
    @Entity
    static class SecondId extends Target {
        @Id
        Long other;
    }

    @Faulty({"OwnTable describes a table", "JOINED"})
    @Entity
    @Table(name = "own")
    static class OwnTable extends Target {}

    @Faulty({"Hiding.name hides"})
    @Entity
    static class Hiding extends Target {
        String name;
    }

    @Faulty({"LateVersion.version", "belongs to its root"})
    @Entity
    static class LateVersion extends Target {
        @Version
        int version;
    }

    @Faulty({"Target and Impostor both have the discriminator value \"Target\""})
    @Entity
    @DiscriminatorValue("Target")
    static class Impostor extends Target {}

    @Faulty({"Wordy", "longer than its column of 1"})
    @Entity
    @DiscriminatorColumn(discriminatorType = DiscriminatorType.CHAR)
    static class Wordy extends Base {}

    @Faulty({"\"one\" of Lettered is no integer"})
    @Entity
    @DiscriminatorColumn(discriminatorType = DiscriminatorType.INTEGER)
    @DiscriminatorValue("one")
    static class Lettered extends Base {}

    @Faulty({"The discriminator of Target and Overwriting.dtype both write"})
    @Entity
    static class Overwriting extends Target {
        String dtype;
    }

    @Entity
    static class ByNumber extends Target {
        Integer size;
    }

    @Faulty(
            value = {"ByNumber.size and ByText.size share the column"},
            with = ByNumber.class)
    @Entity
    static class ByText extends Target {
        String size;
    }

    @Faulty({"@Inheritance on Mixed", "SINGLE_TABLE hierarchy"})
    @Entity
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Mixed extends Target {}

    @Faulty({"Barren is abstract and has no concrete subclass"})
    @Entity
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    abstract static class Barren extends Base {}

    @Entity
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    static class Counted {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;
    }

    @Faulty({"Counted has IDENTITY ids"})
    @Entity
    static class CountedAgain extends Counted {}

    @Faulty({"Archived has an alternate table"})
    @Entity
    @AlternateTable(entityName = "Old", table = "old")
    static class Archived extends Target {}

    @Faulty({"Silent is tracked by notification", "NotifiesChanges"})
    @Entity
    @ChangeTracking(ChangeTrackingPolicy.NOTIFY)
    static class Silent extends Base {}

    static class Unmapped {
        @Column
        String name;
    }

    @Faulty({"@Column on Unmapped.name", "@MappedSuperclass"})
    @Entity
    static class Heir extends Unmapped {
        @Id
        Long id;
    }
}
