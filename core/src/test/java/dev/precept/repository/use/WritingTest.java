package dev.precept.repository.use;

import static dev.precept.query.Expression.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.EntityManager;
import dev.precept.repository.Lock;
import dev.precept.repository.Modifying;
import dev.precept.repository.PreceptRepository;
import dev.precept.repository.PreceptRepositoryFactory;
import dev.precept.repository.Query;
import dev.precept.repository.SimplePreceptRepository;
import dev.precept.repository.SpecificationExecutor;
import dev.precept.sql.Platform;
import dev.precept.testing.TestManager;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.dao.PessimisticLockingFailureException;
import org.springframework.data.domain.AfterDomainEventPublication;
import org.springframework.data.domain.DomainEvents;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.repository.CrudRepository;
import org.springframework.data.repository.ListCrudRepository;
import org.springframework.data.repository.core.support.EventPublishingRepositoryProxyPostProcessor;
import org.springframework.data.repository.core.support.RepositoryComposition.RepositoryFragments;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

class WritingTest {

    @Entity
    static class Note {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Version
        Integer version;

        String text;
        transient List<Object> events = new ArrayList<>();

        Note() {}

        Note(String text) {
            this.text = text;
        }

        String text() {
            return text;
        }

        @DomainEvents
        List<Object> events() {
            return events;
        }

        @AfterDomainEventPublication
        void forgetEvents() {
            events.clear();
        }
    }

    @Entity
    static class Country {
        @Id
        String code;

        String name;

        Country(String code, String name) {
            this.code = code;
            this.name = name;
        }
    }

    @Entity
    static class Ticket {
        @Id
        UUID id = UUID.randomUUID();

        @Version
        Long version;
    }

    @Embeddable
    record Place(int aisle, int shelf) {}

    @Entity
    static class Bin {
        @EmbeddedId
        Place place;

        Bin(int aisle, int shelf) {
            place = new Place(aisle, shelf);
        }
    }

    public interface Shouting {
        String shout(long id);
    }

    interface Notes extends PreceptRepository<Note, Long>, SpecificationExecutor<Note> {
        long deleteByText(String text);

        List<Note> removeByTextStartingWith(String text);

        @Modifying
        @Query("update Note n set n.text = :text")
        int rewrite(String text);

        @Modifying(clearAutomatically = true)
        @Query(value = "update note set text = ?1", nativeQuery = true)
        void rewriteInSql(String text);

        @Lock(value = LockModeType.PESSIMISTIC_WRITE, timeoutMillis = 0)
        Note findByText(String text);

        @Lock(value = LockModeType.PESSIMISTIC_WRITE, skipLocked = true)
        List<Note> findFreeBy();

        @Transactional
        default void saveBoth(Note first, Note second) {
            save(first);
            save(second);
        }
    }

    interface LockingNotes extends CrudRepository<Note, Long> {
        @Override
        @Lock(LockModeType.PESSIMISTIC_FORCE_INCREMENT)
        Optional<Note> findById(Long id);
    }

    interface Countries extends PreceptRepository<Country, String> {}

    interface Tickets extends ListCrudRepository<Ticket, UUID> {}

    interface Bins extends PreceptRepository<Bin, Place> {}

    interface ShoutingNotes extends CrudRepository<Note, Long>, Shouting {}

    interface DescribedNotes extends CrudRepository<Note, Long> {
        String describe();
    }

    static class Describing<T, I> extends SimplePreceptRepository<T, I> {
        Describing(Class<T> entityClass, EntityManager entityManager) {
            super(entityClass, entityManager);
        }

        public String describe() {
            return count() + " " + entityClass().getSimpleName();
        }
    }

    @RegisterExtension
    static final TestManager DB = TestManager.of(Note.class, Country.class, Ticket.class, Bin.class);

    private final Notes notes = Library.repository(DB, Notes.class);
    private final Countries countries = Library.repository(DB, Countries.class);

    private List<Note> saveNotes(String... texts) {
        return notes.saveAll(Stream.of(texts).map(Note::new).toList());
    }

    private static List<String> texts() {
        return DB.rows("select text from note order by id");
    }

    @Test
    void saveReturnsTheEntityWithItsIdInsideATransaction() {
        DB.inTransaction(() -> {
            Note note = new Note("a");
            assertThat(notes.save(note)).isSameAs(note);
            assertThat(note.id).isNotNull();
        });
    }

