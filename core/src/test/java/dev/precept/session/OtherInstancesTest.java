package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** No hook sees code that reaches into another instance, so a class that has such code is never left unloaded. */
class OtherInstancesTest {

    @Entity
    static class Purse {
        @Id
        long id;

        private long coins = 10;

        @ManyToOne(fetch = FetchType.LAZY)
        private Purse heir;

        void bequeath() {
            heir.coins += coins;
            coins = 0;
        }
    }

    /** Has every form of access to its own fields, and to those of an object that it has made. */
    @Entity
    static class Counter {
        @Id
        long id;

        private long count;
        private double[] rates;
        private String name;

        @ManyToOne(fetch = FetchType.LAZY)
        private Counter next;

        long step(Counter other, long by) {
            next = by > 0 && other.id != id ? other : null;
            name = switch ((int) by) {
                case 1 -> "one" + rates[0]++;
                case 2, 3, 900 -> new StringBuilder().append(by << 2).toString();
                default -> other instanceof Comparable<?> ? null : name;
            };
            try {
                count += Math.max(by, 3L) * (rates[1] > 2.0 ? 1 : -1);
            } catch (RuntimeException e) {
                count--;
            } finally {
                rates = new double[] {count = by, 1.0};
            }
            List.of(1).forEach(each -> count += each);
            return count++;
        }

        Counter copy() {
            Counter copy = new Counter();
            copy.count = count;
            return copy;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Counter counter && count == counter.count;
        }

        @Override
        public int hashCode() {
            return 1;
        }
    }

    @Entity
    static class Shelf {
        private long id;
        private List<Jar> jars = new ArrayList<>();
        private final List<String> titles = new ArrayList<>();

        @Id
        long getId() {
            return id;
        }

        void setId(long id) {
            this.id = id;
        }

        @ElementCollection
        List<String> getTitles() {
            return titles;
        }

        void setTitles(List<String> given) {
            titles.clear();
            titles.addAll(given);
        }

        @OneToMany(mappedBy = "shelf", cascade = CascadeType.ALL)
        List<Jar> getJars() {
            return jars;
        }

        void setJars(List<Jar> given) {
            jars = given;
            given.forEach(jar -> jar.shelf = this);
        }
    }

    @Entity
    static class Jar {
        @Id
        long id;

        @ManyToOne
        Shelf shelf;
    }

    @RegisterExtension
    static final TestManager db = TestManager.of(Purse.class, Counter.class, Shelf.class, Jar.class);

    @Test
    void aMethodThatChangesAnotherInstanceFindsItLoaded() {
        Purse purse = new Purse();
        purse.heir = new Purse();
        purse.heir.id = 1;
        db.store(purse, purse.heir);

        db.inTransaction(() -> db.em().find(Purse.class, 0L).bequeath());

        assertThat(db.rows("select coins from purse order by id")).containsExactly("0", "20");
    }

    @Test
    void aClassThatKeepsToItselfStaysLazy() {
        db.store(new Counter());

        db.inTransaction(() -> assertThat(db.em().isLoaded(db.em().getReference(Counter.class, 0L)))
                .isFalse());
    }

    @Test
    void aSetterMayReadTheCollectionThatItIsGiven() {
        Shelf shelf = new Shelf();
        shelf.titles.add("a");
        Shelf second = new Shelf();
        second.id = 1;
        second.setJars(List.of(new Jar()));
        db.store(shelf, second);

        db.inTransaction(() -> db.em()
                .createQuery("from Shelf s order by s.id", Shelf.class)
                .getResultList()
                .get(1)
                .getTitles()
                .add("b"));

        assertThat(db.rows("select titles from shelf_titles")).containsExactlyInAnyOrder("a", "b");
    }
}
