package dev.precept.repository.use;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.repository.InvalidSortException;
import dev.precept.repository.Query;
import dev.precept.repository.use.Library.Book;
import dev.precept.repository.use.Library.Genre;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.Sort;
import org.springframework.data.repository.ListCrudRepository;

/** Methods as people write them for Spring Data JPA. */
class JpaHabitsTest extends OnLibrary {

    record Kind(Genre genre, Integer pages) {}

    record Total(String genre, long total) {}

    interface Books extends ListCrudRepository<Book, Long> {
        Slice<Book> findDistinctByTagsContaining(String tag, Pageable page);

        Page<Kind> findDistinctKindsByPagesNotNull(Pageable page);

        @Query(nativeQuery = true, value = "select genre, count(*) as total from book group by genre")
        Page<Total> totals(Pageable page);

        @Query(nativeQuery = true, value = "select * from book where author_id is not null")
        List<Book> written(Sort sort);

        @Query("from Book b where b.title like %:pattern% escape '#'")
        List<Book> like(String pattern);

        @Override
        @Query(readOnly = true)
        List<Book> findAll();

        @Override
        @Query(readOnly = true)
        List<Book> findAllById(Iterable<Long> ids);
    }

    private final Books books = Library.repository(DB, Books.class);

    @Test
    void pagesOfADistinctFinderHaveATotalOrder() {
        assertThat(DB.statementsOf(
                        () -> assertOrder(books.findDistinctByTagsContaining("old", PageRequest.of(1, 1)), 3)))
                .singleElement()
                .asString()
                .containsPattern("order by \\w+\\.id");
        assertThat(books.findDistinctKindsByPagesNotNull(PageRequest.of(0, 2)))
                .containsExactly(new Kind(Genre.NOVEL, 120), new Kind(Genre.POETRY, 50));
    }

    @Test
    void nativeSqlIsSortedByANameThatItSelects() {
        assertThat(books.totals(PageRequest.of(0, 2, Sort.by(Sort.Order.desc("total"), Sort.Order.asc("genre")))))
                .containsExactly(new Total("NOVEL", 3), new Total("POETRY", 1));
        assertOrder(books.written(Sort.by(Sort.Order.desc("author_id"), Sort.Order.asc("id"))), 3, 4, 1, 2);
        for (String key : List.of("book", "select", "total desc", "1")) {
            assertThatThrownBy(() -> books.totals(PageRequest.of(0, 2, Sort.by(key))))
                    .isInstanceOf(InvalidSortException.class);
        }
    }

    @Test
    void aQueryWithItsOwnEscapeCharacterKeepsTheWildcardsOfItsArgument() {
        assertIds(books.like("a_b"), 3, 4);
        assertIds(books.like("a#_b"), 3);
    }

    @Test
    void aRedeclaredCrudMethodCanBeReadOnly() {
        DB.inTransaction(() -> {
            books.findAllById(List.of(1L, 2L)).forEach(book -> book.title = "changed");
            assertThat(books.findAll()).hasSize(5).allSatisfy(book -> book.pages = 7);
        });

        assertThat(DB.rows("select id from book where title = 'changed' or pages = 7"))
                .isEmpty();
    }
}