    @Test
    void saveAllIsOneBatch() {
        assertThat(DB.statementsOf(() -> assertThat(saveNotes("a", "b", "c"))
                        .extracting(note -> note.id)
                        .doesNotContainNull()))
                .hasSize(1);
    }

    @Test
    void saveAllReadsDetachedEntitiesWithOneQuery() {
        List<Note> saved = saveNotes("a", "b", "c");
        saved.forEach(note -> note.text += "!");

        assertThat(DB.statementsOf(() -> notes.saveAll(saved))).hasSize(2);
        assertThat(texts()).containsExactly("a!", "b!", "c!");
    }

    @Test
    void aStaleEntityCanBeNeitherSavedNorDeleted() {
        Note stale = notes.save(new Note("a"));
        Note fresh = notes.findById(stale.id).orElseThrow();
        fresh.text = "b";
        notes.save(fresh);

        assertThatThrownBy(() -> notes.save(stale)).isInstanceOf(OptimisticLockingFailureException.class);
        assertThatThrownBy(() -> notes.delete(stale)).isInstanceOf(OptimisticLockingFailureException.class);
        assertThat(texts()).containsExactly("b");
    }

    @Test
    void anAssignedIdWithoutAVersionIsLookedUp() {
        assertThat(DB.statementsOf(() -> countries.save(new Country("fr", "Gaul"))))
                .hasSize(2);
        countries.save(new Country("fr", "France"));

        assertThat(DB.rows("select code, name from country")).containsExactly("fr France");
    }

    @Test
    void anAssignedIdWithANullVersionIsNew() {
        assertThat(DB.statementsOf(() -> Library.repository(DB, Tickets.class).save(new Ticket())))
                .singleElement()
                .asString()
                .startsWith("insert");
    }

    @Test
    void anExplicitInsertNeedsNoSelectAndOverwritesNothing() {
        assertThat(DB.statementsOf(() -> countries.saveNew(new Country("fr", "France"))))
                .singleElement()
                .asString()
                .startsWith("insert");
        assertThatThrownBy(() -> countries.saveNew(new Country("fr", "Gaul")))
                .isInstanceOf(DuplicateKeyException.class);
    }

    @Test
    void saveAndFlushWritesAtOnce() {
        DB.inTransaction(() -> {
            countries.save(new Country("fr", "France"));
            assertThat(DB.count("country")).isZero();
            countries.saveAndFlush(new Country("it", "Italy"));
            assertThat(DB.count("country")).isEqualTo(2);
        });
    }

    @Test
    void findsByIds() {
        List<Long> ids = saveNotes("a", "b").stream().map(note -> note.id).toList();

        assertThat(notes.findAllById(List.of(ids.get(1), -1L, ids.get(0))))
                .extracting(Note::text)
                .containsExactly("b", "a");
        assertThat(notes.existsById(ids.get(0))).isTrue();
        assertThat(notes.existsById(-1L)).isFalse();
        assertThat(DB.statementsOf(() -> notes.getReferenceById(ids.get(0)))).isEmpty();
        assertThat(notes.getReferenceById(ids.get(0)).text()).isEqualTo("a");
    }

    @Test
    void deletesEntitiesAndIgnoresThoseWithoutARow() {
        List<Note> saved = saveNotes("a", "b", "c", "d", "e");

        notes.delete(saved.get(0));
        notes.delete(saved.get(0));
        notes.delete(new Note("new"));
        notes.deleteById(saved.get(1).id);
        notes.deleteAllById(List.of(saved.get(1).id, saved.get(2).id));
        notes.deleteAll(saved.subList(3, 4));
        assertThat(texts()).containsExactly("e");
        notes.deleteAll();
        assertThat(notes.count()).isZero();
    }

    @Test
    void aBatchDeleteIsOneStatement() {
        List<Note> saved = saveNotes("a", "b", "c", "d", "e");

        assertThat(DB.statementsOf(() -> {
                    notes.deleteAllInBatch(saved.subList(0, 2));
                    notes.deleteAllByIdInBatch(List.of(saved.get(2).id));
                    notes.deleteAllByIdInBatch(List.of());
                    assertThat(notes.delete(() -> path("text").eq("d"))).isEqualTo(1);
                }))
                .hasSize(4);
        assertThat(texts()).containsExactly("e");
        notes.deleteAllInBatch();
        assertThat(texts()).isEmpty();
    }

