package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Getting an identity id happens in the middle of the application's work, and must not act on what is half done. */
class InsertForIdsTest {

    @Entity
    static class Team {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Column(nullable = false)
        String name = "team";

        @OneToMany(mappedBy = "team")
        List<Player> players = new ArrayList<>();

        @ManyToMany
        Set<Player> fans = new HashSet<>();

        @ManyToOne
        Player captain;

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "team_id", nullable = false)
        List<Shirt> shirts = new ArrayList<>();
    }

    @Entity
    static class Player {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Column(unique = true)
        String name;

        @ManyToOne
        Team team;
    }

    @Entity
    static class Shirt {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;
    }

    @RegisterExtension
    static final TestManager db = TestManager.of(Team.class, Player.class, Shirt.class);

    private final EntityManager em = db.em();

    private <T> T save(T entity) {
        em.persist(entity);
        em.flushForIds();
        return entity;
    }

    private static Player player(String name) {
        Player player = new Player();
        player.name = name;
        return player;
    }

    @Test
    void aParentIsSavedBeforeTheEntitiesThatItHoldsAlready() {
        Team team = new Team();
        Player player = player("ann");
        player.team = team;
        team.players.add(player);
        team.fans.add(player);
        team.captain = player;

        db.inTransaction(() -> {
            assertThat(save(team).id).isNotNull();
            assertThat(save(player).id).isNotNull();
        });

        assertThat(db.rows("select t.captain_id, f.fans_id, p.team_id from team t, team_fans f, player p"))
                .containsExactly(player.id + " " + player.id + " " + team.id);
    }

    @Test
    void whatIsNeverPersistedIsStillNamedAtTheCommit() {
        List<Consumer<Team>> ways = List.of(
                team -> team.players.add(player("a")),
                team -> team.fans.add(player("a")),
                team -> team.captain = player("a"));
        for (Consumer<Team> way : ways) {
            Team team = new Team();
            way.accept(team);

            assertThatThrownBy(() -> db.inTransaction(() -> save(team))).hasMessageContaining("never persisted");
        }
    }

    @Test
    void anEntityThatIsHalfEditedIsLeftAlone() {
        long id = db.store(new Team()).id;

        db.inTransaction(() -> {
            Team edited = em.find(Team.class, id);
            edited.name = null;
            assertThat(db.statementsOf(() -> save(new Team())))
                    .singleElement()
                    .asString()
                    .startsWith("insert");
            edited.name = "done";
        });

        assertThat(db.rows("select name from team order by id")).containsExactly("done", "team");
    }

    @Test
    void aUniqueValueIsFreedFirst() {
        long id = db.store(player("ann")).id;

        db.inTransaction(() -> {
            em.find(Player.class, id).name = "bob";
            save(player("ann"));
        });

        assertThat(db.rows("select name from player order by id")).containsExactly("bob", "ann");
    }

    @Test
    void aRequiredColumnComesFromTheCollectionOfAStoredOwner() {
        long id = db.store(new Team()).id;

        db.inTransaction(() -> {
            Shirt shirt = new Shirt();
            em.find(Team.class, id).shirts.add(shirt);
            save(shirt);
        });

        assertThat(db.rows("select team_id from shirt")).containsExactly("" + id);
    }
}
