package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.Query;
import dev.precept.query.Harbour.Ship;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.InvalidDataAccessApiUsageException;

class PagingTest extends OnHarbour {

    private String sorted(String query, SortKey... keys) {
        return Harbour.text(em.createQuery(query).addOrder(keys).getResultList());
    }

    @Test
    void sortsThroughAnOptionalAssociationWithoutDroppingRows() {
        assertThat(sorted("from Ship", SortKey.desc("home.name").nullsFirst(), SortKey.asc("id")))
                .isEqualTo("Delta_50%, Calypso, Aurora, Boreas");
        assertThat(sorted(
                        "select p.name from Person p",
                        SortKey.asc("ship.home.position.north").nullsLast(),
                        SortKey.desc("id")))
                .isEqualTo("Ed, cy, Bo, Ann, Di");
    }

    @Test
    void sortsAfterTheQuerysOwnKeysByAliasesVariablesAndTheSelectedEntity() {
        assertThat(sorted("from Ship s order by s.tons", SortKey.desc("name")))
                .isEqualTo("Calypso, Delta_50%, Aurora, Boreas");
        assertThat(sorted(
                        "select s.kind, count(s) as n from Ship s group by s.kind",
                        SortKey.desc("n"),
                        SortKey.asc("s.kind")))
                .isEqualTo("CARGO 2, FERRY 1, TANKER 1");
        assertThat(sorted(
                        "select p from Ship s join s.crew p",
                        SortKey.desc("name").ignoringCase()))
                .isEqualTo("Ed, cy, Bo, Ann");
        assertThat(sorted("select distinct s.tons from Ship s", SortKey.desc("id")))
                .isEqualTo("500, 80, 1200");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nmae",
                "name; drop table ship",
                "lower(name)",
                "crew",
                "crew.name",
                "",
                "name.",
                "1",
                "dev.precept.query.Harbour.HEAVY",
                "Ship"
            })
    void refusesASortKeyThatTheMappingDoesNotHave(String key) {
        assertThatThrownBy(() ->
                        em.createQuery("from Ship s").addOrder(SortKey.asc(key)).getSql())
                .isInstanceOf(QueryException.class);
        assertThatThrownBy(() -> em.createQuery(QueryBuilder.from(Ship.class).orderBy(SortKey.asc(key)), Ship.class))
                .isInstanceOf(QueryException.class);
    }

    @Test
    void derivesACountWithoutTheOrderAndTheFetches() {
        List<String> statements = MANAGER.statementsOf(
                () -> assertThat(em.createQuery("from Ship s left join fetch s.crew order by s.name")
                                .setMaxResults(1)
                                .getResultCount())
                        .isEqualTo(4));

        assertThat(statements)
                .singleElement()
                .asString()
                .startsWith("select count(*) from ship")
                .doesNotContain("order", "join");
    }

    @Test
    void countsOnlyWhereThePageDoesNotTellTheTotal() {
        Query<Ship> query = em.createQuery("from Ship s order by s.id", Ship.class);

        assertThat(MANAGER.statementsOf(
                        () -> assertThat(query.getPage(1, 3).pager()).isEqualTo(new Pager(1, 3, 4))))
                .hasSize(2);
        assertThat(MANAGER.statementsOf(() -> assertThat(query.getPage(2, 3))
                        .hasToString("ResultPage[results=[Delta_50%], pager=Pager[page=2, pageSize=3, total=4]]")))
                .hasSize(1);
        assertThat(query.getPage(Integer.MAX_VALUE, 1000))
                .isEqualTo(new ResultPage<>(List.of(), new Pager(Integer.MAX_VALUE, 1000, 4)));
        assertThat(query.setMaxResults(0).getResultList()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "from Ship s order by s.tons, s.id",
                "from Ship s order by s.price, s.id",
                "from Ship s order by s.price desc, s.id",
                "from Ship s order by s.home.country desc nulls last, s.launched nulls first, s.id",
                "from Ship s order by s.kind desc, s.fee nulls last, s.id",
                "from Ship s left join fetch s.crew order by s.active, s.id",
                "from Berth b order by b.id",
                "select s from Ship s left join s.crew c order by c.id desc nulls last, s.id",
                "select s.name, c.name from Ship s left join s.crew c order by s.id, c.id",
                "select s.kind, count(s) as n from Ship s group by s.kind order by n desc, s.kind",
                "select distinct s.tons from Ship s order by s.tons",
                "select s from Ship s join s.flags f order by f.id, s.id",
                "select s from Ship s join s.crew c order by length(c.name) desc, c.id desc",
                "select s.home from Ship s order by s.code",
                "select s.id, s.tons / 7.0 as n from Ship s order by n, s.id",
                "select s.id, s.price / 9 as n from Ship s order by n, s.id",
                "select distinct s.price / 9 as n from Ship s order by n",
                "select s.id from Ship s order by cast(s.tons as Float) / 7, s.id",
                "select s.kind from Ship s group by s.kind order by avg(s.tons / 7.0)",
                "select s.tons / 7.0 as n, count(s) from Ship s group by n order by n",
                "select t.id from (select s.id as id, s.price / 9 as n from Ship s) t order by t.n",
                "select s.name from Ship s union select p.name from Port p order by 1"
            })
    void walksThroughAllResultsByKeysetInBothDirections(String text) {
        Query<Object> query = em.createQuery(text);
        String all = Harbour.text(query.getResultList());
        for (int size = 1; size <= 2; size++) {
            KeysetPage<Object> page = query.getPage(Keyset.FIRST, size);
            List<Object> forward = new ArrayList<>(page.results());
            while (page.hasMore() && forward.size() < 20) {
                page = query.getPage(page.next(), size);
                forward.addAll(page.results());
            }
            page = query.getPage(Keyset.LAST, size);
            List<Object> backward = new ArrayList<>(page.results());
            while (page.hasMore() && backward.size() < 20) {
                page = query.getPage(page.previous(), size);
                backward.addAll(0, page.results());
            }
            assertThat(Harbour.text(forward)).as(text).isEqualTo(all);
            assertThat(Harbour.text(backward)).as(text).isEqualTo(all);
        }
    }

    @Test
    void namesTheKeysByTheirPathsAndBreaksTiesById() {
        Query<Ship> query = em.createQuery("from Ship s", Ship.class).addOrder(SortKey.asc("tons"));

        KeysetPage<Ship> page = query.getPage(Keyset.after(Map.of("tons", 500, "id", 1)), 1);

        assertThat(page.results()).hasToString("[Delta_50%]");
        assertThat(page.keys()).containsExactly(Map.of("tons", 500, "id", 4L));
        assertThatThrownBy(() -> query.getPage(Keyset.after(Map.of("name", "x")), 1))
                .hasMessageContaining("[tons, id]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1  | 95 | [1, 2, 3, 4, 5]  | [1, 2, 3, 4, 5]
            5  | 95 | [3, 4, 5, 6, 7]  | [1, 2, 3, 4, 5]
            6  | 75 | [4, 5, 6, 7, 8]  | [6, 7, 8]
            10 | 95 | [6, 7, 8, 9, 10] | [6, 7, 8, 9, 10]
            99 | 20 | [1, 2]           | [1, 2]
            1  | 0  | [1]              | [1]
            """)
    void givesSlidingAndJumpingRangesOfPages(int page, long total, String sliding, String jumping) {
        Pager pager = new Pager(page, 10, total);

        assertThat(pager.sliding(5)).hasToString(sliding);
        assertThat(pager.jumping(5)).hasToString(jumping);
        assertThat(pager.hasNext()).isEqualTo(page * 10L < total);
        assertThat(pager.hasPrevious()).isEqualTo(page != 1);
    }

    @Test
    void refusesRangesThatDoNotExist() {
        Query<Object> query = em.createQuery("from Ship");

        assertThatThrownBy(() -> query.setFirstResult(-1)).isInstanceOf(InvalidDataAccessApiUsageException.class);
        assertThatThrownBy(() -> query.getPage(0, 10)).hasMessageContaining("start at 1");
        assertThatThrownBy(() -> em.createQuery("from Ship limit :n")
                        .setParameter("n", -1)
                        .getResultList())
                .hasMessageContaining("not negative");
    }
}