    @Test
    void worksWithCompositeIds() {
        Bins bins = Library.repository(DB, Bins.class);
        bins.saveAllNew(List.of(new Bin(2, 1), new Bin(1, 2), new Bin(1, 1)));

        assertThat(bins.existsById(new Place(1, 2))).isTrue();
        assertThat(bins.findAll(PageRequest.of(0, 2)))
                .extracting(bin -> bin.place)
                .containsExactly(new Place(1, 1), new Place(1, 2));
        bins.deleteAllByIdInBatch(List.of(new Place(1, 1), new Place(2, 1)));
        assertThat(DB.rows("select aisle, shelf from bin")).containsExactly("1 2");
    }

    @Test
    void refusesNull() {
        assertThatThrownBy(() -> notes.save(null)).isInstanceOf(InvalidDataAccessApiUsageException.class);
        assertThatThrownBy(() -> notes.findById(null)).isInstanceOf(InvalidDataAccessApiUsageException.class);
    }

    @Test
    void derivedDeletesBringTheirOwnTransaction() {
        saveNotes("a", "a", "bc", "d");

        assertThat(notes.deleteByText("a")).isEqualTo(2);
        assertThat(notes.removeByTextStartingWith("b")).extracting(Note::text).containsExactly("bc");
        assertThat(texts()).containsExactly("d");
    }

    @Test
    void aModifyingQueryLeavesNoEntityStale() {
        DB.inTransaction(() -> {
            Note note = notes.save(new Note("a"));
            assertThat(notes.rewrite("b")).isEqualTo(1);
            assertThat(note.text).isEqualTo("b");
            notes.rewriteInSql("c");
            assertThat(DB.em().contains(note)).isFalse();
        });
        assertThat(texts()).containsExactly("c");
    }

    @Test
    void aTransactionalDefaultMethodIsOneTransaction() {
        assertThatThrownBy(() -> notes.saveBoth(new Note("a"), null))
                .isInstanceOf(InvalidDataAccessApiUsageException.class);
        assertThat(texts()).isEmpty();
    }

    @Test
    void locksAsTheMethodSays() {
        assumeTrue(DB.supports(Platform.Capability.CONCURRENT_WRITES));
        saveNotes("a");
        TransactionTemplate other = DB.transactions(TransactionDefinition.PROPAGATION_REQUIRES_NEW);

        DB.inTransaction(() -> {
            notes.findByText("a");
            assertThat(other.<List<Note>>execute(status -> notes.findFreeBy())).isEmpty();
            assertThatThrownBy(() -> other.execute(status -> notes.findByText("a")))
                    .isInstanceOf(PessimisticLockingFailureException.class);
        });
    }

    @Test
    void aRedeclaredMethodLocksToo() {
        long id = notes.save(new Note("a")).id;

        DB.inTransaction(() -> Library.repository(DB, LockingNotes.class).findById(id));

        assertThat(DB.rows("select version from note")).containsExactly("1");
    }

    @Test
    void takesFragmentsAndABaseClass() {
        long id = notes.save(new Note("a")).id;
        Shouting fragment = wanted -> DB.em().find(Note.class, wanted).text + "!";
        PreceptRepositoryFactory factory = Library.factory(DB);
        factory.setRepositoryBaseClass(Describing.class);

        assertThat(factory.getRepository(ShoutingNotes.class, RepositoryFragments.just(fragment))
                        .shout(id))
                .isEqualTo("a!");
        assertThat(factory.getRepository(DescribedNotes.class).describe()).isEqualTo("1 Note");
    }

    @Test
    void everyWayToSavePublishesDomainEvents() {
        List<Object> published = new ArrayList<>();
        PreceptRepositoryFactory factory = Library.factory(DB);
        factory.addRepositoryProxyPostProcessor(new EventPublishingRepositoryProxyPostProcessor(published::add));
        Notes publishing = factory.getRepository(Notes.class);
        Function<String, Note> announced = text -> {
            Note note = new Note(text);
            note.events.add(text);
            return note;
        };

        publishing.save(announced.apply("a"));
        publishing.saveNew(announced.apply("b"));
        publishing.saveAllAndFlush(List.of(announced.apply("c")));

        assertThat(published).containsExactly("a", "b", "c");
    }

    @Test
    void anAssignedIdCanBeDeletedAndSavedAgainInOneTransaction() {
        countries.save(new Country("fr", "Gaul"));

        DB.inTransaction(() -> {
            countries.deleteAll();
            countries.saveAll(List.of(new Country("fr", "France"), new Country("it", "Italy")));
        });

        assertThat(DB.rows("select code, name from country order by code")).containsExactly("fr France", "it Italy");
    }
}
