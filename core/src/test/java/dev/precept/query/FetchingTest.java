package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.Query;
import dev.precept.query.Harbour.Port;
import dev.precept.query.Harbour.Ship;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FetchingTest extends OnHarbour {

    /** What a query has loaded, which must need no further statement. */
    private <T> String loaded(Query<T> query, int statements, Function<T, Object> part) {
        List<T> results = new ArrayList<>();
        assertThat(MANAGER.statementsOf(() -> results.addAll(query.getResultList())))
                .hasSize(statements);
        StringJoiner text = new StringJoiner("; ");
        assertThat(MANAGER.statementsOf(() -> results.forEach(result -> text.add(result + " " + part.apply(result)))))
                .isEmpty();
        return text.toString();
    }

    private Query<Ship> ships(String query) {
        return em.createQuery(query, Ship.class);
    }

    @Test
    void readsOneCollectionAndAnySingleEntitiesInOneStatement() {
        assertThat(loaded(
                        ships("from Ship s left join fetch s.home left join fetch s.crew order by s.id"),
                        1,
                        ship -> ship.home + " " + ship.crew))
                .isEqualTo("Aurora Bergen [Ann, Bo]; Boreas Bergen [cy, Ed]; Calypso Cork []; Delta_50% null []");
    }

    @Test
    void readsCollectionsSideBySideWithoutAProduct() {
        Query<Ship> query = ships(
                "from Ship s join fetch s.crew join fetch s.flags join fetch s.stops left join fetch s.stores order by s.id");

        assertThat(loaded(
                        query,
                        4,
                        ship -> ship.crew + " " + ship.flags + " " + ship.stops + " " + new TreeMap<>(ship.stores)))
                .isEqualTo(
                        "Aurora [Ann, Bo] [red, blue] [Oslo, Cork, Oslo] {rum=1, tea=3}; Boreas [cy, Ed] [red] [Cork] {}");
        assertThat(MANAGER.rows(query.getSql().split(";\n", -1)[0])).hasSize(4);
    }

    @Test
    void readsNestedCollectionsInTheirMappedOrder() {
        Query<Port> query = em.createQuery(
                "select p, s, c from Port p left join p.ships s left join s.crew c order by p.id", Port.class);

        assertThat(loaded(
                        query,
                        2,
                        port -> port.ships.stream()
                                .map(ship -> ship + "" + ship.crew)
                                .toList()))
                .isEqualTo("Bergen [Boreas[cy, Ed], Aurora[Ann, Bo]]; Cork [Calypso[]]; Dakar []");
    }

    @Test
    void readsACollectionBehindASingleEntityOnce() {
        assertThat(loaded(
                        ships("from Ship s join fetch s.home h join fetch h.ships order by s.id"),
                        2,
                        ship -> ship.home.ships))
                .isEqualTo("Aurora [Boreas, Aurora]; Boreas [Boreas, Aurora]; Calypso [Calypso]");
    }

    @Test
    void repeatsNoElementWhereAnotherJoinMultipliesTheRows() {
        Query<Ship> query = ships("select s from Ship s join fetch s.stops join s.crew c where c.id < 4 order by s.id");

        assertThat(loaded(query, 2, ship -> ship.stops)).isEqualTo("Aurora [Oslo, Cork, Oslo]; Boreas [Cork]");
    }

    @Test
    void holdsWhatMatchedInEachOfTwoCollectionsUnderConditions() {
        Query<Ship> query = ships(
                "from Ship s join fetch s.crew c join fetch s.flags f where c.id <> 3 and (f.name = 'red' or c.id = 2) order by s.id");

        assertThat(loaded(query, 3, ship -> ship.crew + " " + ship.flags))
                .isEqualTo("Aurora [Ann, Bo] [red, blue]; Boreas [Ed] [red]");
    }

    @Test
    void countsRootsUnderALimitThatRunsInSql() {
        Query<Ship> query = ships("from Ship s join fetch s.flags order by s.id")
                .setFirstResult(1)
                .setMaxResults(2);

        assertThat(loaded(query, 2, ship -> ship.flags)).isEqualTo("Boreas [red]; Delta_50% [blue]");
        assertThat(query.getSql()).contains("limit ? offset ?");
        assertThat(query.getResultCount()).isEqualTo(3);
        assertThat(loaded(ships("from Ship s join fetch s.crew order by s.id limit 1"), 2, ship -> ship.crew))
                .isEqualTo("Aurora [Ann, Bo]");
    }

    @Test
    void pagesRootsInTheOrderOfTheirFirstElements() {
        Query<Ship> query = ships("select s, c from Ship s join s.crew c order by c.id desc")
                .setMaxResults(1);

        assertThat(loaded(query, 2, ship -> ship.crew)).isEqualTo("Boreas [Ed, cy]");
        assertThat(loaded(query.setFirstResult(1), 2, ship -> ship.crew)).isEqualTo("Aurora [Bo, Ann]");
    }

    @Test
    void keepsTheStoredOrderOfAListWhateverTheQuerySortsBy() {
        assertThat(loaded(ships("from Ship s join fetch s.stops x where s.id = 1 order by x"), 1, ship -> ship.stops))
                .isEqualTo("Aurora [Oslo, Cork, Oslo]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "from Ship s join fetch s.flags f where s.id = 1 and f.name = 'red'",
                "from Ship s join fetch s.flags f with f.name = 'red' where s.id = 1",
                "select s, f, length(f.name) as hidden n from Ship s join s.flags f where s.id = 1 and n = 3",
                "select s, f, length(f.name) as hidden n from Ship s join s.flags f where s.id = 1 having n = 3",
                "from Ship s join fetch s.flags f where s.id = 1 having f.name = 'red'",
                "select s from Ship s join fetch s.flags f join Port p on p.id = f.id and p.name = 'Bergen' where s.id = 1",
                "select s from Ship s join fetch s.flags f left join Port p on p.id = f.id where s.id = 1 and p.name = 'Bergen'",
                "from Ship s join fetch s.flags f where s.id = 1 and f.id = 1 order by s.id limit 5"
            })
    void neverDeletesTheRowsThatAConditionLeftOut(String query) {
        rolledBack(() -> {
            Ship ship = ships(query).getSingleResult();
            assertThat(ship.flags).hasToString("[red]");

            ship.flags.clear();
            ship.flags.add(em.find(Harbour.Flag.class, 3L));

            assertThat(text("select f.name from Ship s join s.flags f where s.id = 1 order by f.id"))
                    .isEqualTo("blue, green");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"and f.name = 'red'", "and n = 3", "having n = 3", "having f.name = 'red'"})
    void completesWhatAConditionLeftOutAtTheNextFetch(String condition) {
        rolledBack(() -> {
            Ship ship = ships("select s, f, length(f.name) as hidden n from Ship s join s.flags f where s.id = 1 "
                            + condition)
                    .getSingleResult();
            assertThat(ship.flags).hasToString("[red]");

            ships("from Ship s join fetch s.flags").getResultList();

            assertThat(ship.flags).hasToString("[red, blue]");
        });
    }

    @Test
    void fetchesPathsAndGraphsWithoutDroppingRows() {
        assertThat(loaded(
                        ships("from Ship s where s.id in (1, 4) order by s.id").fetchGraph("Ship.manned"),
                        1,
                        ship -> ship.home + " "
                                + ship.crew.stream()
                                        .map(person -> person.licence)
                                        .toList()))
                .isEqualTo("Aurora Bergen [L1, null]; Delta_50% null []");
        assertThat(loaded(
                        ships("from Ship s where s.id = 3").fetch("home.ships.flags"),
                        3,
                        ship -> ship.home.ships.get(0).flags))
                .isEqualTo("Calypso []");
    }

    @Test
    void fetchesAPathWholeBesideAJoinThatFilters() {
        assertThat(loaded(
                        ships("select s from Ship s join s.flags f where f.name = 'blue' order by s.id")
                                .fetch("flags"),
                        2,
                        ship -> ship.flags))
                .isEqualTo("Aurora [red, blue]; Delta_50% [blue]");
    }

    @Test
    void fetchesForGroupsAndSetOperations() {
        assertThat(loaded(
                        ships("select s from Ship s join s.crew c group by s having count(c) > 1 order by s.id")
                                .fetch("home", "flags"),
                        2,
                        ship -> ship.home + " " + ship.flags))
                .isEqualTo("Aurora Bergen [red, blue]; Boreas Bergen [red]");
        assertThat(loaded(
                        ships(
                                        "select s from Ship s where s.id = 2 union select s from Ship s where s.id = 4 order by s.id")
                                .fetch("flags"),
                        2,
                        ship -> ship.flags))
                .isEqualTo("Boreas [red]; Delta_50% [blue]");
    }

    @Test
    void fetchesInAStream() {
        try (Stream<Ship> stream = ships("from Ship s join fetch s.crew join fetch s.flags order by s.id")
                .getResultStream()) {
            assertThat(stream)
                    .allMatch(ship -> em.isLoaded(ship.crew) && em.isLoaded(ship.flags))
                    .extracting(ship -> ship.crew + " " + ship.flags)
                    .containsExactly("[Ann, Bo] [red, blue]", "[cy, Ed] [red]");
        }
    }

    @Test
    void refusesAFetchThatHasNothingToFill() {
        assertThatThrownBy(() -> ships("from Ship").fetch("crews").getSql())
                .hasMessageContaining("Did you mean \"crew\"?");
        assertThatThrownBy(() -> em.createQuery("select s.name from Ship s")
                        .fetch("crew")
                        .getSql())
                .hasMessageContaining("selects no entity");
        assertThatThrownBy(() -> em.createQuery("from Port").fetchGraph("Ship.manned"))
                .hasMessageContaining("is for Ship");
    }
}
