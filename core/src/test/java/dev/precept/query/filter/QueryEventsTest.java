package dev.precept.query.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.Query;
import dev.precept.query.HydrationInterceptor;
import dev.precept.query.QueryException;
import dev.precept.query.QueryRewriter;
import dev.precept.query.QueryTree;
import dev.precept.query.filter.Archive.Folder;
import dev.precept.query.filter.Archive.Item;
import dev.precept.query.filter.Archive.Layout;
import dev.precept.query.filter.Archive.Note;
import dev.precept.testing.TestManager;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.PermissionDeniedDataAccessException;

class QueryEventsTest {

    /** Each acts on the queries that have its key in a comment. */
    private static final Map<String, List<QueryRewriter>> REWRITERS = new ConcurrentHashMap<>();

    private static final AtomicReference<HydrationInterceptor> OUTER = new AtomicReference<>();
    private static final AtomicReference<HydrationInterceptor> INNER = new AtomicReference<>();

    @RegisterExtension
    static final TestManager db = Layout.JOINED
            .manager()
            .with(builder -> builder.queryRewriter(query -> rewrite(query, 0))
                    .queryRewriter(query -> rewrite(query, 1))
                    .hydrationInterceptor(invocation -> OUTER.get().intercept(invocation))
                    .hydrationInterceptor(invocation -> INNER.get().intercept(invocation)));

    private final EntityManager em = db.em();

    private static void rewrite(QueryTree query, int turn) {
        REWRITERS.forEach((key, rewriters) -> {
            if (query.text().endsWith(key) && turn < rewriters.size()) {
                rewriters.get(turn).rewrite(query);
            }
        });
    }

    private Query<Object> query(String text, QueryRewriter... rewriters) {
        String key = " -- " + UUID.randomUUID();
        REWRITERS.put(key, List.of(rewriters));
        return em.createQuery(text + key);
    }

    @BeforeEach
    void fill() {
        REWRITERS.clear();
        OUTER.set(HydrationInterceptor.Invocation::proceed);
        INNER.set(HydrationInterceptor.Invocation::proceed);
        Layout.JOINED.fill(db);
    }

    @Test
    void aConditionHoldsForTheWholeOfTheQuerysOwnAndForItsCount() {
        Query<Object> query = query(
                "select i.id from Item i where i.id = 3 or i.id = 1",
                tree -> tree.where("this.tenant = 'a' or this.id = 2"));

        assertThat(query.getResultList()).containsExactly(1L);
        assertThat(query.getResultCount()).isEqualTo(1);
    }

    @Test
    void thePlanIsCachedAndAValueIsAskedForAtEachExecution() {
        List<String> calls = new ArrayList<>();
        Iterator<String> tenants = List.of("a", "b").iterator();
        Query<Object> query = query("select i.id from Item i where i.id <> :t", tree -> {
                    calls.add("rewritten");
                    tree.where("this.tenant = :t and this.project.tenant = :t").bind("t", tenants::next);
                })
                .setParameter("t", 1L);

        assertThat(query.getResultList()).containsExactly(2L);
        assertThat(query.getResultList()).containsExactlyInAnyOrder(3L, 4L);
        assertThat(calls).hasSize(1);
    }

    @Test
    void eachSubqueryIsHandedOverButNotThoseThatWereAdded() {
        List<String> seen = new ArrayList<>();
        Query<Object> query =
                query("select id from Note this where this.id in (select i.id from Item i join i.folder f)", tree -> {
                    seen.add(tree.kind() + " " + tree.isNested() + " "
                            + tree.entity().name() + " " + tree.variables().keySet());
                    if (tree.entity().isA(Item.class)) {
                        tree.where("exists (select 1 from Project p where p = this.project and p.id = 2)");
                    }
                });

        assertThat(query.getResultList()).containsExactlyInAnyOrder(3L, 4L);
        assertThat(seen).containsExactly("SELECT false Note [this]", "SELECT true Item [i, f]");
    }

