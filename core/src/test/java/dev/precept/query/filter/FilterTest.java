package dev.precept.query.filter;

import static dev.precept.query.filter.Ways.ids;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.Query;
import dev.precept.Statistics;
import dev.precept.query.EntityFilter;
import dev.precept.query.HiddenReference;
import dev.precept.query.QueryException;
import dev.precept.query.filter.Archive.Display;
import dev.precept.query.filter.Archive.Folder;
import dev.precept.query.filter.Archive.Item;
import dev.precept.query.filter.Archive.Layout;
import dev.precept.query.filter.Archive.Note;
import dev.precept.query.filter.Archive.Project;
import dev.precept.testing.TestManager;
import jakarta.persistence.LockModeType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.dao.OptimisticLockingFailureException;

class FilterTest {

    private static final AtomicReference<Supplier<Object>> TENANT = new AtomicReference<>();
    private static final AtomicReference<HiddenReference> POLICY = new AtomicReference<>(HiddenReference.NULL);

    @RegisterExtension
    static final TestManager db = Layout.PLAIN
            .manager()
            .with(builder -> Stream.of(HiddenReference.values())
                    .forEach(policy ->
                            builder.filter(EntityFilter.named(policy == HiddenReference.NULL ? "tenant" : policy.name())
                                    .on(Item.class)
                                    .where("this.tenant in :id")
                                    .bind("id", () -> TENANT.get().get())
                                    .references(policy)
                                    .when(() -> POLICY.get() == policy))));

    private final EntityManager em = db.em();

    @BeforeEach
    void fill() {
        become("a");
        POLICY.set(HiddenReference.NULL);
        Layout.PLAIN.fill(db);
    }

    private static void become(Object tenant) {
        TENANT.set(() -> tenant);
    }

    private List<Long> all() {
        return ids(em.createQuery("from Item").getResultList());
    }

    @Nested
    class Values {

        @Test
        void aCachedPlanAndAKeptQueryTakeTheValueOfEachExecution() {
            Query<Object> query = em.createQuery("select i from Item i");
            assertThat(ids(query.getResultList())).containsExactly(1L, 2L);
            Statistics before = db.precept().statistics();
            become("b");

            assertThat(ids(query.getResultList())).containsExactly(3L, 4L);
            assertThat(ids(em.createQuery("select i from Item i").getResultList()))
                    .containsExactly(3L, 4L);
            assertThat(db.precept().statistics().planCacheMisses()).isEqualTo(before.planCacheMisses());
        }

        @Test
        void areBoundApartFromTheQuerysOwn() {
            become("a' or 1 = 1 --");
            Query<Object> query = em.createQuery("from Item i where i.id = :id").setParameter("id", 1L);

            assertThat(query.getParameterNames()).containsExactly("id");
            assertThat(query.getResultList()).isEmpty();
            become("a");
            assertThat(query.getResultList()).hasSize(1);
        }

        @Test
        void nullMatchesNothing() {
            become(null);

            assertThat(all()).isEmpty();
            assertThat(em.find(Item.class, 1L)).isNull();
        }

        @Test
        void aSupplierThatThrowsFailsOnlyWhatNeedsIt() {
            TENANT.set(() -> {
                throw new IllegalStateException("No request is running.");
            });

            assertThat(em.find(Project.class, 1L)).isNotNull();
            assertThat(em.withoutFilter("tenant", FilterTest.this::all)).hasSize(4);
            assertThatThrownBy(FilterTest.this::all)
                    .isInstanceOf(InvalidDataAccessApiUsageException.class)
                    .hasMessage("The filter \"tenant\" has no value for :id. No request is running.")
                    .hasCauseInstanceOf(IllegalStateException.class);
        }

        @Test
        void aSupplierMayReadOtherEntities() {
            TENANT.set(() -> em.find(Project.class, 2L).tenant);
            assertThat(all()).containsExactly(3L, 4L);

            TENANT.set(() -> em.find(Item.class, 1L).tenant);
            assertThatThrownBy(FilterTest.this::all).hasMessageContaining("Its own supplier reads what it filters");
        }

        @Test
        void aValueOfTheWrongClassNamesTheFilter() {
            become(7);

            assertThatThrownBy(FilterTest.this::all)
                    .hasMessageContaining(
                            "The parameter :id of the filter \"tenant\" meets a value of the class String");
        }

