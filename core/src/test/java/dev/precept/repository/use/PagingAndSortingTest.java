package dev.precept.repository.use;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.repository.EntityGraph;
import dev.precept.repository.InvalidSortException;
import dev.precept.repository.PreceptRepository;
import dev.precept.repository.SortableBy;
import dev.precept.repository.use.Library.Book;
import dev.precept.repository.use.Library.Genre;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.domain.KeysetScrollPosition;
import org.springframework.data.domain.Limit;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.ScrollPosition;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.Sort;
import org.springframework.data.domain.Window;

class PagingAndSortingTest extends OnLibrary {

    interface Books extends PreceptRepository<Book, Long> {
        Page<Book> findByGenre(Genre genre, Pageable page);

        Slice<Book> readByGenre(Genre genre, Pageable page);

        List<Book> queryByGenre(Genre genre, Sort sort, Limit limit);

        Page<Book> findTop3By(Pageable page);

        Window<Book> findFirst2ByOrderByGenre(ScrollPosition position);

        Window<Book> searchBy(ScrollPosition position, Sort sort, Limit limit);

        @EntityGraph(attributePaths = "tags")
        Page<Book> findWithTagsBy(Pageable page);

        @SortableBy({"title", "author.name"})
        List<Book> findLimitedBy(Sort sort);
    }

    @SortableBy("title")
    interface GuardedBooks extends PreceptRepository<Book, Long> {
        List<Book> findByGenre(Genre genre, Sort sort);
    }

    private final Books books = Library.repository(DB, Books.class);

    @Test
    void aPageKnowsItsTotal() {
        Page<Book> page =
                books.findAll(PageRequest.of(1, 2, Sort.by("published").descending()));

        assertOrder(page, 3, 2);
        assertThat(page.getTotalElements()).isEqualTo(5);
    }

    @Test
    void theLastPageNeedsNoCount() {
        assertThat(DB.statementsOf(() -> assertThat(books.findByGenre(Genre.NOVEL, PageRequest.of(1, 2))
                                .getTotalElements())
                        .isEqualTo(3)))
                .hasSize(1);
    }

    @Test
    void idsBreakTiesSoThatPagesNeverOverlap() {
        assertThat(DB.statementsOf(() -> assertOrder(books.findAll(PageRequest.of(0, 2, Sort.by("genre"))), 3, 4))
                        .get(0))
                .containsPattern("order by \\w+\\.genre, \\w+\\.id");
    }

    @Test
    void aSliceKnowsWhetherMoreFollowWithoutACount() {
        assertThat(DB.statementsOf(() -> assertThat(books.readByGenre(Genre.NOVEL, PageRequest.of(0, 2))
                                .hasNext())
                        .isTrue()))
                .hasSize(1);
        assertThat(books.readByGenre(Genre.NOVEL, PageRequest.of(0, 3)).hasNext())
                .isFalse();
    }

    @Test
    void takesALimit() {
        assertOrder(books.queryByGenre(Genre.NOVEL, Sort.by("id").descending(), Limit.of(2)), 5, 4);
        assertOrder(books.queryByGenre(Genre.NOVEL, Sort.by("id"), Limit.unlimited()), 3, 4, 5);
    }

    @Test
    void pagesWithinTheLimitOfTheName() {
        Page<Book> page = books.findTop3By(PageRequest.of(1, 2));

        assertOrder(page, 3);
        assertThat(page.getTotalElements()).isEqualTo(3);
    }

    @Test
    void scrollsByOffsetAndByKeyset() {
        for (ScrollPosition start : List.of(ScrollPosition.offset(), ScrollPosition.keyset())) {
            List<Book> seen = new ArrayList<>();
            org.springframework.data.support.WindowIterator.of(books::findFirst2ByOrderByGenre)
                    .startingAt(start)
                    .forEachRemaining(seen::add);
            assertOrder(seen, 3, 4, 5, 2, 1);
        }
    }

    @Test
    void scrollsBackwardAndThroughNulls() {
        Sort sort = Sort.by(Sort.Order.asc("pages").nullsFirst());
        Window<Book> first = books.searchBy(ScrollPosition.keyset(), sort, Limit.of(1));
        Window<Book> second = books.searchBy(first.positionAt(0), sort, Limit.of(3));

        assertOrder(second, 2, 3, 4);
        assertOrder(
                books.searchBy(((KeysetScrollPosition) second.positionAt(2)).backward(), sort, Limit.of(9)), 5, 2, 3);
    }

    @Test
    void aPageWithAFetchedCollectionCountsRoots() {
        Page<Book> page = books.findWithTagsBy(PageRequest.of(0, 2));

        assertOrder(page, 1, 2);
        assertThat(DB.statementsOf(
                        () -> assertThat(page.getContent().get(0).tags).hasSize(2)))
                .isEmpty();
    }

    @Test
    void sortingThroughAnOptionalAssociationDropsNoRow() {
        assertOrder(
                books.findAll(Sort.by(Sort.Order.desc("author.address.city").nullsLast(), Sort.Order.asc("id"))),
                3,
                4,
                1,
                2,
                5);
    }

    @Test
    void sortsWithoutRegardToCase() {
        assertOrder(
                books.queryByGenre(Genre.NOVEL, Sort.by(Sort.Order.desc("title").ignoreCase()), Limit.of(1)), 5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"titel", "title; drop table book", "length(title)", "tags", "author.", "`id`"})
    void refusesASortKeyThatIsNotAMappedField(String key) {
        assertThat(DB.statementsOf(() ->
                        assertThatThrownBy(() -> books.findAll(Sort.by(key))).isInstanceOf(InvalidSortException.class)))
                .isEmpty();
    }

    @Test
    void sortKeysCanBeLimitedToAList() {
        GuardedBooks guarded = Library.repository(DB, GuardedBooks.class);

        assertThat(books.findLimitedBy(Sort.by("author.name"))).hasSize(5);
        assertThatThrownBy(() -> books.findLimitedBy(Sort.by("pages")))
                .hasMessage("Cannot sort by \"pages\". The keys are [title, author.name].");
        assertThat(guarded.findAll(Sort.by("title"))).hasSize(5);
        assertThatThrownBy(() -> guarded.findAll(PageRequest.of(0, 2, Sort.by("pages"))))
                .isInstanceOf(InvalidSortException.class);
        assertThatThrownBy(() -> guarded.findByGenre(Genre.NOVEL, Sort.by("pages")))
                .isInstanceOf(InvalidSortException.class);
    }
}
