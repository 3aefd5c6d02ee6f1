package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.session.Ledger.Account;
import dev.precept.session.Ledger.Entry;
import dev.precept.testing.TestManager;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** The identity map, and the states of an entity. */
class EntityManagerTest {

    @RegisterExtension
    static final TestManager db = Ledger.manager();

    private final EntityManager em = db.em();
    private final Account ann = db.store(new Account("ann").book(1));

    @Test
    void oneRowIsOneObjectInATransaction() {
        db.inTransaction(() -> {
            Account found = em.find(Account.class, ann.id);

            assertThat(db.statementsOf(
                            () -> assertThat(em.find(Account.class, ann.id)).isSameAs(found)))
                    .isEmpty();
            assertThat(em.find(Entry.class, ann.entries.get(0).id).account).isSameAs(found);
            assertThat(em.contains(found)).isTrue();
            assertThat(em.contains(ann)).isFalse();
        });
    }

    @Test
    void findAllKeepsTheOrderOfTheIdsAndLeavesOutTheMissing() {
        Account bob = db.store(new Account("bob"));

        assertThat(em.findAll(Account.class, List.of(bob.id, -1L, ann.id, bob.id)))
                .extracting(Account::name)
                .containsExactly("bob", "ann");
    }

    @Test
    void aRemovedEntityIsNotFoundUntilItIsPersistedAgain() {
        db.inTransaction(() -> {
            Account found = em.find(Account.class, ann.id);
            em.remove(found);
            assertThat(em.find(Account.class, ann.id)).isNull();
            assertThat(em.contains(found)).isFalse();

            em.persist(found);
            assertThat(db.statementsOf(em::flush)).isEmpty();
        });

        assertThat(db.count("entry")).isOne();
    }

    @Test
    void detachAndClearDiscardPendingChanges() {
        db.inTransaction(() -> {
            Account first = em.find(Account.class, ann.id);
            first.balance = 1;
            first.entries.get(0).amount = 9;
            em.detach(first);
            em.flush();
            em.find(Account.class, ann.id).balance = 2;
            em.persist(new Account("bob"));
            em.clear();
        });

        assertThat(db.rows("select name, balance, amount from account, entry")).containsExactly("ann 0 1");
    }

    @Test
    void refreshDiscardsChangesAndSeesTheRow() {
        db.inTransaction(() -> {
            Account found = em.find(Account.class, ann.id);
            found.name = "changed";
            found.entries.get(0).amount = 9;
            found.book(2);
            db.jdbc().sql("update account set balance = 3").update();

            em.refresh(found);

            assertThat(found.name + found.balance).isEqualTo("ann3");
            assertThat(found.entries).extracting(entry -> entry.amount).containsExactly(1);
            assertThat(db.statementsOf(em::flush)).isEmpty();
        });
    }

    @Test
    void mergeCopiesToAManagedEntityAndLeavesItsArgumentAlone() {
        Account fresh = new Account("bob").book(2);

        Account merged = db.fromTransaction(() -> em.merge(fresh));

        assertThat(fresh.id).isNull();
        assertThat(merged.entries.get(0).account).isSameAs(merged);
        assertThat(em.find(Account.class, merged.id).entries)
                .extracting(entry -> entry.amount)
                .containsExactly(2);
    }

    @Test
    void mergeLeavesUnloadedCollectionsAsTheyAre() {
        Account detached = em.find(Account.class, ann.id);
        detached.balance = 4;

        db.inTransaction(() -> em.merge(detached));

        assertThat(db.rows("select balance, amount from account, entry")).containsExactly("4 1");
    }

    @Test
    void aDetachedEntityCanBeReferredToButNotPersistedOrRemoved() {
        db.store(new Entry(ann, 2));

        assertThat(em.find(Account.class, ann.id).entries).hasSize(2);
        assertThatThrownBy(() -> db.store(ann))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("Use merge");
        assertThatThrownBy(() -> db.inTransaction(() -> em.remove(ann)))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("detached");
    }

    @Test
    void badArgumentsAreNamed() {
        assertThatThrownBy(() -> em.find(String.class, 1L)).hasMessageStartingWith("java.lang.String is not an entity");
        assertThatThrownBy(() -> em.find(Account.class, "1"))
                .hasMessage("The id of Account is a java.lang.Long, but a java.lang.String was given.");
        assertThatThrownBy(() -> em.find(Account.class, null))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("must not be null");
        assertThatThrownBy(() -> em.persist(null))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("must not be null");
    }
}
