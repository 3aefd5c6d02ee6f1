package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.Query;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each query of {@code language.txt} is followed by its results. */
class LanguageTest extends OnHarbour {

    record Example(String query, String results) {
        @Override
        public String toString() {
            return query;
        }
    }

    static List<Example> examples() throws IOException {
        try (InputStream file = LanguageTest.class.getResourceAsStream("language.txt")) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .map(line -> line.split(" =>", -1))
                    .map(parts -> new Example(parts[0], parts[1].strip()))
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("examples")
    void givesTheSameResultsAsAListAStreamACountAndInPages(Example example) {
        Query<Object> query = em.createQuery(example.query());
        List<Object> results = query.getResultList();

        assertThat(Harbour.text(results)).as(example.query()).isEqualTo(example.results());
        assertThat(query.getResultCount()).as("count of " + example).isEqualTo(results.size());
        try (Stream<Object> stream = query.getResultStream()) {
            assertThat(Harbour.text(stream.toList())).as("stream of " + example).isEqualTo(example.results());
        }
        assertThat(Harbour.text(query.setFirstResult(1).setMaxResults(2).getResultList()))
                .as("page of " + example)
                .isEqualTo(Harbour.text(results.stream().skip(1).limit(2).toList()));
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
