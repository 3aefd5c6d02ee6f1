package dev.precept.repository.use;

import static dev.precept.query.Expression.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.repository.PreceptRepository;
import dev.precept.repository.Specification;
import dev.precept.repository.SpecificationExecutor;
import dev.precept.repository.use.Library.Author;
import dev.precept.repository.use.Library.Book;
import dev.precept.repository.use.Library.Genre;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.data.domain.Example;
import org.springframework.data.domain.ExampleMatcher;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;

class SpecificationsAndExamplesTest extends OnLibrary {

    private static final Specification<Book> NOVELS = () -> path("genre").eq(Genre.NOVEL);
    private static final ExampleMatcher SET_FIELDS = ExampleMatcher.matching().withIgnorePaths("available");

    interface Books extends PreceptRepository<Book, Long>, SpecificationExecutor<Book> {}

    record Title(String title) {}

    private final Books books = Library.repository(DB, Books.class);

    private static Specification<Book> writtenBy(String name) {
        return () -> name == null ? null : path("author.name").eq(name);
    }

    @Test
    void specificationsCombine() {
        assertIds(books.findAll(NOVELS.and(writtenBy("Bob"))), 3, 4);
        assertIds(books.findAll(NOVELS.or(writtenBy("Ada"))), 1, 2, 3, 4, 5);
        assertIds(books.findAll(Specification.not(NOVELS)), 1, 2);
    }

    @Test
    void aSpecificationWithoutAConditionDropsOut() {
        assertIds(books.findAll(NOVELS.or(writtenBy(null))), 3, 4, 5);
        assertThat(books.count(Specification.not(Specification.<Book>unrestricted())))
                .isEqualTo(5);
        assertThatThrownBy(() -> books.delete((Specification<Book>) null)).hasMessageContaining("must not be null");
    }

    @Test
    void specificationsPageCountAndProject() {
        assertOrder(books.findAll(NOVELS, PageRequest.of(1, 2)), 5);
        assertOrder(books.findAll(NOVELS, Sort.by("id").descending()), 5, 4, 3);
        assertThat(books.exists(writtenBy("Cy"))).isFalse();
        assertThat(books.findOne(writtenBy("Cy"))).isEmpty();
        assertThat(books.<List<Title>>findBy(
                        NOVELS,
                        query -> query.as(Title.class)
                                .sortBy(Sort.by("published"))
                                .limit(2)
                                .all()))
                .containsExactly(new Title("a_b"), new Title("axb"));
    }

    @Test
    void anExampleMatchesItsSetFields() {
        Book probe = new Book();
        probe.pages = 120;

        assertIds(books.findAll(Example.of(probe, SET_FIELDS)), 3, 4);
        assertIds(books.findAll(Example.of(probe)), 4);
        assertThat(books.count(Example.of(new Book(), SET_FIELDS))).isEqualTo(5);
    }

    @Test
    void anExampleReachesIntoAssociationsAndEmbeddables() {
        Book probe = new Book();
        probe.author = new Author(0, null, "London");
        probe.author.id = null;

        assertIds(books.findAll(Example.of(probe, SET_FIELDS)), 1, 2);
    }

    @Test
    void aMatcherChoosesHowToCompare() {
        Book probe = new Book();
        probe.title = "A_";
        probe.genre = Genre.POETRY;
        ExampleMatcher any = ExampleMatcher.matchingAny()
                .withIgnorePaths("available")
                .withIgnoreCase()
                .withStringMatcher(ExampleMatcher.StringMatcher.STARTING);

        assertIds(books.findAll(Example.of(probe, any)), 2, 3);
    }

    @Test
    void aMatcherCanAskForNulls() {
        ExampleMatcher nulls = SET_FIELDS.withIncludeNullValues().withIgnorePaths("id", "title", "published", "genre");

        assertIds(books.findAll(Example.of(new Book(), nulls)), 5);
    }
}
