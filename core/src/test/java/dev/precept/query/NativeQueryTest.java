package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.Query;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.TablePrefixNamingStrategy;
import dev.precept.query.Harbour.Line;
import dev.precept.query.Harbour.Ship;
import dev.precept.testing.TestManager;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NativeQueryTest extends OnHarbour {

    @Test
    void makesManagedEntitiesFromWholeRows() {
        rolledBack(() -> {
            List<Ship> ships = new ArrayList<>();

            assertThat(MANAGER.statementsOf(() -> ships.add(em.createNamedQuery("Ship.byCode", Ship.class)
                            .setParameter(1, "9")
                            .getSingleResult())))
                    .hasSize(1);
            assertThat(ships.get(0)).isSameAs(em.find(Ship.class, 2L));
            assertThat(ships.get(0).fee).isEqualTo(new Harbour.Money(250));
        });
    }

    @Test
    void loadsWhatTheRowsLackInOneMoreStatement() {
        List<Harbour.Cargo> cargo = new ArrayList<>();

        assertThat(MANAGER.statementsOf(() -> cargo.addAll(
                        em.createNativeQuery("select id from {Cargo} order by id desc", Harbour.Cargo.class)
                                .getResultList())))
                .hasSize(2);
        assertThat(cargo)
                .extracting(Object::getClass)
                .isEqualTo(List.of(Harbour.Crate.class, Harbour.Tank.class, Harbour.Crate.class));
        assertThat(((Harbour.Tank) cargo.get(1)).litres).isEqualTo(100);
        assertThat(em.createNativeQuery("select * from {Person} where id = 2", Harbour.Person.class)
                        .getSingleResult())
                .isInstanceOf(Harbour.Sailor.class);
    }

    @Test
    void givesScalarsRowsAndRecords() {
        assertThat(em.createNativeQuery("select count(*) from {Ship};", Integer.class)
                        .getSingleResult())
                .isEqualTo(4);
        assertThat(em.createNativeQuery("select tons, name from {Ship} where id = 3", Line.class)
                        .getSingleResult())
                .isEqualTo(new Line("Calypso", 80));
        assertThat(em.createNativeQuery("select kind from {Ship} where id = 3", String.class)
                        .getSingleResult())
                .isEqualTo("FERRY");
        assertThat(em.createNativeQuery("select fee from {Ship} where id = 1", Harbour.Money.class)
                        .getSingleResult())
                .isEqualTo(new Harbour.Money(100));
        assertThat(em.createNativeQuery("select launched, docked from {Ship} where id = 1")
                        .asFlatRows()
                        .getSingleResult())
                .isEqualTo(Map.of(
                        "launched",
                        LocalDate.parse("2001-01-31"),
                        "docked",
                        LocalDateTime.parse("2024-03-10T14:30:15")));
    }

    @Test
    void followsAResultMapping() {
        Object[] row = (Object[]) em.createNativeQuery("""
                select f.id as flag_key, f.name as colour, count(*) as uses from {Flag} f
                join {Ship.flags} l on l.{Ship.flags.element} = f.id where f.id = 1 group by f.id, f.name""", "flagWithUse").getSingleResult();

        assertThat(row[0]).isInstanceOf(Harbour.Flag.class).hasToString("red");
        assertThat(row).endsWith(new Line("red", 2), 2);
    }

    @Test
    void bindsListsEntitiesCustomTypesAndNullButNothingInStringsOrComments() {
        Query<Object> query = em.createNativeQuery("""
                select id, ':x ? {Ship}' from {Ship} /* :y */ -- :z ?
                where (id in (:ids) or {Ship.home} = :home or fee = :fee) and id not in :none and (:day is null or launched = :day)
                order by id -- the end""");

        assertThat(query.getParameterNames()).containsExactly("day", "fee", "home", "ids", "none");
        query.setParameter("ids", List.of(4, 99))
                .setParameter("home", em.find(Harbour.Port.class, 2L))
                .setParameter("fee", new Harbour.Money(250))
                .setParameter("none", List.of())
                .setParameter("day", null);
        assertThat(Harbour.text(query.getResultList())).isEqualTo("2 :x ? {Ship}, 3 :x ? {Ship}, 4 :x ? {Ship}");
        assertThat(query.setFirstResult(2).getResultList()).hasSize(1);
    }

    @Test
    void sortsPagesAndCounts() {
        Query<Ship> query = em.createNativeQuery("select * from {Ship} where tons > ?", Ship.class)
                .setParameter(1, 100)
                .addOrder(SortKey.desc("price"));

        assertThat(query.getPage(1, 2))
                .hasToString("ResultPage[results=[Boreas, Aurora], pager=Pager[page=1, pageSize=2, total=3]]");
        assertThatThrownBy(() -> query.addOrder(SortKey.asc("1; --")).getSql()).isInstanceOf(QueryException.class);
    }

    @Test
    void seesPendingChangesAndLeavesNoEntityStale() {
        rolledBack(() -> {
            Ship ship = em.find(Ship.class, 3L);
            ship.tons = 7;

            assertThat(em.createNativeQuery("select min(tons) from {Ship}", Integer.class)
                            .getSingleResult())
                    .isEqualTo(7);
            assertThat(em.createNativeQuery("update {Ship} set tons = tons + :more where id = 3")
                            .setParameter("more", 1)
                            .executeUpdate())
                    .isEqualTo(1);
            assertThat(ship.tons).isEqualTo(8);
        });
    }

    @Test
    void survivesAChangeOfPrefix() {
        try (TestManager prefixed = TestManager.of(Harbour.Flag.class)
                .with(builder ->
                        builder.naming(new TablePrefixNamingStrategy(NamingStrategy.snakeCase(), "sea_", Map.of())))
                .open()) {
            prefixed.store(Harbour.named(new Harbour.Flag(), 1, "white"));
            Query<Object> query = prefixed.em().createNativeQuery("select {Flag.name} from {Flag}");

            assertThat(query.getSql()).isEqualTo("select name from sea_flag");
            assertThat(query.getResultList()).containsExactly("white");
        }
    }

    @Test
    void namesWhatIsWrongWithAPlaceholderOrAResult() {
        assertThatThrownBy(() -> em.createNativeQuery("select 1 from {Shp}"))
                .hasMessageContainingAll("Did you mean \"Ship\"?", "column 16");
        assertThatThrownBy(() -> em.createNativeQuery("select {Ship.tonz} from {Ship}"))
                .hasMessageContaining("Did you mean \"tons\"?");
        assertThatThrownBy(() -> em.createNativeQuery("select name from {Ship}", Ship.class)
                        .getResultList())
                .hasMessageContaining("one column named \"id\"");
        assertThatThrownBy(() -> em.createNativeQuery("select 99 as id from {Ship}", Ship.class)
                        .getResultList())
                .hasMessageContaining("no Ship has");
    }
}
