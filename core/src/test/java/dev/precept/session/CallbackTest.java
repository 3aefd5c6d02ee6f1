package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.mapping.ComponentLocator;
import dev.precept.mapping.IdGenerator;
import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PostLoad;
import jakarta.persistence.PostPersist;
import jakarta.persistence.PostRemove;
import jakarta.persistence.PostUpdate;
import jakarta.persistence.PrePersist;
import jakarta.persistence.PreRemove;
import jakarta.persistence.PreUpdate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Lifecycle callbacks, and what they change. */
class CallbackTest {

    static class Journal {
        final List<String> lines = new ArrayList<>();
        final Map<String, Consumer<Page>> reactions = new HashMap<>();

        void note(String event, Page page) {
            lines.add(event + " " + page.title);
            reactions.getOrDefault(event, ignored -> {}).accept(page);
        }
    }

    static class PageListener {
        private final Journal journal;

        PageListener(Journal journal) {
            this.journal = journal;
        }

        @PrePersist
        void prePersist(Page page) {
            journal.note("prePersist", page);
        }

        @PostPersist
        void postPersist(Page page) {
            journal.note("postPersist", page);
        }

        @PreUpdate
        void preUpdate(Page page) {
            journal.note("preUpdate", page);
        }

        @PostUpdate
        void postUpdate(Page page) {
            journal.note("postUpdate", page);
        }

        @PreRemove
        void preRemove(Page page) {
            journal.note("preRemove", page);
        }

        @PostRemove
        void postRemove(Page page) {
            journal.note("postRemove", page);
        }

        @PostLoad
        void postLoad(Page page) {
            journal.note("postLoad", page);
        }
    }

    @Entity
    @EntityListeners(PageListener.class)
    static class Page {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        String title;
        String slug;
        String remark;

        @ManyToOne(fetch = FetchType.LAZY, cascade = CascadeType.PERSIST)
        Site site = new Site();

        Page(String title) {
            this.title = title;
        }

        @PrePersist
        @PreUpdate
        private void makeSlug() {
            slug = title.toLowerCase(Locale.ROOT);
        }
    }

    @Entity
    static class Site {
        @Id
        @GeneratedValue
        Long id;

        private int events;

        void count() {
            events++;
        }
    }

    private static final Journal journal = new Journal();

    @RegisterExtension
    static final TestManager db = TestManager.of(Page.class, Site.class)
            .with(builder -> builder.components(new ComponentLocator() {
                @Override
                public <T> T get(Class<T> type) {
                    return type.cast(new PageListener(journal));
                }

                @Override
                public boolean hasIdGenerator(String name) {
                    return false;
                }

                @Override
                public IdGenerator idGenerator(String name) {
                    throw new NoSuchElementException(name);
                }
            }));

    private final EntityManager em = db.em();

    @BeforeEach
    void forget() {
        journal.lines.clear();
        journal.reactions.clear();
    }

    private void liveThroughEveryEvent() {
        Page page = db.store(new Page("A"));
        db.inTransaction(() -> em.find(Page.class, page.id).title = "B");
        db.inTransaction(() -> em.remove(em.find(Page.class, page.id)));
    }

    @Test
    void eachEventComesOnceAndInOrder() {
        liveThroughEveryEvent();

        assertThat(journal.lines)
                .containsExactly(
                        "prePersist A",
                        "postPersist A",
                        "postLoad A",
                        "preUpdate B",
                        "postUpdate B",
                        "postLoad B",
                        "preRemove B",
                        "postRemove B");
    }

    @Test
    void whatACallbackChangesInItsOwnEntityGoesIntoTheSameStatement() {
        Page page = db.store(new Page("A"));

        List<String> statements =
                db.statementsOf(() -> db.inTransaction(() -> em.find(Page.class, page.id).title = "B"));

        assertThat(db.rows("select slug from page")).containsExactly("b");
        assertThat(statements).filteredOn(sql -> sql.startsWith("update")).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"prePersist", "postPersist", "preUpdate", "postUpdate", "preRemove", "postRemove"})
    void whatACallbackChangesOrPersistsElsewhereIsStored(String event) {
        journal.reactions.put(event, page -> {
            page.site.count();
            em.persist(new Site());
        });

        liveThroughEveryEvent();

        assertThat(db.rows("select events from site")).containsExactlyInAnyOrder("1", "0");
    }

    @Test
    void aChangeAfterTheInsertIsStoredToo() {
        journal.reactions.put("postPersist", page -> page.remark = "no. " + page.id);

        Page page = db.store(new Page("A"));

        assertThat(db.rows("select remark from page")).containsExactly("no. " + page.id);
    }

    @Test
    void callbacksThatNeverSettleAreStopped() {
        Page page = db.store(new Page("A"));
        journal.reactions.put(
                "postUpdate", changed -> changed.remark = UUID.randomUUID().toString());

        assertThatThrownBy(() -> db.inTransaction(() -> em.find(Page.class, page.id).title = "B"))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("Callbacks kept changing entities (Page)");
        assertThat(db.rows("select title from page")).containsExactly("A");
    }

    @ParameterizedTest
    @ValueSource(strings = {"prePersist", "postPersist"})
    void callbacksThatPersistForEverAreStopped(String event) {
        journal.reactions.put(event, page -> em.persist(new Page("again")));

        assertThatThrownBy(() -> db.store(new Page("A")))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("a condition that ends");
        assertThat(db.count("page")).isZero();
    }

    @Test
    void aCallbacksOwnExceptionReachesTheCallerAndRollsBack() {
        RuntimeException veto = new IllegalStateException("no");
        journal.reactions.put("postPersist", page -> {
            throw veto;
        });

        assertThatThrownBy(() -> db.store(new Page("A"))).isSameAs(veto);
        assertThat(db.count("page")).isZero();
    }

    @Test
    void aFlushInsideAFlushIsRefused() {
        journal.reactions.put("postPersist", page -> em.flush());

        assertThatThrownBy(() -> db.store(new Page("A"))).hasMessageStartingWith("Cannot flush during a flush.");
    }
}
