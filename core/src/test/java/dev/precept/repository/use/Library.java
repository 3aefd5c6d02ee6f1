package dev.precept.repository.use;

import dev.precept.repository.PreceptRepositoryFactory;
import dev.precept.testing.TestManager;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.NamedAttributeNode;
import jakarta.persistence.NamedEntityGraph;
import jakarta.persistence.NamedNativeQuery;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.StreamSupport;

/** The entities and rows that the repository tests share. */
final class Library {

    private Library() {}

    public enum Genre {
        NOVEL,
        POETRY,
        SCIENCE
    }

    @Embeddable
    record Address(String city, String street) {}

    @Entity
    static class Author {
        @Id
        Long id;

        String name;

        @Embedded
        Address address;

        @OneToMany(mappedBy = "author")
        @OrderBy("id")
        List<Book> books = new ArrayList<>();

        Author(long id, String name, String city) {
            this.id = id;
            this.name = name;
            this.address = new Address(city, "Main Street");
        }

        public String getName() {
            return name;
        }

        List<Book> books() {
            return books;
        }
    }

    @Entity
    @NamedQuery(name = "Book.longerThan", query = "select b from Book b where b.pages > :pages order by b.id")
    @NamedNativeQuery(name = "Book.titlesInSql", query = "select {Book.title} from {Book} where id <= ?1 order by id")
    @NamedEntityGraph(
            name = "Book.whole",
            attributeNodes = {@NamedAttributeNode("author"), @NamedAttributeNode("tags")})
    static class Book {
        @Id
        Long id;

        String title;
        Integer pages;
        boolean available;
        LocalDate published;

        @Enumerated(EnumType.STRING)
        Genre genre;

        @ManyToOne(fetch = FetchType.LAZY)
        Author author;

        @ElementCollection
        Set<String> tags = new HashSet<>();

        Book() {}

        Book(long id, String title, Integer pages, int year, Genre genre, Author author, String... tags) {
            this.id = id;
            this.title = title;
            this.pages = pages;
            this.available = id % 2 == 1;
            this.published = LocalDate.of(year, 1, 1);
            this.genre = genre;
            this.author = author;
            this.tags.addAll(List.of(tags));
        }

        public String getTitle() {
            return title;
        }

        public Author getAuthor() {
            return author;
        }
    }

    static TestManager manager() {
        return TestManager.of(Author.class, Book.class);
    }

    static void fill(TestManager db) {
        Author ada = new Author(1, "Ada", "London");
        Author bob = new Author(2, "Bob", "Paris");
        db.store(
                ada,
                bob,
                new Author(3, "Cy", "Paris"),
                new Book(1, "Engines", 300, 1990, Genre.SCIENCE, ada, "old", "maths"),
                new Book(2, "100% Verse", 50, 2000, Genre.POETRY, ada, "short"),
                new Book(3, "a_b", 120, 2005, Genre.NOVEL, bob, "old"),
                new Book(4, "axb", 120, 2010, Genre.NOVEL, bob),
                new Book(5, "Orphan", null, 2020, Genre.NOVEL, null));
    }

    static <R> R repository(TestManager db, Class<R> type) {
        return factory(db).getRepository(type);
    }

    static PreceptRepositoryFactory factory(TestManager db) {
        return new PreceptRepositoryFactory(db.em(), db.precept().transactionManager());
    }

    static List<Integer> ids(Iterable<Book> books) {
        return StreamSupport.stream(books.spliterator(), false)
                .map(book -> book.id.intValue())
                .toList();
    }
}
