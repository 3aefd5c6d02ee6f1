package dev.precept.repository.use;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.repository.EntityGraph;
import dev.precept.repository.Modifying;
import dev.precept.repository.Query;
import dev.precept.repository.SortableBy;
import dev.precept.repository.use.Library.Book;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.repository.Repository;

class StartUpChecksTest extends OnLibrary {

    interface UnknownField extends Repository<Book, Long> {
        List<Book> findByTitel(String title);
    }

    interface TooFewArguments extends Repository<Book, Long> {
        List<Book> findByPagesBetween(int low);
    }

    interface WrongArgument extends Repository<Book, Long> {
        List<Book> findByPages(String pages);
    }

    interface NoList extends Repository<Book, Long> {
        List<Book> findByPagesIn(int pages);
    }

    interface NoText extends Repository<Book, Long> {
        List<Book> findByPagesStartingWith(String pages);
    }

    interface Geospatial extends Repository<Book, Long> {
        List<Book> findByTitleNear(String title);
    }

    interface WrongCount extends Repository<Book, Long> {
        String countByTitle(String title);
    }

    record Strange(String colour) {}

    interface WrongProjection extends Repository<Book, Long> {
        Strange findByTitle(String title);
    }

    interface BadText extends Repository<Book, Long> {
        @Query("select b from Book b where b.titel = 'x'")
        List<Book> broken();
    }

    interface BadCountText extends Repository<Book, Long> {
        @Query(value = "from Book b", countQuery = "select count(b) from Bok b")
        Page<Book> broken(Pageable page);
    }

    interface MissingArgument extends Repository<Book, Long> {
        @Query("from Book b where b.title = :name")
        List<Book> broken(String title);
    }

    interface UnusedArgument extends Repository<Book, Long> {
        @Query("from Book b")
        List<Book> broken(String title);
    }

    interface WrongResult extends Repository<Book, Long> {
        @Query("select b.published from Book b")
        List<Integer> broken();
    }

    interface NotModifying extends Repository<Book, Long> {
        @Query("delete from Book b")
        void broken();
    }

    interface OnlyReading extends Repository<Book, Long> {
        @Modifying
        @Query("from Book b")
        void broken();
    }

    interface NoSuchName extends Repository<Book, Long> {
        @Query(name = "none")
        List<Book> broken();
    }

    interface BadGraph extends Repository<Book, Long> {
        @EntityGraph(attributePaths = "autor")
        List<Book> findByTitle(String title);
    }

    interface BadGraphOnCrud extends Repository<Book, Long> {
        @EntityGraph("none")
        List<Book> findAll();
    }

    interface BadSortList extends Repository<Book, Long> {
        @SortableBy("titel")
        List<Book> findBy(Sort sort);
    }

    interface Titled {
        String getTitle();
    }

    interface WrongAlias extends Repository<Book, Long> {
        @Query("select b.title as titel, b.pages from Book b")
        List<Titled> broken();
    }

    interface WrongId extends Repository<Book, String> {}

    static Stream<org.junit.jupiter.params.provider.Arguments> faults() {
        return Map.<Class<?>, String>ofEntries(
                        Map.entry(UnknownField.class, "Did you mean 'title'"),
                        Map.entry(TooFewArguments.class, "needs 2 arguments"),
                        Map.entry(WrongArgument.class, "pages needs Integer"),
                        Map.entry(NoList.class, "a collection or an array"),
                        Map.entry(NoText.class, "needs text"),
                        Map.entry(Geospatial.class, "geospatial"),
                        Map.entry(WrongCount.class, "returns a number"),
                        Map.entry(WrongProjection.class, "\"colour\""),
                        Map.entry(WrongAlias.class, "Titled needs [title]"),
                        Map.entry(BadText.class, "Did you mean \"title\""),
                        Map.entry(BadCountText.class, "Did you mean \"Book\""),
                        Map.entry(MissingArgument.class, "the parameter :name"),
                        Map.entry(UnusedArgument.class, "does not use the method's parameter title"),
                        Map.entry(WrongResult.class, "Integer"),
                        Map.entry(NotModifying.class, "Mark the method @Modifying"),
                        Map.entry(OnlyReading.class, "its query is a select"),
                        Map.entry(NoSuchName.class, "no query named \"none\""),
                        Map.entry(BadGraph.class, "Did you mean \"author\""),
                        Map.entry(BadGraphOnCrud.class, "\"none\""),
                        Map.entry(BadSortList.class, "Did you mean \"title\""))
                .entrySet()
                .stream()
                .map(fault -> org.junit.jupiter.params.provider.Arguments.of(fault.getKey(), fault.getValue()));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void namesTheMethodAndItsFaultWithoutAStatement(Class<?> repository, String fault) {
        assertThat(DB.statementsOf(() -> assertThatThrownBy(() -> Library.repository(DB, repository))
                        .hasMessageContainingAll(
                                repository.getSimpleName() + "." + repository.getDeclaredMethods()[0].getName(),
                                fault)))
                .isEmpty();
    }

    @Test
    void refusesAnotherClassOfId() {
        assertThatThrownBy(() -> Library.repository(DB, WrongId.class))
                .hasMessageContainingAll("WrongId", "java.lang.String", "java.lang.Long");
    }
}