        @Test
        void aLaterLoadKeepsAListThatTheApplicationHasEmptied() {
            List<String> tenants = new ArrayList<>(List.of("b"));
            become(tenants);
            Folder folder = em.find(Folder.class, 1L);
            tenants.clear();

            assertThat(ids(folder.items)).containsExactly(3L, 4L);
        }

        @Test
        void anotherThreadLoadsUnderTheOwnersValues() {
            db.inTransaction(() -> {
                Folder folder = em.find(Folder.class, 1L);
                become("b");

                assertThat(CompletableFuture.supplyAsync(() -> ids(folder.items))
                                .join())
                        .containsExactly(1L, 2L);
            });
        }

        @Test
        void nativeSqlIsNotFiltered() {
            assertThat(ids(em.createNativeQuery("select * from item", Item.class)
                            .getResultList()))
                    .hasSize(4);
            db.inTransaction(() -> {
                assertThat(ids(em.createNativeQuery("select id from item", Item.class)
                                .getResultList()))
                        .hasSize(4);
                assertThat(em.find(Item.class, 3L)).isNull();
            });
        }
    }

    @Nested
    class SwitchedOff {

        @Test
        void itIsOnAgainAfterTheBlockHoweverThatEnds() {
            em.withoutFilter("tenant", () -> {
                em.withoutFilter("tenant", () -> assertThat(all()).hasSize(4));
                assertThat(all()).hasSize(4);
            });
            assertThatThrownBy(() -> em.withoutFilter("tenant", () -> em.createQuery("nonsense")))
                    .isInstanceOf(QueryException.class);

            assertThat(all()).hasSize(2);
        }

        @Test
        void otherThreadsKeepIt() {
            assertThat(em.withoutFilter(
                            "tenant",
                            () -> CompletableFuture.supplyAsync(FilterTest.this::all)
                                    .join()))
                    .hasSize(2);
        }

        @Test
        void allCanBeAtOnce() {
            POLICY.set(HiddenReference.FAIL);

            assertThat(em.withoutFilters(FilterTest.this::all)).hasSize(4);
            assertThat(all()).hasSize(2);
        }

        @Test
        void anUnknownNameIsRefused() {
            assertThatThrownBy(() -> em.withoutFilter("tennant", FilterTest.this::all))
                    .hasMessageContaining("Did you mean \"tenant\"?");
        }

        @Test
        void whatWasLoadedInTheBlockLoadsItsPartsWithoutIt() {
            assertThat(em.withoutFilter("tenant", () -> em.find(Folder.class, 1L)).items)
                    .hasSize(4);
        }

        @Test
        void aLoadInTheBlockDoesNotFillTheSiblings() {
            db.inTransaction(() -> {
                List<Folder> folders = em.findAll(Folder.class, List.of(2L, 1L));
                em.withoutFilter("tenant", () -> folders.get(0).items.size());

                assertThat(ids(folders.get(1).items)).containsExactly(1L, 2L);
            });
        }

        @Test
        void aCollectionThatWasLoadedInTheBlockIsFilteredWhenItsOwnerIsReadAgain() {
            db.inTransaction(() -> {
                Folder folder = em.find(Folder.class, 1L);
                assertThat(em.withoutFilter("tenant", () -> folder.items.size()))
                        .isEqualTo(4);

                assertThat(em.find(Folder.class, 1L).items).hasSize(2);
            });
        }
    }

    @Nested
    class IdentityMap {

        @Test
        void answersWithoutAQueryWhileNothingHasChanged() {
            db.inTransaction(() -> {
                all();
                em.find(Item.class, 1L).rename("other");

                assertThat(db.statementsOf(() -> em.findAll(Item.class, List.of(1L, 2L))))
                        .isEmpty();
            });
        }

        @Test
        void hidesARowOnceTheTenantIsAnother() {
            db.inTransaction(() -> {
                Item first = em.find(Item.class, 1L);
                become("b");
                assertThat(em.find(Item.class, 1L)).isNull();
                assertThatThrownBy(() -> em.getReference(Item.class, 1L))
                        .isInstanceOf(EmptyResultDataAccessException.class);
                assertThatThrownBy(() -> em.refresh(first)).isInstanceOf(EmptyResultDataAccessException.class);
                become("a");
                assertThat(em.find(Item.class, 1L)).isSameAs(first);
            });
        }

