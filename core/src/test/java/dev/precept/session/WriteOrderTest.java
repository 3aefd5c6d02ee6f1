package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.EntityManager;
import dev.precept.sql.Platform;
import dev.precept.testing.TestManager;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Rows that refer to each other, and flushes that meet. */
class WriteOrderTest {

    @Entity
    static class Team {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        String name;

        @ManyToOne
        Player captain;

        Team(String name) {
            this.name = name;
        }
    }

    @Entity
    static class Player {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        String name;
        int score;

        @ManyToOne(optional = false)
        Team team;

        @ManyToOne(fetch = FetchType.LAZY)
        Player mentor;

        Player(String name, Team team) {
            this.name = name;
            this.team = team;
        }
    }

    @Entity
    static class Hen {
        @Id
        @GeneratedValue
        Long id;

        @ManyToOne(optional = false)
        Egg egg;
    }

    @Entity
    static class Egg {
        @Id
        @GeneratedValue
        Long id;

        @ManyToOne(optional = false)
        Hen hen;
    }

    @RegisterExtension
    static final TestManager db = TestManager.of(Team.class, Player.class, Hen.class, Egg.class);

    private final EntityManager em = db.em();

    static Stream<List<Integer>> callOrders() {
        return Stream.of(
                List.of(0, 1, 2),
                List.of(0, 2, 1),
                List.of(1, 0, 2),
                List.of(1, 2, 0),
                List.of(2, 0, 1),
                List.of(2, 1, 0));
    }

    @ParameterizedTest
    @MethodSource("callOrders")
    void rowsInCyclesAreStoredAndRemovedInAnyCallOrder(List<Integer> order) {
        Team team = new Team("red");
        Player ann = new Player("ann", team);
        Player bob = new Player("bob", team);
        team.captain = ann;
        ann.mentor = bob;
        bob.mentor = ann;
        List<Object> all = List.of(team, ann, bob);

        db.inTransaction(() -> order.forEach(i -> em.persist(all.get(i))));

        assertThat(
                        db.rows(
                                "select p.name, m.name, c.name from player p join player m on m.id = p.mentor_id join team t on t.id = p.team_id join player c on c.id = t.captain_id order by p.name"))
                .containsExactly("ann bob ann", "bob ann ann");

        db.inTransaction(() -> order.stream()
                .map(all::get)
                .forEach(entity -> em.remove(em.find(entity.getClass(), em.getIdentifier(entity)))));

        assertThat(db.count("player") + db.count("team")).isZero();
    }

    @Test
    void aRowRefersToItself() {
        Player ann = new Player("ann", new Team("red"));
        ann.mentor = ann;

        db.store(ann, ann.team);
        assertThat(db.rows("select name from player where mentor_id = id")).containsExactly("ann");

        db.inTransaction(() -> em.remove(em.find(Player.class, ann.id)));
        assertThat(db.count("player")).isZero();
    }

    @Test
    void aCycleWithoutANullableColumnIsNamedBeforeAnySql() {
        Hen hen = new Hen();
        hen.egg = new Egg();
        hen.egg.hen = hen;

        List<String> statements =
                db.statementsOf(() -> assertThatThrownBy(() -> db.store(new Team("red"), hen, hen.egg))
                        .isInstanceOf(DataIntegrityViolationException.class)
                        .hasMessageContainingAll("Hen.egg", "Egg.hen", "nullable"));

        assertThat(statements).noneMatch(sql -> sql.startsWith("insert"));
    }

    @Test
    void persistSendsNothingAndIdentityInsertsAreOneBatchForEachTable() {
        List<Player> players = IntStream.range(0, 50)
                .mapToObj(i -> new Player("p" + i, new Team("t" + i)))
                .toList();

        db.inTransaction(() -> {
            assertThat(db.statementsOf(() -> players.forEach(player -> {
                        em.persist(player);
                        em.persist(player.team);
                    })))
                    .isEmpty();
            assertThat(db.statementsOf(em::flush)).hasSize(2);
        });

        assertThat(db.rows("select p.id, p.name, t.name from player p join team t on t.id = p.team_id order by p.id"))
                .isEqualTo(players.stream()
                        .map(player -> player.id + " " + player.name + " " + player.team.name)
                        .toList());
    }

    @Test
    void updatesOfDifferentColumnsShareABatchAndLeaveOtherColumnsAlone() {
        Team team = new Team("red");
        Player bob = new Player("bob", team);
        Player ann = db.store(new Player("ann", team), bob, team);

        db.inTransaction(() -> {
            em.find(Player.class, ann.id).name = null;
            em.find(Player.class, bob.id).score = 7;
            db.jdbc().sql("update player set name = 'other', score = 1").update();
            assertThat(db.statementsOf(em::flush)).hasSize(1);
        });

        assertThat(db.rows("select name, score from player order by id")).containsExactly("null 1", "other 7");
    }

    @Test
    void aReferenceToAnEntityThatWasNeverPersistedIsNamed() {
        assertThatThrownBy(() -> db.store(new Player("ann", new Team("red"))))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessage(
                        "Player.team refers to a Team that was never persisted. Persist it first, or add cascade = PERSIST to Player.team.");
    }

    @Test
    void aReferenceToARemovedEntityIsNamed() {
        Team team = new Team("red");
        Player ann = db.store(new Player("ann", team), team);

        assertThatThrownBy(() -> db.inTransaction(() -> em.remove(em.find(Player.class, ann.id).team)))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageStartingWith("Player.team refers to a Team that is removed.");
    }

    @Test
    void flushesThatChangeTheSameRowsInOppositeOrdersDoNotDeadlock() throws Exception {
        assumeTrue(db.supports(Platform.Capability.CONCURRENT_WRITES));
        List<Object> rows = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            Team team = new Team("t");
            rows.addAll(List.of(team, new Player("p", team)));
        }
        db.inTransaction(() -> rows.forEach(em::persist));
        List<Object> reversed = new ArrayList<>(rows);
        Collections.reverse(reversed);
        CyclicBarrier bothChanged = new CyclicBarrier(2);
        ExecutorService threads = Executors.newFixedThreadPool(2);

        try {
            for (int round = 0; round < 10; round++) {
                String up = "up" + round;
                String down = "down" + round;
                Future<?> one = threads.submit(() -> rename(rows, up, bothChanged));
                Future<?> other = threads.submit(() -> rename(reversed, down, bothChanged));
                one.get();
                other.get();
                assertThat(db.rows("select name from player union select name from team"))
                        .singleElement()
                        .isIn(up, down);
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private void rename(List<Object> rows, String name, CyclicBarrier bothChanged) {
        db.inTransaction(() -> {
            for (Object row : rows) {
                if (row instanceof Player player) {
                    Player managed = em.find(Player.class, player.id);
                    managed.name = name;
                    // Different sets of columns must not split the rows into batches that lock in different orders.
                    managed.score += (player.id + name.length()) % 3 == 0 ? 1 : 0;
                } else {
                    em.find(Team.class, ((Team) row).id).name = name;
                }
            }
            assertThatCode(() -> bothChanged.await(30, TimeUnit.SECONDS)).doesNotThrowAnyException();
        });
    }
}
