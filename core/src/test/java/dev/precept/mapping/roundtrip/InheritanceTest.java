package dev.precept.mapping.roundtrip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.testing.TestManager;
import jakarta.persistence.Column;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.DiscriminatorValue;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Version;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.util.ClassUtils;

class InheritanceTest {
    @MappedSuperclass
    abstract static class Node {
        @Id
        @GeneratedValue
        Long id;

        @Version
        int version;

        String name = "first";

        @ElementCollection
        Set<String> labels = new HashSet<>();
    }

    /** The class at the bottom of each hierarchy. */
    interface Leaf {
        String detail();

        void detail(String value);
    }

    @Entity
    @DiscriminatorColumn(name = "kind", discriminatorType = DiscriminatorType.CHAR)
    abstract static class Single extends Node {
        @ManyToOne
        Keeper keeper;
    }

    @Entity
    @DiscriminatorValue("M")
    static class SingleMiddle extends Single {
        int size;
    }

    @Entity
    @DiscriminatorValue("L")
    @SecondaryTable(name = "single_extra")
    static class SingleLeaf extends SingleMiddle implements Leaf {
        @Column(table = "single_extra")
        String detail;

        @Override
        public String detail() {
            return detail;
        }

        @Override
        public void detail(String value) {
            detail = value;
        }
    }

    @Entity
    @DiscriminatorValue("S")
    static class SingleSibling extends Single {
        int size;

        @Column(nullable = false)
        String must = "set";

        @ManyToOne
        Keeper friend;
    }

    @Entity
    @DiscriminatorValue("O")
    static class SingleOther extends Single {
        @ManyToOne
        Joined friend;
    }

    @Entity
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Joined extends Node {
        @ManyToOne
        Keeper keeper;
    }

    @Entity
    @PrimaryKeyJoinColumn(name = "joined_id")
    abstract static class JoinedMiddle extends Joined {
        int size;
    }

    @Entity
    static class JoinedLeaf extends JoinedMiddle implements Leaf {
        String detail;

        @Override
        public String detail() {
            return detail;
        }

        @Override
        public void detail(String value) {
            detail = value;
        }
    }

    @Entity
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    abstract static class PerClass extends Node {
        @ManyToOne
        Keeper keeper;
    }

    @Entity
    static class PerClassMiddle extends PerClass {
        int size;
    }

    @Entity
    static class PerClassLeaf extends PerClassMiddle implements Leaf {
        String detail;

        @Override
        public String detail() {
            return detail;
        }

        @Override
        public void detail(String value) {
            detail = value;
        }
    }

    @Entity
    static class PerClassSibling extends PerClass {
        LocalDate size;
    }

    @Entity
    static class Keeper {
        @Id
        @GeneratedValue
        Long id;

        @OneToMany(mappedBy = "keeper")
        Set<Single> singles;

        @OneToMany(mappedBy = "keeper")
        Set<Joined> joined;

        @OneToMany(mappedBy = "keeper")
        Set<PerClass> perClass;

        @OneToMany(mappedBy = "keeper")
        Set<SingleMiddle> middles;

        @ManyToOne(fetch = FetchType.LAZY)
        Single oneSingle;

        @ManyToOne(fetch = FetchType.LAZY)
        JoinedMiddle oneJoined;

        @ManyToOne(fetch = FetchType.LAZY)
        PerClass onePerClass;

        @ManyToMany
        Set<PerClass> linked = new HashSet<>();

        @OneToMany
        @JoinColumn(name = "held_by")
        Set<PerClass> held = new HashSet<>();
    }

    record PlotId(int east, int north) {}

    @Entity
    @IdClass(PlotId.class)
    @Inheritance(strategy = InheritanceType.JOINED)
    @DiscriminatorColumn(discriminatorType = DiscriminatorType.INTEGER)
    @DiscriminatorValue("1")
    static class Plot {
        @Id
        int east = 1;

        @Id
        int north = 2;
    }

    @Entity
    @DiscriminatorValue("2")
    @PrimaryKeyJoinColumn(name = "y", referencedColumnName = "north")
    @PrimaryKeyJoinColumn(name = "x", referencedColumnName = "east")
    static class Garden extends Plot {
        String crop = "kale";
    }

    @RegisterExtension
    static final TestManager db = Trips.managerOf(InheritanceTest.class);

    private final Trips trips = new Trips(db);

