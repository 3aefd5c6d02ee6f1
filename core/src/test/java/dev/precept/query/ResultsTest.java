package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.precept.Query;
import dev.precept.query.Harbour.Line;
import dev.precept.query.Harbour.Person;
import dev.precept.query.Harbour.Port;
import dev.precept.query.Harbour.Ship;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.dao.IncorrectResultSizeDataAccessException;
import org.springframework.dao.TypeMismatchDataAccessException;

class ResultsTest extends OnHarbour {

    record Posting(Ship ship, Person person) {}

    @Test
    void givesTheEntitiesThatTheUnitOfWorkHas() {
        rolledBack(() -> {
            Ship known = em.find(Ship.class, 1L);

            assertThat(em.createQuery("select p.ship from Person p where p.id < 3", Ship.class)
                            .getResultList())
                    .singleElement()
                    .isSameAs(known);
        });
    }

    @Test
    void givesTuplesInsteadOfFetchingWhenTheClassAsksForThem() {
        String query = "select s, p from Ship s join s.crew p where s.id = 1 order by p.id";

        assertThat(text(query)).isEqualTo("Aurora");
        assertThat(Harbour.text(em.createQuery(query, Object[].class).getResultList()))
                .isEqualTo("Aurora Ann, Aurora Bo");
        assertThat(em.createQuery(query, Posting.class).getResultList())
                .extracting(posting -> posting.person().name)
                .containsExactly("Ann", "Bo");
    }

    @Test
    void fillsARecordByNameOrElseByPosition() {
        assertThat(em.createQuery("select s.tons, s.name from Ship s where s.id = 3", Line.class)
                        .getSingleResult())
                .isEqualTo(new Line("Calypso", 80));
        assertThat(em.createQuery("select s.code, s.id from Ship s where s.id = 3", Line.class)
                        .getSingleResult())
                .isEqualTo(new Line("100", 3));
        assertThat(em.createQuery("select new Line(s.name, s.tons) from Ship s where s.id = 3", Line.class)
                        .getSingleResult())
                .isEqualTo(new Line("Calypso", 80));
    }

    @Test
    void namesTheItemsOfARow() {
        ResultRow row = em.createQuery(
                        "select s.name, s.home.name, s.tons as weight, 1 + 1 from Ship s where s.id = 3",
                        ResultRow.class)
                .getSingleResult();

        assertThat(row.names()).containsExactly("name", "s_home_name", "weight", "4");
        assertThat(row.get("WEIGHT", Long.class)).isEqualTo(80L);
        assertThat(row.get(1)).isEqualTo("Cork");
        assertThatThrownBy(() -> row.get("wieght")).hasMessageContaining("Did you mean \"weight\"?");
    }

    @Test
    void convertsANumberOnlyWithoutLoss() {
        assertThat(em.createQuery("select count(s) from Ship s", int.class).getSingleResult())
                .isEqualTo(4);
        assertThatThrownBy(() -> em.createQuery("select s.price from Ship s where s.id = 1", Integer.class)
                        .getSingleResult())
                .isInstanceOf(TypeMismatchDataAccessException.class)
                .hasMessageContainingAll("price", "Integer");
    }

    @Test
    void refusesAResultClassThatCannotFitWhenTheQueryIsCreated() {
        assertThatThrownBy(() -> em.createQuery("select s.name from Ship s", Long.class))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("(String)", "Long");
        assertThatThrownBy(() -> em.createQuery("select s from Ship s", Port.class))
                .isInstanceOf(QueryException.class);
        assertThatThrownBy(() -> em.createQuery("select s.name from Ship s", Line.class))
                .hasMessageContaining("no constructor");
    }

    @Test
    void neverCallsAnEntitysConstructorForAResult() {
        assertThatThrownBy(() -> em.createQuery("select s.name, s.tons from Ship s", Ship.class))
                .isInstanceOf(QueryException.class);
    }

