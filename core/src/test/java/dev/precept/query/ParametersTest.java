package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.precept.Query;
import dev.precept.query.BadQueriesTest.Safe;
import dev.precept.query.BadQueriesTest.Secret;
import dev.precept.query.BadQueriesTest.SecretType;
import dev.precept.query.Harbour.BerthId;
import dev.precept.query.Harbour.Kind;
import dev.precept.query.Harbour.Money;
import dev.precept.query.Harbour.Port;
import dev.precept.query.Harbour.Ship;
import dev.precept.query.internal.QueryCompiler;
import dev.precept.session.internal.SharedEntityManager;
import dev.precept.testing.TestManager;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.dao.InvalidDataAccessApiUsageException;

class ParametersTest extends OnHarbour {

    static Stream<Arguments> values() {
        Port cork = Harbour.named(new Port(), 2, "a detached copy");
        return Stream.of(
                arguments("s.fee = :p", new Money(250), "2"),
                arguments(":p < s.fee", new Money(100), "2"),
                arguments("s.fee + :p > 300", new Money(60), "2"),
                arguments("s.fee in :p", List.of(new Money(100)), "1, 4"),
                arguments("s.kind = :p", Kind.FERRY, "3"),
                arguments("s.kind = :p", "FERRY", "3"),
                arguments("s.formerKind = :p", Kind.FERRY, "1"),
                arguments("s.kind in (:p)", EnumSet.of(Kind.FERRY, Kind.TANKER), "2, 3"),
                arguments("s.kind = coalesce(:p, s.kind)", null, "1, 2, 3, 4"),
                arguments("s.home = :p", cork, "3"),
                arguments("s.home = :p", 2, "3"),
                arguments("s.home.id = :p", cork, "3"),
                arguments("s.home in :p", List.of(cork, 1L), "1, 2, 3"),
                arguments("s.berth = :p", new BerthId("A", 2), "2"),
                arguments("s.berth.id = :p", new BerthId("B", 1), "4"),
                arguments(
                        "s.berth in :p",
                        List.of(new BerthId("A", 2), new BerthId("B", 1), new BerthId("B", 2)),
                        "2, 4"),
                arguments("s.berth in :p", List.of(), ""),
                arguments("s.berth not in :p", List.of(), "1, 2, 3, 4"),
                arguments("s.home.position = :p", new Harbour.Position(60, 5), "1, 2"),
                arguments("(s.tons, s.code) in :p", List.of(List.of(500, "7"), List.of(80, "7")), "4"),
                arguments("s.token = :p", Harbour.AURORA_KEY, "1"),
                arguments("s.token in :p", List.of(Harbour.AURORA_KEY), "1"),
                arguments("s.seen in :p", List.of(Instant.parse("2024-03-10T23:30:00Z")), "1"),
                arguments("s.seen = :p", OffsetDateTime.parse("2024-03-11T01:30:00+02:00"), "1"),
                arguments("s.docked > :p", LocalDate.parse("2024-03-10"), "1"),
                arguments("s.launched in :p", List.of(LocalDate.parse("2010-06-15")), "2"),
                arguments(":p is null or s.launched = :p", null, "1, 2, 3, 4"),
                arguments(":p is null or s.launched = :p", LocalDate.parse("2010-06-15"), "2"),
                arguments(":p is null or s.token = :p or s.seen is null", null, "1, 2, 3, 4"),
                arguments(":p is null or s.home = :p", cork, "3"),
                arguments(":p is null or s.id in :p", null, "1, 2, 3, 4"),
                arguments("coalesce(:p, null) is null or s.id in (:p)", List.of(1, 3), "1, 3"),
                arguments(":p is null or lower(s.name) like lower(concat('%', :p, '%'))", null, "1, 2, 3, 4"),
                arguments(":p is null or lower(s.name) like lower(concat('%', :p, '%'))", "OR", "1, 2"),
                arguments("s.code = concat(:p, '0')", 10, "3"),
                arguments("s.id in :p", new long[] {2, 4}, "2, 4"),
                arguments("s.id in (:p)", 2, "2"),
                arguments("s.price in :p", List.of(), ""),
                arguments("s.price not in :p", List.of(), "1, 2, 3, 4"),
                arguments("not (s.price in :p)", List.of(), "1, 2, 3, 4"),
                arguments("s.id not in :p", Arrays.asList(1, null), ""),
                arguments("s.name in :p", List.of("a\"b", "c\\", "NULL", "{,}", "Boreas"), "2"),
                arguments("s.tons in :p", List.of(80.5, 1200, 5_000_000_000L), "2"),
                arguments("s.tons > :p", 499.5, "1, 2, 4"),
                arguments("s.tons < :p", 5_000_000_000L, "1, 2, 3, 4"),
                arguments("s.tons * :p = 750", 1.5, "1, 4"),
                arguments("s.tons / :p = 166", 3, "1, 4"),
                arguments("s.price * :p = 10.605", new BigDecimal("1.01"), "1"),
                arguments(":p = 0 or s.price = :p", new BigDecimal("5.25"), "4"),
                arguments(":p = true", true, "1, 2, 3, 4"),
                arguments("s.active = :p", false, "2"),
                arguments("date_add(s.launched, :p, 'day') = {d '2020-03-01'}", 1L, "4"),
                arguments("year(:p) = year(s.launched)", LocalDate.parse("2010-01-01"), "2"),
                arguments("substring(s.name, :p, 1) = 'o'", 2L, "2"),
                arguments("case when s.active then :p else 'x' end = 'y'", "y", "1, 3, 4"),
                arguments(":p member of s.stops", "Oslo", "1"),
                arguments(":p in (select p.name from s.crew p)", "Ed", "2"),
                arguments("exists (from s.crew p where type(p) = :p and p.id > 2)", Harbour.Sailor.class, "2"),
                arguments(
                        "exists (from s.crew p where type(p) in :p and p.id > 3)", List.of(Harbour.Captain.class), "2"),
                arguments("exists (from s.crew p where p instance of :p)", Harbour.Person.class, "1, 2"));
    }

