package dev.precept.mapping;

import dev.precept.mapping.faults.Faulty;
import jakarta.persistence.AttributeOverride;
import jakarta.persistence.Column;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.Convert;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.Enumerated;
import jakarta.persistence.EnumeratedValue;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.Lob;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKey;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.PostLoad;
import jakarta.persistence.PrePersist;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;

/** Fields, associations and collections that cannot work. */
final class FaultyAttributes {
    private FaultyAttributes() {}

    @MappedSuperclass
    static class Base {
        @Id
        Long id;
    }

    @Entity
    static class Target extends Base {
        String name;

        @Column(unique = true)
        String code;

        @ManyToOne
        Target parent;
    }

    record PairId(int left, int right) {}

    @Entity
    @IdClass(PairId.class)
    static class Pair {
        @Id
        int left;

        @Id
        int right;
    }

    record Opaque(String text) implements Serializable {}

    @Faulty({"Serialized.value", "no type stores", "never uses Java serialization"})
    @Entity
    static class Serialized extends Base {
        Opaque value;
    }

    @Faulty({"SerializedLob.value", "@Lob"})
    @Entity
    static class SerializedLob extends Base {
        @Lob
        Opaque value;
    }

    @Faulty(
            value = {"Unmarked.target", "Add @ManyToOne"},
            with = Target.class)
    @Entity
    static class Unmarked extends Base {
        Target target;
    }

    @Faulty({"NoEnum.text", "marked as an enum"})
    @Entity
    static class NoEnum extends Base {
        @Enumerated
        String text;
    }

    @Faulty({"TwoWays.day", "two ways"})
    @Entity
    static class TwoWays extends Base {
        @Enumerated
        @ColumnType("enum")
        DayOfWeek day;
    }

    enum Twins {
        ONE,
        OTHER;

        @EnumeratedValue
        final int code = 1;
    }

    @Faulty({"Twins.OTHER", "that of another constant"})
    @Entity
    static class SameValues extends Base {
        Twins twins;
    }

    @Faulty({"Unconvertible.count", "MoneyConverter takes a"})
    @Entity
    static class Unconvertible extends Base {
        @Convert(converter = FieldTypeTest.MoneyConverter.class)
        int count;
    }

    @Faulty({"Doubled.one and Doubled.other both write the column doubled.one"})
    @Entity
    static class Doubled extends Base {
        String one;

        @Column(name = "one")
        String other;
    }

    @Faulty({"Astray.text", "\"elsewhere\"", "@SecondaryTable"})
    @Entity
    static class Astray extends Base {
        @Column(table = "elsewhere")
        String text;
    }

    @Faulty({"TextVersion.version", "a String cannot be one"})
    @Entity
    static class TextVersion extends Base {
        @Version
        String version;
    }

    @Faulty({"both versions"})
    @Entity
    static class TwoVersions extends Base {
        @Version
        int one;

        @Version
        int other;
    }

    @Faulty({"FixedVersion.version", "cannot write it"})
    @Entity
    static class FixedVersion extends Base {
        @Version
        @Column(updatable = false)
        int version;
    }

    @Faulty({"@OrderColumn on Misplaced.tags", "does not apply"})
    @Entity
    static class Misplaced extends Base {
        @ElementCollection
        @OrderColumn
        Set<String> tags;
    }

    @Faulty({"@Column on OnGetter.getName()", "mapped by its fields"})
    @Entity
    static class OnGetter extends Base {
        String name;

        @Column
        String getName() {
            return name;
        }
    }

    @Faulty({"@Column on Unstored.name", "static or transient"})
    @Entity
    static class Unstored extends Base {
        @Column
        transient String name;
    }

    @Faulty({"@AttributeOverride(\"nothing\")", "aims at no"})
    @Entity
    @AttributeOverride(name = "nothing", column = @Column)
    static class Aimless extends Base {}

    @Embeddable
    static class Nested {
        String name;
        Nested inner;
    }

    @Faulty({"Nested.inner", "within itself"})
    @Entity
    static class Endless extends Base {
        Nested nested;
    }

    @Faulty({"Stranger.target", "$Target, which is no entity"})
    @Entity
    static class Stranger extends Base {
        @ManyToOne
        Target target;
    }

    @Faulty(
            value = {"ByCode.target", "\"code\"", "must refer to the id of Target"},
            with = Target.class)
    @Entity
    static class ByCode extends Base {
        @ManyToOne
        @JoinColumn(referencedColumnName = "code")
        Target target;
    }

