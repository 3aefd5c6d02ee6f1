package dev.precept.repository.use;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.repository.use.Library.Author;
import dev.precept.repository.use.Library.Book;
import dev.precept.repository.use.Library.Genre;
import java.time.LocalDate;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.dao.IncorrectResultSizeDataAccessException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.data.repository.Repository;
import org.springframework.data.util.Streamable;

class DerivedQueryTest extends OnLibrary {

    interface Books extends Repository<Book, Long> {
        Book findByTitle(String title);

        Optional<Book> readByPages(Integer pages);

        List<Book> findByPages(Integer pages);

        List<Book> findByPagesNot(Integer pages);

        List<Book> findByPagesLessThan(int pages);

        List<Book> findByPagesLessThanEqual(int pages);

        List<Book> findByPagesGreaterThan(long pages);

        List<Book> findByPagesGreaterThanEqual(int pages);

        List<Book> findByPagesBetween(int low, int high);

        List<Book> findByPublishedBefore(LocalDate day);

        List<Book> findByPublishedAfter(LocalDate day);

        List<Book> findByPagesIsNull();

        List<Book> findByAuthorIsNotNull();

        List<Book> findByPagesExists();

        List<Book> findByAvailableTrue();

        List<Book> findByAvailableFalse();

        List<Book> findByGenreIn(Collection<Genre> genres);

        List<Book> findByIdIn(long... ids);

        List<Book> findByPagesNotIn(Collection<Integer> pages);

        List<Book> findByTitleLike(String pattern);

        List<Book> findByTitleNotLike(String pattern);

        List<Book> findByTitleStartingWith(String text);

        List<Book> findByTitleEndingWith(String text);

        List<Book> findByTitleContaining(String text);

        List<Book> findByTitleNotContaining(String text);

        List<Book> findByTitleMatchesRegex(String pattern);

        List<Book> findByTitleIgnoreCase(String title);

        List<Book> findByTitleInIgnoreCase(List<String> titles);

        List<Book> findByTitleContainingAndPagesAllIgnoreCase(String text, int pages);

        List<Book> findByTagsIsEmpty();

        List<Book> findByTagsIsNotEmpty();

        List<Book> findByTagsContaining(String tag);

        List<Book> findByTagsContainingIgnoreCase(String tag);

        List<Book> findByTagsNotContaining(String tag);

        List<Book> findByTagsIn(List<String> tags);

        List<Book> findByAuthor(Author author);

        List<Book> findByAuthorId(long id);

        List<Book> findByAuthorAddressCity(String city);

        List<Book> findByAuthorNameOrTitle(String name, String title);

        List<Book> findByGenreAndAvailableTrueOrPagesLessThan(Genre genre, int pages);

        List<Book> findTop2ByOrderByPublishedDesc();

        Book findFirstByGenreOrderByAuthorNameAscIdDesc(Genre genre);

        Set<Book> findDistinctByGenre(Genre genre);

        Streamable<Book> queryByGenre(Genre genre);

        Stream<Book> streamByGenreOrderById(Genre genre);

        long countByGenre(Genre genre);

        int countByAuthorName(String name);

        boolean existsByTitle(String title);
    }

    interface Authors extends Repository<Author, Long> {
        List<Author> findByBooksPages(int pages);

        List<Author> findByBooksGenreAndBooksPagesGreaterThan(Genre genre, int pages);

        List<Author> findByBooksTagsContaining(String tag);

        List<Author> findByAddress(Library.Address address);

        long countByBooksPages(int pages);
    }

    private final Books books = Library.repository(DB, Books.class);
    private final Authors authors = Library.repository(DB, Authors.class);

    @Test
    void compares() {
        assertIds(books.findByPages(120), 3, 4);
        assertIds(books.findByPagesNot(120), 1, 2);
        assertIds(books.findByPagesLessThan(120), 2);
        assertIds(books.findByPagesLessThanEqual(120), 2, 3, 4);
        assertIds(books.findByPagesGreaterThan(120), 1);
        assertIds(books.findByPagesGreaterThanEqual(120), 1, 3, 4);
        assertIds(books.findByPagesBetween(50, 120), 2, 3, 4);
        assertIds(books.findByPublishedBefore(LocalDate.of(2000, 1, 1)), 1);
        assertIds(books.findByPublishedAfter(LocalDate.of(2010, 1, 1)), 5);
        assertIds(books.findByAvailableTrue(), 1, 3, 5);
        assertIds(books.findByAvailableFalse(), 2, 4);
    }

    @Test
    void aNullArgumentAsksForNull() {
        assertIds(books.findByPages(null), 5);
        assertIds(books.findByPagesNot(null), 1, 2, 3, 4);
        assertIds(books.findByPagesIsNull(), 5);
        assertIds(books.findByPagesExists(), 1, 2, 3, 4);
        assertIds(books.findByAuthorIsNotNull(), 1, 2, 3, 4);
    }

    @Test
    void takesListsAndArrays() {
        assertIds(books.findByGenreIn(EnumSet.of(Genre.POETRY, Genre.SCIENCE)), 1, 2);
        assertIds(books.findByIdIn(2, 4, 9), 2, 4);
        assertIds(books.findByPagesNotIn(List.of(120)), 1, 2);
    }

    @Test
    void inAnEmptyListIsNothingAndNotInIsEverything() {
        assertIds(books.findByGenreIn(List.of()));
        assertIds(books.findByPagesNotIn(List.of()), 1, 2, 3, 4, 5);
    }