    @ParameterizedTest
    @MethodSource("values")
    void takesTheTypeOfWhatItMeets(String condition, Object value, String ids) {
        Query<Object> query = em.createQuery("select s.id from Ship s where " + condition + " order by s.id")
                .setParameter("p", value);

        assertThat(Harbour.text(query.getResultList())).as(condition).isEqualTo(ids);
    }

    @Test
    void bindsByPosition() {
        assertThat(em.createQuery("select name from Ship where tons = ?2 and code = ?1")
                        .setParameter(1, "7")
                        .setParameter(2, 500)
                        .getResultList())
                .containsExactly("Delta_50%");
        assertThat(em.createQuery("select name from Ship where tons = ? and code = ?")
                        .setParameter(1, 500)
                        .setParameter(2, "10")
                        .getResultList())
                .containsExactly("Aurora");
    }

    @Test
    void listsItsParameters() {
        Query<Object> query = em.createQuery(
                "from Ship s where s.name = ':no' and s.tons > :low and s.code = ?3 order by s.tons * :factor limit :rows");

        assertThat(query.getParameterNames()).containsExactly("factor", "low", "rows");
        assertThat(query.getParameterPositions()).containsExactly(3);
    }

    @Test
    void keepsTheFractionOfAFactor() {
        Query<Object> query = em.createQuery("select s.tons * :factor from Ship s where s.id = 3");

        assertThat(query.setParameter("factor", 2).getSingleResult()).isEqualTo(160);
        assertThat(query.setParameter("factor", 1.03125).getSingleResult()).isEqualTo(82.5);
    }

    @Test
    void groupsAndSortsByAnItemThatHasAParameter() {
        Query<Object> query = em.createQuery(
                        "select s.tons / :step as band, count(s) from Ship s group by band order by band desc")
                .setParameter("step", 1000);

        assertThat(Harbour.text(query.getResultList())).isEqualTo("1 1, 0 3");
        assertThat(query.getResultCount()).isEqualTo(2);
    }