    @Faulty(
            value = {"HalfKey.pair", "do not match", "[left, right]"},
            with = Pair.class)
    @Entity
    static class HalfKey extends Base {
        @ManyToOne
        @JoinColumn(name = "pair")
        Pair pair;
    }

    @Faulty(
            value = {"Nulled.target", "takes no null"},
            with = Target.class)
    @Entity
    static class Nulled extends Base {
        @ManyToOne(optional = false)
        @OnDelete(OnDeleteAction.SET_NULL)
        Target target;
    }

    @Faulty(
            value = {"Unruled.target", "no constraint"},
            with = Target.class)
    @Entity
    static class Unruled extends Base {
        @ManyToOne
        @JoinColumn(foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
        @OnDelete(OnDeleteAction.CASCADE)
        Target target;
    }

    @Faulty(
            value = {"MaybeById.target", "optional = false"},
            with = Target.class)
    @Entity
    static class MaybeById extends Base {
        @OneToOne
        @PrimaryKeyJoinColumn
        Target target;
    }

    @Faulty(
            value = {"Typo.children", "Did you mean \"parent\"?"},
            with = Target.class)
    @Entity
    static class Typo extends Base {
        @OneToMany(mappedBy = "parnet")
        List<Target> children;
    }

    @Faulty(
            value = {"NotMine.children", "refers to Target and not to NotMine"},
            with = Target.class)
    @Entity
    static class NotMine extends Base {
        @OneToMany(mappedBy = "parent")
        List<Target> children;
    }

    @Faulty(
            value = {"ByField.children", "which is a FIELD"},
            with = Target.class)
    @Entity
    static class ByField extends Base {
        @OneToMany(mappedBy = "name")
        List<Target> children;
    }

    @Faulty({"Ownerless.friends", "inverse side too"})
    @Entity
    static class Ownerless extends Base {
        @ManyToMany(mappedBy = "friends")
        Set<Ownerless> friends;
    }

    @Faulty({"@JoinColumn on JoinedInverse.children", "inverse side"})
    @Entity
    static class JoinedInverse extends Base {
        @ManyToOne
        JoinedInverse parent;

        @OneToMany(mappedBy = "parent")
        @JoinColumn
        List<JoinedInverse> children;
    }

    @Faulty({"OrderedInverse.fans", "writes no rows"})
    @Entity
    static class OrderedInverse extends Base {
        @ManyToMany
        Set<OrderedInverse> idols;

        @ManyToMany(mappedBy = "idols")
        @OrderColumn
        List<OrderedInverse> fans;
    }

    @Faulty({"Concrete.tags", "declared as ArrayList"})
    @Entity
    static class Concrete extends Base {
        @ElementCollection
        ArrayList<String> tags;
    }

    @Faulty(
            value = {"Unordered.targets", "Did you mean \"name\"?"},
            with = Target.class)
    @Entity
    static class Unordered extends Base {
        @ManyToMany
        @OrderBy("nam desc")
        List<Target> targets;
    }

    @Faulty({"TwoOrders.tags", "@OrderColumn"})
    @Entity
    static class TwoOrders extends Base {
        @ElementCollection
        @OrderBy
        @OrderColumn
        List<String> tags;
    }

    @Faulty(
            value = {"Unsortable.targets", "not Comparable"},
            with = Target.class)
    @Entity
    static class Unsortable extends Base {
        @ManyToMany
        SortedSet<Target> targets;
    }

    @Faulty(
            value = {"WrongKeys.targets", "Target.name is a java.lang.String"},
            with = Target.class)
    @Entity
    static class WrongKeys extends Base {
        @ManyToMany
        @MapKey(name = "name")
        Map<Long, Target> targets;
    }

    @Embeddable
    static class Shelf {
        @ElementCollection
        List<String> books;
    }

    @Faulty({"Deep.shelves.books", "row of a collection"})
    @Entity
    static class Deep extends Base {
        @ElementCollection
        List<Shelf> shelves;
    }

    @Faulty({"TwoCallbacks.one() and TwoCallbacks.other()", "@PrePersist"})
    @Entity
    static class TwoCallbacks extends Base {
        @PrePersist
        void one() {}

        @PrePersist
        void other() {}
    }

    static class Picky {
        @PostLoad
        void loaded(Target target) {}
    }

    @Faulty({"Picky.loaded()", "cannot take a Unheard"})
    @Entity
    @EntityListeners(Picky.class)
    static class Unheard extends Base {}

    @Faulty({"@org.hibernate.annotations.BatchSize on Hibernating.tags", "in batches by itself"})
    @Entity
    static class Hibernating extends Base {
        @org.hibernate.annotations.BatchSize
        @ElementCollection
        Set<String> tags;
    }
}
