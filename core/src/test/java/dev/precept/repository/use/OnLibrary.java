package dev.precept.repository.use;

import static dev.precept.repository.use.Library.ids;
import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.testing.TestManager;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A test that only reads the library's rows. */
abstract class OnLibrary {

    @RegisterExtension
    static final TestManager DB = Library.manager().keepingRows();

    @BeforeAll
    static void fill() {
        Library.fill(DB);
    }

    static void assertIds(Iterable<Library.Book> books, Integer... expected) {
        assertThat(ids(books)).containsExactlyInAnyOrder(expected);
    }

    static void assertOrder(Iterable<Library.Book> books, Integer... expected) {
        assertThat(ids(books)).containsExactly(expected);
    }
}
