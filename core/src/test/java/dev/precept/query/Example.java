package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.EntityManager;
import dev.precept.Query;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** A query and its results as text, from a file that has one such pair on each line. */
record Example(String query, String results) {

    static List<Example> in(String resource) throws IOException {
        try (InputStream file = Example.class.getResourceAsStream(resource)) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .map(line -> line.split(" =>", -1))
                    .map(parts -> new Example(parts[0], parts[1].strip()))
                    .toList();
        }
    }

    void holdsAsAListAStreamACountAndInPages(EntityManager em) {
        Query<Object> created = em.createQuery(query);
        List<Object> all = created.getResultList();

        assertThat(Harbour.text(all)).as(query).isEqualTo(results);
        assertThat(created.getResultCount()).as("count of " + query).isEqualTo(all.size());
        try (Stream<Object> stream = created.getResultStream()) {
            assertThat(Harbour.text(stream.toList())).as("stream of " + query).isEqualTo(results);
        }
        assertThat(Harbour.text(created.setFirstResult(1).setMaxResults(2).getResultList()))
                .as("page of " + query)
                .isEqualTo(Harbour.text(all.stream().skip(1).limit(2).toList()));
    }

    @Override
    public String toString() {
        return query;
    }
}