    @Test
    void filtersGroupsByAKeyThatHasAParameter() {
        assertThat(em.createQuery("select s.tons / :step as band from Ship s group by band having band > 0")
                        .setParameter("step", 1000)
                        .getResultList())
                .containsExactly(1);
    }

    @Test
    void takesSeventyThousandStringsInANegatedListOfAnUpdate() {
        List<String> codes =
                LongStream.range(10, 70_010).mapToObj(String::valueOf).toList();

        rolledBack(() -> assertThat(em.createQuery("update Ship s set s.tons = 0 where s.code not in :codes")
                        .setParameter("codes", codes)
                        .executeUpdate())
                .isEqualTo(2));
    }

    @Test
    void takesAListOfSeventyThousandValuesAndCompilesOnceForAllLengths() {
        QueryCompiler compiler = ((SharedEntityManager) em).engine().queries().compiler();
        long misses = compiler.misses();
        long hits = compiler.hits();

        for (int length : new int[] {2, 3, 10, 999, 70_000}) {
            List<Long> ids = LongStream.range(3, 3 + length).boxed().toList();
            assertThat(em.createQuery("select s.id from Ship s where s.id in :many order by s.id")
                            .setParameter("many", ids)
                            .getResultList())
                    .containsExactly(3L, 4L);
        }

        assertThat(compiler.misses() - misses).isEqualTo(1);
        assertThat(compiler.hits() - hits).isEqualTo(4);
    }

    @Test
    void refusesAWrongValueWithoutShowingItOrEndingTheTransaction() {
        rolledBack(() -> {
            Query<Object> query = em.createQuery("from Ship s where s.tons = :tons");

            assertThatThrownBy(query::getResultList)
                    .hasMessage("The parameter :tons has no value. Give it one with setParameter.");
            assertThatThrownBy(() -> query.setParameter("tonz", 1)).hasMessageContaining("Did you mean \"tons\"?");
            assertThatThrownBy(() -> query.setParameter("tons", "secret").getResultList())
                    .isInstanceOf(InvalidDataAccessApiUsageException.class)
                    .hasMessageContainingAll(":tons", "Integer", "String")
                    .hasMessageNotContaining("secret");
            assertThat(query.setParameter("tons", 80).getResultList()).hasSize(1);
        });
    }

    @Test
    void refusesAnEntityOfAnotherClassOrWithoutAnId() {
        Query<Object> query = em.createQuery("from Ship s where s.home = :home");

        assertThatThrownBy(() ->
                        query.setParameter("home", em.find(Ship.class, 1L)).getResultList())
                .hasMessageContainingAll("Port", "Ship");
        assertThatThrownBy(() -> query.setParameter("home", new Port()).getResultList())
                .hasMessageContaining("has no id");
    }

    @Test
    void bindsThroughATypeOfTheApplication() {
        try (TestManager manager = TestManager.of(Safe.class)
                .with(builder -> builder.type("secret", SecretType.class, SecretType::new))
                .open()) {
            manager.store(Harbour.named(new Safe(), 1, "wall"), Harbour.named(new Safe(), 2, "floor"));
            Query<Object> update = manager.em().createQuery("update Safe s set s.pin = :pin where s.id = 2");
            manager.inTransaction(
                    () -> update.setParameter("pin", new Secret("42")).executeUpdate());
            Query<Object> query = manager.em()
                    .createQuery(
                            "select s.name, s.pin from Safe s where (:one is null or s.pin = :one) and s.pin in :all")
                    .setParameter("all", List.of(new Secret("7"), new Secret("42")));

            assertThat(update.getSql()).startsWith("update safe").contains("pin = ?");
            assertThat(Harbour.text(query.setParameter("one", null).getResultList()))
                    .isEqualTo("floor Secret[text=42]");
            assertThat(query.setParameter("one", new Secret("42")).getResultList())
                    .hasSize(1);
            assertThat(query.setParameter("one", new Secret("7")).getResultList())
                    .isEmpty();
        }
    }
}