    @Test
    void tellsNoResultFromTooMany() {
        Query<Ship> query = em.createQuery("from Ship s where s.tons = :tons", Ship.class);

        assertThatThrownBy(() -> query.setParameter("tons", 1).getSingleResult())
                .isExactlyInstanceOf(EmptyResultDataAccessException.class);
        assertThat(query.getSingleResultOrNull()).isNull();
        assertThatThrownBy(() -> query.setParameter("tons", 500).getSingleResult())
                .isExactlyInstanceOf(IncorrectResultSizeDataAccessException.class);
        assertThatThrownBy(query::getSingleResultOrNull)
                .isExactlyInstanceOf(IncorrectResultSizeDataAccessException.class);
        assertThat(em.createQuery("select s.price from Ship s where s.id = 3").getSingleResult())
                .isNull();
    }

    @Test
    void leavesNoCollectionHalfReadWhenThereAreTooManyResults() {
        rolledBack(() -> {
            assertThatThrownBy(() -> em.createQuery("from Ship s join fetch s.crew order by s.id")
                            .getSingleResult())
                    .isInstanceOf(IncorrectResultSizeDataAccessException.class);

            assertThat(em.find(Ship.class, 2L).crew).hasSize(2);
        });
    }

    @Test
    void nestsMapsThatAreNotManaged() {
        rolledBack(() -> {
            Map<String, Object> port = em.createQuery("""
                    select p, partial s.{name}, partial f.{name} from Port p join p.ships s left join s.flags f index by f.name
                    where p.id = 1""").asNestedMaps().getSingleResult();

            assertThat(port)
                    .hasToString("{id=1, name=Bergen, country=NO, position={north=60, east=5}, motto=Rain, ships=["
                            + "{id=2, name=Boreas, version=0, flags={red={id=1, name=red}}}, "
                            + "{id=1, name=Aurora, version=0, flags={red={id=1, name=red}, blue={id=2, name=blue}}}]}");
            assertThat(MANAGER.statementsOf(() -> em.find(Port.class, 1L))).hasSize(1);
        });
    }

    @Test
    void nestsFetchedValuesAndSingleEntitiesBesideScalars() {
        Map<String, Object> row = em.createQuery(
                        "select partial s.{name}, s.tons * 2 as twice from Ship s where s.id = 2")
                .fetch("berth", "stops", "stores")
                .asNestedMaps()
                .getSingleResult();

        assertThat(row)
                .hasToString(
                        "{s={id=2, name=Boreas, version=0, berth={id={dock=A, slot=2}, depth=12}, stops=[Cork], stores={}}, twice=2400}");
    }

    @Test
    void flattensRowsWithTheVariableBeforeEachField() {
        List<Map<String, Object>> rows = em.createQuery(
                        "select p, u, s.name from Port p join p.ships s join s.crew u where s.id = 1 order by u.id")
                .asFlatRows()
                .getResultList();

        assertThat(rows).hasSize(2);
        assertThat(rows.get(0))
                .contains(
                        entry("p_name", "Bergen"),
                        entry("p_position_north", 60),
                        entry("u_name", "Ann"),
                        entry("u_stripes", 4),
                        entry("u_knots", null),
                        entry("name", "Aurora"));
        assertThat(rows.get(1).keySet()).isEqualTo(rows.get(0).keySet());
    }

    @Test
    void handsCompleteEntitiesToAHydrator() {
        Query<String> query = em.createQuery(
                        "select s, size(s.flags) as flags from Ship s join fetch s.crew order by s.id")
                .hydrate(row -> row.get("s", Ship.class).crew + "/" + row.get("flags"));

        assertThat(query.getResultList()).containsExactly("[Ann, Bo]/2", "[cy, Ed]/1");
    }