        @Test
        void hidesARowThatAChangeTakesOutOfTheFilter() {
            db.inTransaction(() -> {
                Item second = em.find(Item.class, 2L);
                em.find(Item.class, 1L).tenant = "b";
                assertThat(em.find(Item.class, 1L)).isNull();

                em.find(Item.class, 2L);
                em.createQuery("update Item set tenant = 'b'").executeUpdate();
                assertThat(em.find(Item.class, 2L)).isNull();
                second.rename("still managed");
            });
            assertThat(db.rows("select name from item where id = 2")).containsExactly("still managed");
        }

        @Test
        void hidesANewEntityOfAnotherTenant() {
            db.inTransaction(() -> {
                Item own = Layout.PLAIN.item(5, false);
                own.tenant = "a";
                em.persist(own);
                em.persist(Layout.PLAIN.item(6, false));

                assertThat(em.findAll(Item.class, List.of(5L, 6L))).containsExactly(own);
            });
        }

        @Test
        void aLockDoesNotReachAHiddenRow() {
            assertThatThrownBy(() -> db.inTransaction(
                            () -> em.lock(em.getReference(Item.class, 3L), LockModeType.PESSIMISTIC_WRITE)))
                    .isInstanceOf(OptimisticLockingFailureException.class);
        }

        @Test
        void aReferenceDoesNotRemoveAHiddenRow() {
            assertThatThrownBy(() -> db.inTransaction(() -> em.remove(em.getReference(Item.class, 3L))))
                    .isInstanceOf(EmptyResultDataAccessException.class);
            assertThat(db.count("item")).isEqualTo(4);
        }
    }

    @Nested
    class References {

        private List<String> note() {
            return db.rows("select text, lazy_id from note where id = 3");
        }

        @Test
        void aHiddenTargetIsNullAndItsKeyOutlastsAnUpdate() {
            db.inTransaction(() -> {
                Note note = em.find(Note.class, 3L);
                assertThat(note.lazy).isNull();
                note.text = "edited";
            });
            assertThat(note()).containsExactly("edited 3");
        }

        @Test
        void theKeyOutlastsAMergeWhereTheTargetIsSeen() {
            Note note = em.find(Note.class, 3L);
            note.text = "edited";
            become("b");
            db.inTransaction(() -> assertThat(em.merge(note).lazy.loadedId()).isEqualTo(3));

            assertThat(note()).containsExactly("edited 3");
        }

        @Test
        void theKeyOutlastsAMergeWhereTheTargetIsHidden() {
            Note note = em.withoutFilter("tenant", () -> em.find(Note.class, 3L));
            note.text = "edited";
            db.inTransaction(() -> assertThat(em.merge(note).lazy).isNull());

            assertThat(note()).containsExactly("edited 3");
        }

        @Test
        void aNullThatTheApplicationSetsIsStored() {
            Note note = db.fromTransaction(() -> {
                Note found = em.find(Note.class, 3L);
                found.lazy = em.find(Item.class, 1L);
                return found;
            });
            assertThat(note()).containsExactly("null 1");
            note.lazy = null;
            db.inTransaction(() -> em.merge(note));

            assertThat(note()).containsExactly("null null");
        }

        @Test
        void aTargetAppearsWhenItsOwnerIsReadWithoutTheFilter() {
            db.inTransaction(() -> {
                Note note = em.find(Note.class, 3L);
                em.withoutFilter(
                        "tenant",
                        () -> assertThat(em.find(Note.class, 3L).lazy.loadedId())
                                .isEqualTo(3));
                assertThat(em.find(Note.class, 3L)).isSameAs(note);
                assertThat(note.lazy).isNull();
                assertThat(db.statementsOf(em::flush)).isEmpty();
            });
        }

        @Test
        void underFailLoadingTheTargetThrows() {
            POLICY.set(HiddenReference.FAIL);
            List<Note> notes = em.findAll(Note.class, List.of(1L, 3L));

            assertThat(notes.get(0).lazy.loadedId()).isEqualTo(1);
            assertThatThrownBy(notes.get(1).lazy::loadedId)
                    .isInstanceOf(EmptyResultDataAccessException.class)
                    .hasMessageContaining("a filter hides it");
            assertThatThrownBy(() -> em.find(Display.class, 3L)).isInstanceOf(EmptyResultDataAccessException.class);
        }

