package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import jakarta.persistence.UniqueConstraint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.transaction.TransactionDefinition;

/** One flush frees a unique value and takes it again. */
class UniqueValueTest {

    @Entity
    static class Account {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Column(unique = true, nullable = false)
        String login;

        @Column(unique = true)
        String nickname;

        String email;

        @OneToOne(cascade = CascadeType.ALL, orphanRemoval = true)
        Badge badge;

        @OneToMany(mappedBy = "account", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Phone> phones = new ArrayList<>();

        @ElementCollection
        @OrderColumn
        @CollectionTable(uniqueConstraints = @UniqueConstraint(columnNames = "alias"))
        @Column(name = "alias")
        List<String> aliases = new ArrayList<>();

        Account(String login) {
            this.login = login;
        }

        Account withPhones(String... kinds) {
            Arrays.stream(kinds).forEach(kind -> phones.add(new Phone(this, kind)));
            return this;
        }
    }

    @Entity
    @Table(uniqueConstraints = @UniqueConstraint(columnNames = {"account_id", "kind"}))
    static class Phone {
        @Id
        @GeneratedValue
        Long id;

        @ManyToOne(optional = false)
        Account account;

        String kind;

        Phone(Account account, String kind) {
            this.account = account;
            this.kind = kind;
        }
    }

    @Entity
    static class Badge {
        @Id
        String code;

        @Column(unique = true)
        String label;

        Badge(String code, String label) {
            this.code = code;
            this.label = label;
        }
    }

    @RegisterExtension
    static final TestManager db = TestManager.of(Account.class, Phone.class, Badge.class);

    private final EntityManager em = db.em();

    @BeforeAll
    static void addAKeyThatTheMappingDoesNotKnow() {
        db.jdbc().sql("create unique index by_hand on account (email)").update();
    }

    private Account find(Account account) {
        return em.find(Account.class, account.id);
    }

    @Test
    void aNewRowTakesTheValueOfARemovedOneInEitherCallOrder() {
        Account first = db.store(new Account("ann"));
        Account second = new Account("ann");
        Account third = new Account("ann");

        db.inTransaction(() -> {
            em.remove(find(first));
            em.persist(second);
        });
        db.inTransaction(() -> {
            em.persist(third);
            em.remove(find(second));
        });

        assertThat(db.rows("select id, login from account")).containsExactly(third.id + " ann");
    }

    @Test
    void aNewRowTakesTheValueThatAnUpdateFrees() {
        Account first = db.store(new Account("ann"));

        db.inTransaction(() -> {
            em.persist(new Account("ann"));
            find(first).login = "old";
        });

        assertThat(db.rows("select login from account order by id")).containsExactly("old", "ann");
    }

    @Test
    void anUpdateTakesTheValueOfARemovedRow() {
        Account bob = new Account("bob");
        Account ann = db.store(new Account("ann"), bob);

        db.inTransaction(() -> {
            find(ann).login = "bob";
            em.remove(find(bob));
        });

        assertThat(db.rows("select id, login from account")).containsExactly(ann.id + " bob");
    }

    @Test
    void aChainOfUpdatesRunsFromItsFreeEnd() {
        List<Account> accounts = IntStream.range(0, 5)
                .mapToObj(i -> db.store(new Account("n" + i)))
                .toList();

        db.inTransaction(() -> IntStream.range(0, 5).forEach(i -> find(accounts.get(i)).login = "n" + (i + 1)));

        assertThat(db.rows("select login from account order by id")).containsExactly("n1", "n2", "n3", "n4", "n5");
    }

    @Test
    void twoRowsSwapANullableValue() {
        Account ann = new Account("ann");
        Account bob = new Account("bob");
        ann.nickname = "a";
        bob.nickname = "b";
        db.store(ann, bob);

        db.inTransaction(() -> {
            find(ann).nickname = "b";
            find(bob).nickname = "a";
        });

        assertThat(db.rows("select login, nickname from account order by id")).containsExactly("ann b", "bob a");
    }

    @Test
    void aSwapThatNoOrderCanStoreIsNamedBeforeAnySql() {
        Account bob = new Account("bob");
        Account ann = db.store(new Account("ann"), bob);

        db.transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(status -> {
            find(ann).login = "bob";
            find(bob).login = "ann";
            assertThat(db.statementsOf(() -> assertThatThrownBy(em::flush)
                            .isInstanceOf(DataIntegrityViolationException.class)
                            .hasMessageContaining("the unique key account[login]")))
                    .isEmpty();
            status.setRollbackOnly();
        });
    }

    @Test
    void aCollectionIsClearedAndRefilledWithTheSameValues() {
        Account ann = db.store(new Account("ann").withPhones("home", "work"));

        db.inTransaction(() -> {
            find(ann).phones.clear();
            find(ann).withPhones("work", "home", "car");
        });

        assertThat(db.rows("select kind from phone order by id")).containsExactly("work", "home", "car");
    }

    @Test
    void uniqueElementsChangePlacesAndOwners() {
        Account ann = new Account("ann");
        Account bob = new Account("bob");
        ann.aliases.addAll(List.of("x", "y", "z"));
        db.store(bob, ann);

        db.inTransaction(() -> {
            Collections.reverse(find(ann).aliases);
            find(bob).aliases.add(find(ann).aliases.remove(1));
        });

        assertThat(find(ann).aliases).containsExactly("z", "x");
        assertThat(find(bob).aliases).containsExactly("y");
    }

    @Test
    void aOneToOneIsReplacedByOneWithTheSameUniqueValue() {
        Account ann = new Account("ann");
        ann.badge = new Badge("first", "gold");
        db.store(ann);

        db.inTransaction(() -> find(ann).badge = new Badge("second", "gold"));

        assertThat(db.rows("select code, label from badge")).containsExactly("second gold");
        assertThat(db.rows("select badge_code from account")).containsExactly("second");
    }

    @Test
    void twoOwnersSwapTheirOneToOnes() {
        Account ann = new Account("ann");
        Account bob = new Account("bob");
        ann.badge = new Badge("a", "gold");
        bob.badge = new Badge("b", "tin");
        db.store(ann, bob);

        db.inTransaction(() -> {
            Badge gold = find(ann).badge;
            find(ann).badge = find(bob).badge;
            find(bob).badge = gold;
        });

        assertThat(db.rows("select login, badge_code from account order by id")).containsExactly("ann b", "bob a");
    }

    @Test
    void anAssignedIdIsFreedAndTakenAgainWhileARowRefersToIt() {
        Account ann = new Account("ann");
        ann.badge = new Badge("a", "gold");
        db.store(ann);

        db.inTransaction(() -> {
            em.remove(find(ann).badge);
            find(ann).badge = new Badge("a", "tin");
        });

        assertThat(find(ann).badge.label).isEqualTo("tin");
    }

    @Test
    void anOrphansAssignedIdIsTakenByItsReplacement() {
        Account ann = new Account("ann");
        ann.badge = new Badge("a", "gold");
        db.store(ann);

        db.inTransaction(() -> find(ann).badge = new Badge("a", "tin"));

        assertThat(find(ann).badge.label).isEqualTo("tin");
    }

    @Test
    void aKeyThatOnlyTheDatabaseKnowsCountsToo() {
        Account ann = new Account("ann");
        ann.email = "desk@example.org";
        db.store(ann);
        Account bob = new Account("bob");
        bob.email = ann.email;

        db.inTransaction(() -> {
            em.persist(bob);
            em.remove(find(ann));
        });

        assertThat(db.rows("select login from account")).containsExactly("bob");
    }
}
