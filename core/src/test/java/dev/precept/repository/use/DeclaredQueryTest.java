package dev.precept.repository.use;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.repository.EntityGraph;
import dev.precept.repository.PreceptRepository;
import dev.precept.repository.Query;
import dev.precept.repository.use.Library.Book;
import dev.precept.repository.use.Library.Genre;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.repository.query.Param;

class DeclaredQueryTest extends OnLibrary {

    record Search(String title) {}

    interface Books extends PreceptRepository<Book, Long> {
        @Query("select b from Book b where b.genre = :kind and b.pages >= :pages")
        List<Book> byNames(int pages, @Param("kind") Genre genre);

        @Query("select b from #{#entityName} b where b.pages = ?2 and b.id > ?1")
        List<Book> byPositions(long after, int pages, Sort sort);

        @Query("select b from Book b where b.id in :ids")
        List<Book> byIds(Long... ids);

        @Query("select b from Book b where b.title like %:text%")
        List<Book> search(String text);

        @Query("select b from Book b where b.title like ?1% and b.pages = ?2 and b.title <> ':no%'")
        List<Book> prefixed(String text, int pages);

        @Query("select b from Book b where b.title = :#{#search.title()}")
        List<Book> byExpression(Search search);

        @Query("select b from Book b where :day is null or b.published = :day")
        List<Book> ofDay(LocalDate day);

        @Query("select max(b.pages) from Book b where b.genre = ?1")
        int mostPages(Genre genre);

        @Query("select count(b) > 0 from Book b where b.title = ?1")
        boolean hasTitle(String title);

        @Query("select b.title from Book b where b.id < 3 order by b.id")
        List<String> titles();

        @Query("select b.title, b.pages from Book b where b.id = 1")
        List<Object[]> tuples();

        @Query("select b from Book b left join fetch b.tags")
        Page<Book> pageWithTags(Pageable page);

        @Query(value = "select b from Book b where b.genre = :genre", countQuery = "select count(b) from Book b")
        Page<Book> countedApart(Genre genre, Pageable page);

        @Query(value = "select * from {Book} where pages = :pages", nativeQuery = true)
        Page<Book> inSql(int pages, Pageable page);

        @Query(value = "select b from Book b where b.id = ?1", readOnly = true)
        Book untracked(long id);

        List<Book> longerThan(int pages);

        List<String> titlesInSql(long last);

        @Query(name = "Book.longerThan")
        List<Book> underAnotherName(int pages);

        @EntityGraph("Book.whole")
        List<Book> findByGenre(Genre genre);

        @Override
        @EntityGraph(attributePaths = "author")
        Optional<Book> findById(Long id);
    }

    private final Books books = Library.repository(DB, Books.class);

    @Test
    void bindsByNameAndByPosition() {
        assertIds(books.byNames(100, Genre.NOVEL), 3, 4);
        assertOrder(books.byPositions(0, 120, Sort.by("id").descending()), 4, 3);
        assertIds(books.byIds(1L, 5L), 1, 5);
    }

    @Test
    void textBetweenPercentSignsIsNoWildcard() {
        assertIds(books.search("_"), 3);
        assertIds(books.search(null));
        assertIds(books.prefixed("a_", 120), 3);
    }

    @Test
    void evaluatesExpressions() {
        assertIds(books.byExpression(new Search("axb")), 4);
    }

    @Test
    void aNullArgumentCanSwitchAConditionOff() {
        assertThat(books.ofDay(null)).hasSize(5);
        assertIds(books.ofDay(LocalDate.of(2000, 1, 1)), 2);
    }

    @Test
    void returnsScalarsAndTuples() {
        assertThat(books.mostPages(Genre.NOVEL)).isEqualTo(120);
        assertThat(books.hasTitle("axb")).isTrue();
        assertThat(books.titles()).containsExactly("Engines", "100% Verse");
        assertThat(books.tuples()).containsExactly(new Object[] {"Engines", 300});
    }

    @Test
    void derivesTheCountOfAFetchingQuery() {
        Page<Book> page = books.pageWithTags(PageRequest.of(0, 2, Sort.by("id")));

        assertOrder(page, 1, 2);
        assertThat(page.getTotalElements()).isEqualTo(5);
    }

    @Test
    void usesADeclaredCount() {
        assertThat(books.countedApart(Genre.NOVEL, PageRequest.of(0, 1)).getTotalElements())
                .isEqualTo(5);
    }

    @Test
    void pagesAndSortsNativeSql() {
        Page<Book> page =
                books.inSql(120, PageRequest.of(0, 1, Sort.by("published").descending()));

        assertOrder(page, 4);
        assertThat(page.getTotalElements()).isEqualTo(2);
    }

    @Test
    void findsNamedQueries() {
        assertOrder(books.longerThan(100), 1, 3, 4);
        assertOrder(books.underAnotherName(200), 1);
        assertThat(books.titlesInSql(1)).containsExactly("Engines");
    }

    @Test
    void aReadOnlyQueryStoresNoChange() {
        assertThat(DB.statementsOf(() -> DB.inTransaction(() -> books.untracked(1).title = "Changed")))
                .hasSize(1);
    }

    @Test
    void fetchPlansHoldOnFindersAndRedeclaredMethods() {
        Book byFinder = books.findByGenre(Genre.SCIENCE).get(0);
        Book byId = books.findById(3L).orElseThrow();

        assertThat(DB.statementsOf(() -> {
                    assertThat(byFinder.tags).hasSize(2);
                    assertThat(byFinder.author.getName() + byId.author.getName())
                            .isEqualTo("AdaBob");
                }))
                .isEmpty();
    }
}