        @Test
        void underFollowAReferenceAloneLeadsToTheTarget() {
            POLICY.set(HiddenReference.FOLLOW);
            db.inTransaction(() -> {
                assertThat(em.find(Note.class, 3L).lazy.loadedId()).isEqualTo(3);
                assertThat(em.find(Item.class, 3L)).isNull();
                assertThat(em.find(Display.class, 3L).eager.loadedId()).isEqualTo(3);
            });
            db.inTransaction(() -> {
                assertThat(ids(em.createQuery("select n.lazy from Note n").getResultList()))
                        .hasSize(4);
                assertThat(em.findAll(Item.class, List.of(2L, 3L, 4L))).hasSize(1);
            });
            assertThatThrownBy(() -> em.getReference(Item.class, 3L).loadedId())
                    .isInstanceOf(EmptyResultDataAccessException.class);
        }
    }

    @Nested
    class Collections {

        private List<String> shelf() {
            return db.rows("select shelf_id from shelf order by place");
        }

        @Test
        void clearingOneKeepsItsHiddenRows() {
            db.inTransaction(() -> em.find(Folder.class, 1L).pinned.clear());

            assertThat(db.rows("select pinned_id from pinned order by 1")).containsExactly("3", "4");
        }

        @Test
        void replacingOneKeepsThemAlsoIfTheFlushComesWithoutTheFilter() {
            db.inTransaction(() -> {
                em.find(Folder.class, 1L).pinned = Set.of(em.find(Item.class, 1L));
                em.withoutFilter("tenant", em::flush);
            });

            assertThat(db.rows("select pinned_id from pinned order by 1")).containsExactly("1", "3", "4");
        }

        @Test
        void mergingOneKeepsThem() {
            db.inTransaction(() -> em.merge(new Folder(1)));

            assertThat(db.rows("select pinned_id from pinned order by 1")).containsExactly("3", "4");
            assertThat(shelf()).containsExactly("3", "4");
        }

        @Test
        void mergingOneThatWasLoadedUnderOtherValuesKeepsWhatItDidNotShow() {
            Folder folder = em.find(Folder.class, 1L);
            folder.pinned.removeIf(item -> item.id == 1);
            db.inTransaction(() -> em.withoutFilter("tenant", () -> em.merge(folder)));

            assertThat(db.rows("select pinned_id from pinned order by 1")).containsExactly("2", "3", "4");
        }

        @Test
        void aListIsNumberedAroundItsHiddenElements() {
            assertThat(shelf()).containsExactly("3", "1", "4", "2");
            db.inTransaction(() -> {
                List<Item> shelf = em.find(Folder.class, 1L).shelf;
                Item added = Layout.PLAIN.item(5, false);
                added.tenant = "a";
                em.persist(added);
                shelf.add(0, added);
                em.flush();
                assertThat(shelf()).containsExactly("3", "5", "4", "1", "2");
                shelf.remove(1);
            });

            assertThat(shelf()).containsExactly("3", "5", "4", "2");
        }

        @Test
        void theyStillLoadInOneBatch() {
            db.inTransaction(() -> {
                List<Folder> folders = em.findAll(Folder.class, List.of(1L, 2L));

                assertThat(db.statementsOf(() -> folders.forEach(folder -> folder.items.size())))
                        .hasSize(1);
            });
        }
    }

    @Nested
    class StartUp {

        private static AbstractThrowableAssert<?, ?> starting(EntityFilter... filters) {
            return assertThatThrownBy(() -> Layout.PLAIN
                            .manager()
                            .with(builder -> Stream.of(filters).forEach(builder::filter))
                            .open()
                            .close())
                    .isInstanceOf(InvalidDataAccessApiUsageException.class);
        }

        @Test
        void aFaultyFilterStopsIt() {
            EntityFilter filter = EntityFilter.named("own").on(Item.class);

            starting(filter).hasMessageContaining("\"own\" has no condition");
            starting(filter.where("this.tenat = 'a'"))
                    .hasMessageContainingAll("In the filter \"own\", for Item", "Did you mean \"tenant\"?", "^");
            starting(filter.where("this.tenant = :id").bind("ids", () -> 1))
                    .hasMessageContainingAll("In the filter \"own\"", "no value");
            starting(filter.where("1 = 1) or (1 = 1")).hasMessageContaining("Expected the end");
            starting(filter.where("1 = 1"), filter.where("1 = 0"))
                    .hasMessageContaining("Two filters are named \"own\"");
            assertThatThrownBy(() -> EntityFilter.named("own").where("1 = 1")).hasMessageContaining("call on()");
        }
    }
}
