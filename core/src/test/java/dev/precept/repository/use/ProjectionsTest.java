package dev.precept.repository.use;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.precept.repository.Query;
import dev.precept.repository.use.Library.Book;
import dev.precept.repository.use.Library.Genre;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.repository.Repository;

class ProjectionsTest extends OnLibrary {

    public interface Titled {
        String getTitle();
    }

    public interface Named {
        String getName();
    }

    public interface WithAuthor {
        String getTitle();

        Named getAuthor();
    }

    public interface Shouted {
        @Value("#{target.title + '!'}")
        String getShout();
    }

    public interface GenreCount {
        Genre getGenre();

        long getBookCount();
    }

    record Line(String title, Integer pages, String authorName) {}

    record Tagged(Set<String> tags, String title) {}

    record OfGenre(Genre genre) {}

    record Total(Genre genre, long books) {}

    interface Books extends Repository<Book, Long> {
        List<Titled> findTitledByGenreOrderById(Genre genre);

        WithAuthor findWithAuthorById(long id);

        Shouted findShoutedById(long id);

        Page<Line> findLinesByGenre(Genre genre, Pageable page);

        Tagged findTaggedById(long id);

        List<OfGenre> findDistinctByOrderByGenre();

        <T> Optional<T> findByTitle(String title, Class<T> type);

        @Query("select b.genre as genre, count(b) as bookCount from Book b group by b.genre order by b.genre")
        List<GenreCount> countsByAlias();

        @Query("select b.genre, count(b) from Book b group by b.genre")
        Page<Total> totals(Pageable page);

        @Query("select b from Book b where b.id = ?1")
        Line lineOfEntity(long id);

        @Query(
                value = "select genre, count(*) as book_count from book group by genre order by genre",
                nativeQuery = true)
        List<GenreCount> countsInSql();
    }

    private final Books books = Library.repository(DB, Books.class);

    @Test
    void aClosedInterfaceSelectsOnlyItsColumns() {
        List<String> sql = DB.statementsOf(() -> assertThat(books.findTitledByGenreOrderById(Genre.NOVEL))
                .extracting(Titled::getTitle)
                .containsExactly("a_b", "axb", "Orphan"));

        assertThat(sql).singleElement().asString().doesNotContain("pages");
    }

    @Test
    void interfacesNestAndCompute() {
        assertThat(books.findWithAuthorById(1).getAuthor().getName()).isEqualTo("Ada");
        assertThat(books.findWithAuthorById(5).getAuthor()).isNull();
        assertThat(books.findShoutedById(1).getShout()).isEqualTo("Engines!");
    }

    @Test
    void aRecordReachesThroughAnOptionalAssociationWithoutLosingRows() {
        assertThat(books.findLinesByGenre(
                        Genre.NOVEL, PageRequest.of(0, 2, Sort.by("published").descending())))
                .containsExactly(new Line("Orphan", null, null), new Line("axb", 120, "Bob"));
    }

    @Test
    void aRecordCanHoldACollection() {
        assertThat(books.findTaggedById(1)).isEqualTo(new Tagged(Set.of("old", "maths"), "Engines"));
    }

    @Test
    void distinctAppliesToTheProjection() {
        assertThat(books.findDistinctByOrderByGenre())
                .extracting(OfGenre::genre)
                .containsExactly(Genre.NOVEL, Genre.POETRY, Genre.SCIENCE);
    }

    @Test
    void theCallerCanChooseTheProjection() {
        assertThat(books.findByTitle("axb", Line.class)).contains(new Line("axb", 120, "Bob"));
        assertThat(books.findByTitle("axb", Titled.class).orElseThrow().getTitle())
                .isEqualTo("axb");
        assertThat(books.findByTitle("axb", Book.class).orElseThrow().id).isEqualTo(4);
    }

    @Test
    void declaredQueriesFillProjections() {
        for (List<GenreCount> counts : List.of(books.countsByAlias(), books.countsInSql())) {
            assertThat(counts)
                    .extracting(GenreCount::getGenre, GenreCount::getBookCount)
                    .startsWith(tuple(Genre.NOVEL, 3L))
                    .hasSize(3);
        }
        assertThat(books.lineOfEntity(1)).isEqualTo(new Line("Engines", 300, "Ada"));
    }

    @Test
    void aPageOfGroupsCountsTheGroups() {
        Page<Total> page = books.totals(PageRequest.of(0, 1, Sort.by("genre")));

        assertThat(page).containsExactly(new Total(Genre.NOVEL, 3));
        assertThat(page.getTotalElements()).isEqualTo(3);
    }
}