    @Test
    void eachOperandOfASetOperationIsHandedOver() {
        assertThat(query("select id from Item union all select id from Note", tree -> tree.where("this.id = 1"))
                        .getResultList())
                .containsExactly(1L, 1L);
    }

    @Test
    void joinsAndSortKeysCanBeAdded() {
        List<Object> notes = query(
                        "from Note n",
                        tree -> tree.join("join fetch this.lazy target")
                                .where("target.id > 1")
                                .orderBy("target.tenant desc, this.id"))
                .getResultList();

        assertThat(notes).extracting(note -> ((Note) note).id).containsExactly(3L, 4L, 2L);
        assertThat(notes).allMatch(note -> em.isLoaded(((Note) note).lazy));
    }

    @Test
    void anUpdateGetsMoreAssignments() {
        List<String> assigned = new ArrayList<>();
        db.inTransaction(() -> query(
                        "update Item i set i.name = 'x' where i.id < 3",
                        tree -> tree.set("this.tenant = :to")
                                .bind("to", () -> "c")
                                .where("this.id > 1"),
                        tree -> assigned.addAll(tree.assignedPaths()))
                .executeUpdate());

        assertThat(db.rows("select id, name, tenant from item where name = 'x'"))
                .containsExactly("2 x c");
        assertThat(assigned).containsExactly("name", "tenant");
    }

    @Test
    void aDeleteBecomesAnUpdate() {
        List<QueryTree.Kind> kinds = new ArrayList<>();
        int count = db.fromTransaction(() -> query(
                        "delete from Item where tenant = 'b'",
                        tree -> tree.set("name = 'gone'"),
                        tree -> kinds.add(tree.kind()))
                .executeUpdate());

        assertThat(count).isEqualTo(2);
        assertThat(db.rows("select id from item where name = 'gone' order by id"))
                .containsExactly("3", "4");
        assertThat(kinds).containsExactly(QueryTree.Kind.UPDATE);
    }

    @Test
    void aRefusalLooksAtTheRowsOfTheStatement() {
        QueryRewriter guard = tree -> tree.refuse(
                        "this.project.tenant = :other",
                        () -> new PermissionDeniedDataAccessException("Not yours.", null))
                .bind("other", () -> "b");
        Query<Object> update = query("update Item set name = 'x' where id <= :last", guard);

        assertThatThrownBy(() -> db.inTransaction(update.setParameter("last", 3L)::executeUpdate))
                .isInstanceOf(PermissionDeniedDataAccessException.class);
        assertThat(db.rows("select id from item where name = 'x'")).isEmpty();
        assertThat(db.fromTransaction(update.setParameter("last", 2L)::executeUpdate))
                .isEqualTo(2);
    }

    @Test
    void bulkInterceptorsStandAroundTheWriteAndKnowItsRows() {
        List<String> seen = new ArrayList<>();
        QueryRewriter watch = tree -> tree.intercept(statement -> {
            seen.add(statement.ids() + " " + em.find(Item.class, 1L).name);
            statement.proceed();
            seen.add(statement.ids() + " " + em.find(Item.class, 1L).name);
        });
        Query<Object> update = query("update Item set name = 'x' where name in ('item 1', 'item 3')", watch, watch);

        assertThat(db.fromTransaction(update::executeUpdate)).isEqualTo(2);
        assertThat(seen).containsExactly("[1, 3] item 1", "[1, 3] item 1", "[1, 3] x", "[1, 3] x");
    }

    @Test
    void anInterceptedStatementWritesNoRowThatItDidNotName() {
        Query<Object> update = query(
                "update Note set text = 'x' where id = 1 or text = 'late'",
                tree -> tree.intercept(statement -> {
                    assertThat(statement.ids()).containsExactly(1L);
                    db.jdbc().sql("update note set text = 'late' where id = 2").update();
                    statement.proceed();
                }));

        db.inTransaction(update::executeUpdate);

        assertThat(db.rows("select id from note where text = 'x'")).containsExactly("1");
    }