    static Stream<Arguments> leaves() {
        return Stream.of(
                Arguments.of(Single.class, new SingleLeaf()),
                Arguments.of(Joined.class, new JoinedLeaf()),
                Arguments.of(PerClass.class, new PerClassLeaf()));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("leaves")
    void aSubclassIsFoundThroughItsRootAndChangedAtEveryLevel(Class<? extends Node> root, Node leaf) {
        db.store(leaf);

        db.inTransaction(() -> ((Leaf) db.em().find(root, leaf.id)).detail("fine"));
        trips.change(leaf, stored -> {
            stored.name = "second";
            stored.labels.add("label");
        });

        trips.read(
                leaf,
                stored -> assertThat(stored.name + " " + ((Leaf) stored).detail() + " " + stored.labels + " "
                                + stored.version)
                        .isEqualTo("second fine [label] 2"));
        trips.removeAll(leaf);
    }

    @Test
    void aRowOfAnotherClassIsNotFound() {
        Single single = db.store(new SingleMiddle());
        Joined joined = db.store(new Joined());
        PerClass perClass = db.store(new PerClassMiddle());

        assertThat(db.em().find(SingleLeaf.class, single.id)).isNull();
        assertThat(db.em().find(JoinedMiddle.class, joined.id)).isNull();
        assertThat(db.em().find(PerClassLeaf.class, perClass.id)).isNull();
    }

    @Test
    void collectionsHoldEachElementInItsOwnClass() {
        Keeper keeper = new Keeper();
        List<Single> singles = List.of(new SingleLeaf(), new SingleSibling());
        List<Joined> joined = List.of(new Joined(), new JoinedLeaf());
        List<PerClass> perClass = List.of(new PerClassMiddle(), new PerClassLeaf(), new PerClassSibling());
        singles.forEach(node -> node.keeper = keeper);
        joined.forEach(node -> node.keeper = keeper);
        perClass.forEach(node -> node.keeper = keeper);
        keeper.linked.addAll(perClass);
        keeper.held.addAll(perClass.subList(1, 3));
        Object[] nodes =
                Stream.of(singles, joined, perClass).flatMap(List::stream).toArray();
        db.store(keeper, nodes);

        trips.read(
                keeper,
                stored -> assertThat(Stream.of(
                                        stored.singles,
                                        stored.middles,
                                        stored.joined,
                                        stored.perClass,
                                        stored.linked,
                                        stored.held)
                                .map(set -> set.stream()
                                        .map(node ->
                                                ClassUtils.getUserClass(node).getSimpleName())
                                        .sorted()
                                        .collect(Collectors.joining(" "))))
                        .containsExactly(
                                "SingleLeaf SingleSibling",
                                "SingleLeaf",
                                "Joined JoinedLeaf",
                                "PerClassLeaf PerClassMiddle PerClassSibling",
                                "PerClassLeaf PerClassMiddle PerClassSibling",
                                "PerClassLeaf PerClassSibling"));
        trips.removeAll(Stream.concat(Stream.of(keeper), Arrays.stream(nodes)).toArray());
    }

    @Test
    void referencesHaveTheClassOfTheirRow() {
        Keeper keeper = new Keeper();
        keeper.oneSingle = new SingleLeaf();
        keeper.oneJoined = new JoinedLeaf();
        keeper.onePerClass = new PerClassLeaf();
        Stream.of(keeper.oneSingle, keeper.oneJoined, keeper.onePerClass).forEach(node -> ((Leaf) node).detail("fine"));
        db.store(keeper, keeper.oneSingle, keeper.oneJoined, keeper.onePerClass);

        trips.read(
                keeper,
                stored -> assertThat(List.of(stored.oneSingle, stored.oneJoined, stored.onePerClass))
                        .allMatch(node -> ((Leaf) node).detail().equals("fine")));
        trips.removeAll(keeper.oneSingle, keeper.oneJoined, keeper.onePerClass, keeper);
    }

    @Test
    void siblingsShareAColumnEvenForKeysToDifferentTables() {
        SingleSibling sibling = new SingleSibling();
        sibling.size = 3;
        sibling.friend = new Keeper();
        SingleOther other = new SingleOther();
        other.friend = new Joined();
        db.store(sibling, sibling.friend, other, other.friend);

        assertThat(db.rows("select kind, size, friend_id from single order by kind"))
                .containsExactly("O null " + other.friend.id, "S 3 " + sibling.friend.id);
        trips.removeAll(sibling, sibling.friend, other, other.friend);
    }

    @Test
    void aRequiredFieldOfASingleTableSubclassIsRequiredInItsRowsAlone() {
        SingleSibling sibling = new SingleSibling();
        sibling.must = null;

        assertThatThrownBy(() -> db.store(sibling)).isInstanceOf(DataIntegrityViolationException.class);
        trips.removeAll(db.store(new SingleMiddle()));
    }

    @Test
    void aJoinedSubclassRenamesTheColumnsOfACompositeKey() {
        Garden garden = db.store(new Garden());

        db.inTransaction(() -> ((Garden) db.em().find(Plot.class, new PlotId(1, 2))).crop = "leek");

        assertThat(db.rows("select dtype, x, y, crop from plot, garden")).containsExactly("2 1 2 leek");
        trips.removeAll(garden);
    }
}
