package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.Query;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each query of {@code language.txt} is followed by its results. */
class LanguageTest extends OnHarbour {

    static List<Example> examples() throws IOException {
        return Example.in("language.txt");
    }

    @ParameterizedTest
    @MethodSource("examples")
    void givesTheSameResultsAsAListAStreamACountAndInPages(Example example) {
        example.holdsAsAListAStreamACountAndInPages(em);
    }

    @Test
    void tellsTheClassOfEachItemWithoutRunning() {
        Query<Object> query = em.createQuery("""
                select count(s), sum(s.tons), avg(s.tons), sum(s.price), max(s.launched), min(s.kind), max(s.tons) * 1.5, sum(s.price) * 1.5,
                    max(s.fee), max(size(s.crew)) from Ship s""");

        assertThat(query.getItemClasses())
                .containsExactly(
                        Long.class,
                        Long.class,
                        Double.class,
                        BigDecimal.class,
                        LocalDate.class,
                        Harbour.Kind.class,
                        Double.class,
                        BigDecimal.class,
                        Harbour.Money.class,
                        Integer.class);
    }

    @Test
    void joinsNoTableForAForeignKeyAndEachPathOnce() {
        assertThat(em.createQuery("select s.name from Ship s where s.home.id = 1 and s.berth.id.dock = 'A'")
                        .getSql())
                .doesNotContain("join");
        assertThat(em.createQuery("select s.home.name from Ship s where s.home.country = 'NO' order by s.home.name")
                        .getSql())
                .containsOnlyOnce("join");
    }
}