    @Test
    void aBulkInterceptorMustProceedOnce() {
        for (int calls : List.of(0, 2)) {
            Query<Object> update = query(
                    "update Note set text = 'x'",
                    tree -> tree.intercept(statement -> {
                        for (int i = 0; i < calls; i++) {
                            statement.proceed();
                        }
                    }));

            assertThatThrownBy(() -> db.inTransaction(update::executeUpdate)).hasMessageContaining("exactly once");
        }
        assertThat(db.rows("select id from note where text = 'x'")).isEmpty();
    }

    @Test
    void whatARewriterThrowsRefusesTheQuery() {
        assertThatThrownBy(() -> query("delete from Item", tree -> {
                    throw new PermissionDeniedDataAccessException("Never.", null);
                }))
                .isInstanceOf(PermissionDeniedDataAccessException.class);
    }

    @Test
    void aFaultyAdditionIsPointedAt() {
        assertThatThrownBy(() -> query("from Item", tree -> tree.where("this.nane = 'x'")))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll(
                        "In what a rewriter has added", "Did you mean \"name\"?", "this.nane = 'x'\n       ^");
        assertThatThrownBy(() -> query("from Item i where i.name = :name", tree -> tree.where("this.name = :name")))
                .hasMessageContaining("bind()");
        assertThatThrownBy(() -> query("from Item", tree -> tree.set("name = 'x'")))
                .hasMessageContaining("Check kind() first");
        assertThatThrownBy(() -> query("delete from Item", tree -> tree.orderBy("id")))
                .hasMessageContaining("Check kind() first");
        List<QueryTree> kept = new ArrayList<>();
        query("from Item", kept::add);
        assertThatThrownBy(() -> kept.get(0).where("1 = 0")).hasMessageContaining("only during the call");
    }

    @Test
    void interceptorsStandAroundTheReadingAndMayReplaceResults() {
        List<String> events = new ArrayList<>();
        OUTER.set(invocation -> {
            events.add(invocation.text() + " as " + invocation.resultClass().getSimpleName());
            List<Object> results = new ArrayList<>();
            events.add(
                    db.statementsOf(() -> results.addAll(invocation.proceed())).size() + " statement");
            results.replaceAll(result -> result + "!");
            return results;
        });
        INNER.set(invocation ->
                invocation.proceed().stream().map(result -> result + "?").toList());
        Query<String> query = em.createQuery("select name from Item where id = 1", String.class);

        assertThat(query.getResultList()).containsExactly("item 1?!");
        assertThat(query.getResultCount()).isEqualTo(1);
        assertThat(events).containsExactly("select name from Item where id = 1 as String", "1 statement");
        try (Stream<String> stream = query.getResultStream()) {
            assertThat(stream).containsExactly("item 1?!");
        }
    }

    @Test
    void anInterceptorSeesFetchedCollectionsFilled() {
        List<Boolean> loaded = new ArrayList<>();
        INNER.set(invocation -> {
            List<Object> folders = invocation.proceed();
            folders.forEach(folder -> loaded.add(em.isLoaded(((Folder) folder).items)));
            return folders;
        });
        em.createQuery("from Folder").fetch("items", "pinned").getResultList();

        assertThat(loaded).containsExactly(true, true);
    }

    @Test
    void anInterceptorCannotLoseResults() {
        Query<Object> query = em.createQuery("from Item");

        INNER.set(invocation -> invocation.proceed().subList(0, 1));
        assertThatThrownBy(query::getResultList).hasMessageContaining("as many results");
        INNER.set(invocation -> List.of());
        assertThatThrownBy(query::getResultList).hasMessageContaining("must call proceed()");
        INNER.set(invocation -> {
            invocation.proceed();
            return invocation.proceed();
        });
        assertThatThrownBy(query::getResultList).hasMessageContaining("only once");
    }
}