    @Test
    void searchTextIsNeverAWildcard() {
        assertIds(books.findByTitleContaining("%"), 2);
        assertIds(books.findByTitleContaining("_"), 3);
        assertIds(books.findByTitleContaining("!"));
        assertIds(books.findByTitleContaining("\\"));
        assertIds(books.findByTitleStartingWith("a_"), 3);
        assertIds(books.findByTitleEndingWith("_b"), 3);
        assertIds(books.findByTitleNotContaining("_"), 1, 2, 4, 5);
    }

    @Test
    void likeAndRegexTakePatterns() {
        assertIds(books.findByTitleLike("a_b"), 3, 4);
        assertIds(books.findByTitleLike("a\\_b"), 3);
        assertIds(books.findByTitleNotLike("a%"), 1, 2, 5);
        assertIds(books.findByTitleMatchesRegex("^[0-9]+%|xb$"), 2, 4);
    }

    @Test
    void refusesNullAsSearchTextOrList() {
        assertThatThrownBy(() -> books.findByTitleContaining(null))
                .hasMessage("Argument 1 of findByTitleContaining must not be null.");
        assertThatThrownBy(() -> books.findByGenreIn(null)).isInstanceOf(InvalidDataAccessApiUsageException.class);
    }

    @Test
    void ignoresCase() {
        assertIds(books.findByTitleIgnoreCase("ENGINES"), 1);
        assertIds(books.findByTitleInIgnoreCase(List.of("AXB", "orphan", "none")), 4, 5);
        assertIds(books.findByTitleContainingAndPagesAllIgnoreCase("X", 120), 4);
        assertIds(books.findByTagsContainingIgnoreCase("OLD"), 1, 3);
    }

    @Test
    void asksAboutCollections() {
        assertIds(books.findByTagsIsEmpty(), 4, 5);
        assertIds(books.findByTagsIsNotEmpty(), 1, 2, 3);
        assertIds(books.findByTagsContaining("old"), 1, 3);
        assertIds(books.findByTagsNotContaining("old"), 2, 4, 5);
        assertIds(books.findByTagsIn(List.of("old", "maths")), 1, 3);
    }

    @Test
    void followsAssociationsAndEmbeddables() {
        assertIds(books.findByAuthor(DB.em().getReference(Author.class, 2L)), 3, 4);
        assertIds(books.findByAuthorAddressCity("London"), 1, 2);
        assertThat(authors.findByAddress(new Library.Address("Paris", "Main Street")))
                .extracting(Author::getName)
                .containsExactlyInAnyOrder("Bob", "Cy");
        assertThat(authors.findByBooksTagsContaining("short"))
                .extracting(Author::getName)
                .containsExactly("Ada");
    }

    @Test
    void theIdOfAnAssociationNeedsNoJoin() {
        assertThat(DB.statementsOf(() -> assertIds(books.findByAuthorId(1), 1, 2)))
                .singleElement()
                .asString()
                .doesNotContain("join");
    }

    @Test
    void anAbsentAssociationDropsNoRowUnderOr() {
        assertIds(books.findByAuthorNameOrTitle("Bob", "Orphan"), 3, 4, 5);
    }

    @Test
    void andBindsTighterThanOr() {
        assertIds(books.findByGenreAndAvailableTrueOrPagesLessThan(Genre.NOVEL, 60), 2, 3, 5);
    }

    @Test
    void anEntityWithSeveralMatchingElementsComesOnce() {
        assertThat(authors.findByBooksPages(120)).hasSize(1);
        assertThat(authors.countByBooksPages(120)).isEqualTo(1);
    }

    @Test
    void partsAboutOneCollectionAreAboutOneElement() {
        assertThat(authors.findByBooksGenreAndBooksPagesGreaterThan(Genre.POETRY, 100))
                .isEmpty();
        assertThat(authors.findByBooksGenreAndBooksPagesGreaterThan(Genre.SCIENCE, 100))
                .hasSize(1);
    }

    @Test
    void ordersAndLimitsAsTheNameSays() {
        assertOrder(books.findTop2ByOrderByPublishedDesc(), 5, 4);
        assertThat(books.findFirstByGenreOrderByAuthorNameAscIdDesc(Genre.SCIENCE).title)
                .isEqualTo("Engines");
    }

    @Test
    void returnsOneResultOrNone() {
        assertThat(books.findByTitle("axb").id).isEqualTo(4);
        assertThat(books.findByTitle("none")).isNull();
        assertThat(books.readByPages(50)).isPresent();
        assertThat(books.readByPages(51)).isEmpty();
        assertThatThrownBy(() -> books.readByPages(120)).isInstanceOf(IncorrectResultSizeDataAccessException.class);
    }

    @Test
    void returnsSetsStreamablesAndStreams() {
        assertIds(books.findDistinctByGenre(Genre.NOVEL), 3, 4, 5);
        assertIds(books.queryByGenre(Genre.NOVEL), 3, 4, 5);
        try (Stream<Book> stream = books.streamByGenreOrderById(Genre.NOVEL)) {
            assertOrder(stream.toList(), 3, 4, 5);
        }
    }

    @Test
    void countsAndAsksForExistence() {
        assertThat(books.countByGenre(Genre.NOVEL)).isEqualTo(3);
        assertThat(books.countByAuthorName("Ada")).isEqualTo(2);
        assertThat(books.existsByTitle("axb")).isTrue();
        assertThat(books.existsByTitle("none")).isFalse();
    }
}