    @Test
    void keysResultsAsIndexBySays() {
        assertThat(em.createQuery("select s.name from Ship s index by s.code order by s.id desc")
                        .setMaxResults(2)
                        .getResultMap())
                .containsExactly(entry("7", "Delta_50%"), entry("100", "Calypso"));
        assertThatThrownBy(() -> em.createQuery("from Ship s index by s.tons").getResultMap())
                .hasMessageContaining("same key");
        assertThatThrownBy(() -> em.createQuery("from Ship s").getResultMap()).hasMessageContaining("no INDEX BY");
    }

    @Test
    void loadsTheRestOfPartialEntitiesLaterAndTogether() {
        rolledBack(() -> {
            Query<Ship> query = em.createQuery("select partial s.{id, name} from Ship s order by s.id", Ship.class);
            List<Ship> ships = query.getResultList();

            assertThat(query.getSql()).doesNotContain("tons");
            assertThat(MANAGER.statementsOf(() -> ships.forEach(Ship::name))).isEmpty();
            assertThat(MANAGER.statementsOf(
                            () -> assertThat(ships).extracting(Ship::tons).containsExactly(500, 1200, 80, 500)))
                    .hasSize(1);
            assertThat(MANAGER.statementsOf(em::flush)).isEmpty();
        });
    }

    @Test
    void looksForNoChangesInWhatAReadOnlyQueryLoaded() {
        rolledBack(() -> {
            em.createQuery("from Ship where id = 2", Ship.class)
                    .setReadOnly(true)
                    .getSingleResult()
                    .tons = 1;
            em.createNamedQuery("Ship.readOnly", Ship.class).getSingleResult().tons = 1;

            assertThat(MANAGER.statementsOf(em::flush)).isEmpty();
        });
    }

    @Test
    void seesThePendingChangesThatAffectItAndFlushesNoOthers() {
        rolledBack(() -> {
            em.find(Ship.class, 3L).tons = 9000;

            assertThat(MANAGER.statementsOf(() -> text("from Paper"))).hasSize(1);
            assertThat(text("select p.name from Port p where exists (from p.ships s where s.tons > 5000)"))
                    .isEqualTo("Cork");
            em.remove(em.find(Harbour.Permit.class, 2L));
            assertThat(text("from Paper")).isEqualTo("bill");
        });
    }

    @Test
    void seesPendingChangesToCollectionsSecondaryTablesAndSubclasses() {
        rolledBack(() -> {
            Ship calypso = em.find(Ship.class, 3L);

            calypso.stops.add("Riga");
            assertThat(text("from Ship s where 'Riga' member of s.stops")).isEqualTo("Calypso");
            calypso.flags.add(em.find(Harbour.Flag.class, 3L));
            assertThat(text("select size(s.flags) from Ship s where s.id = 3")).isEqualTo("1");
            em.find(Port.class, 2L).motto = "Safe";
            assertThat(text("from Ship s where s.home.motto = 'Safe'")).isEqualTo("Calypso");
            em.persist(Harbour.named(new Harbour.Tank(), 9, "gas"));
            assertThat(em.createQuery("from Cargo").getResultCount()).isEqualTo(4);
            em.find(Person.class, 4L).ship = calypso;
            try (Stream<Object> manned =
                    em.createQuery("from Ship s where s.crew is not empty").getResultStream()) {
                assertThat(manned).contains(calypso);
            }
        });
    }

    @Test
    void runsNamedQueries() {
        assertThat(Harbour.text(em.createNamedQuery("Ship.heavier", Ship.class)
                        .setParameter("tons", 500)
                        .getResultList()))
                .isEqualTo("Boreas");
        assertThat(em.createNamedQuery("Ship.lines").getResultList()).startsWith(new Line("Aurora", 500));
        assertThat(em.createNamedQuery("ports").getResultList()).containsExactly("Bergen", "Cork", "Dakar");
        assertThat(em.hasNamedQuery("Ship.heavy")).isFalse();
        assertThatThrownBy(() -> em.createNamedQuery("Ship.heavy"))
                .hasMessageContaining("Did you mean \"Ship.heavier\"?");
    }
}
