package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.EntityManager;
import dev.precept.testing.TestManager;
import jakarta.persistence.Access;
import jakarta.persistence.AccessType;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Transient;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Cascades run off a queue, and a flush does not go back over what it has done. */
class LongChainTest {

    private static final int LENGTH = 100_000;

    @Entity
    static class Link {
        static long reads;

        @Id
        long id;

        int weight;

        @Transient
        Link next;

        @Access(AccessType.PROPERTY)
        @ManyToOne(cascade = CascadeType.ALL, fetch = FetchType.LAZY)
        Link getNext() {
            reads++;
            return next;
        }

        void setNext(Link next) {
            this.next = next;
        }

        @Override
        public boolean equals(Object other) {
            throw new AssertionError("The engine called equals.");
        }

        @Override
        public int hashCode() {
            throw new AssertionError("The engine called hashCode.");
        }
    }

    @RegisterExtension
    static final TestManager db =
            TestManager.of(Link.class).with(builder -> builder.metadataListener(entity -> entity.addIndex("next")));

    private final EntityManager em = db.em();

    private static Link chain(int length) {
        Link head = null;
        for (int i = 1; i <= length; i++) {
            Link link = new Link();
            link.id = i;
            link.next = head;
            head = link;
        }
        return head;
    }

    /** Counts the engine's looks at the links, which stand in for its time. */
    private long readsForEveryCascade(int length) {
        Link.reads = 0;
        List<String> statements = db.statementsOf(() -> db.inTransaction(() -> {
            Link original = chain(length);
            em.persist(original);
            em.flush();
            assertThat(db.count("link")).isEqualTo(length);
            em.detach(original);
            assertThat(em.contains(original.next)).isFalse();
            original.weight = 1;
            Link merged = em.merge(original);
            em.refresh(merged);
            assertThat(merged.weight).isZero();
            em.remove(merged);
        }));
        assertThat(db.count("link")).isZero();
        assertThat(statements).hasSizeLessThan(10 + length / 300);
        return Link.reads;
    }

    @Test
    void everyCascadeRunsAlongAHundredThousandEntitiesInLinearWork() {
        long small = readsForEveryCascade(LENGTH / 100);

        assertThat(readsForEveryCascade(LENGTH)).isLessThan(small * 110);
    }
}
