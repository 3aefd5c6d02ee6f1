package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.EntityManager;
import dev.precept.testing.TestManager;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Only a child that nobody holds at the flush is an orphan. */
class OrphanTest {

    @Entity
    static class Folder {
        @Id
        @GeneratedValue
        Long id;

        @OneToMany(mappedBy = "folder", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Note> notes = new ArrayList<>();

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "folder_id")
        @OrderColumn
        List<Pin> pins = new ArrayList<>();

        @OneToOne(cascade = CascadeType.ALL, orphanRemoval = true)
        Pin cover;

        Note add(Note note) {
            notes.add(note);
            note.folder = this;
            return note;
        }
    }

    @Entity
    static class Note {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        String title;

        @ManyToOne
        Folder folder;

        @ElementCollection
        Set<String> tags = new HashSet<>();

        Note(String title) {
            this.title = title;
            tags.add("tag of " + title);
        }
    }

    @Entity
    static class Pin {
        @Id
        String name;

        Pin(String name) {
            this.name = name;
        }
    }

    @RegisterExtension
    static final TestManager db = TestManager.of(Folder.class, Note.class, Pin.class);

    private final EntityManager em = db.em();
    private final Folder left = new Folder();
    private final Folder right = new Folder();
    private final Note note = left.add(new Note("a"));

    @BeforeEach
    void store() {
        left.pins.addAll(List.of(new Pin("p"), new Pin("q")));
        left.cover = new Pin("cover");
        db.store(left, right);
    }

    private Folder find(Folder folder) {
        return em.find(Folder.class, folder.id);
    }

    private void assertNoteIsIn(Folder folder) {
        assertThat(db.rows("select n.id, n.folder_id, t.tags from note n join note_tags t on t.note_id = n.id"))
                .containsExactly(note.id + " " + folder.id + " tag of a");
    }

    @Test
    void aChildThatLeavesIsRemoved() {
        db.inTransaction(() -> {
            find(left).notes.clear();
            find(left).pins.remove(0);
            find(left).cover = null;
        });

        assertThat(db.count("note") + db.count("note_tags")).isZero();
        assertThat(db.rows("select name, pins_order from pin")).containsExactly("q 0");
    }

    @Test
    void replacingAnUnloadedCollectionRemovesItsChildren() {
        db.inTransaction(() -> {
            find(left).notes = new ArrayList<>();
            find(left).add(new Note("b"));
        });

        assertThat(db.rows("select title from note")).containsExactly("b");
    }

    @Test
    void aChildThatIsPutBackCausesNoWrite() {
        List<String> statements = db.statementsOf(
                () -> db.inTransaction(() -> find(left).add(find(left).notes.remove(0))));

        assertThat(statements).allMatch(sql -> sql.startsWith("select"));
        assertNoteIsIn(left);
    }

    @Test
    void aChildThatIsPutBackAfterAFlushKeepsItsIdAndItsData() {
        db.inTransaction(() -> {
            Note taken = find(left).notes.remove(0);
            em.flush();
            find(right).add(taken);
        });

        assertNoteIsIn(right);
    }

    @Test
    void aChildMovesToAnotherParent() {
        db.inTransaction(() -> find(right).add(find(left).notes.remove(0)));
        assertNoteIsIn(right);

        db.inTransaction(() -> find(right).notes.remove(0).folder = find(left));
        assertNoteIsIn(left);
    }

    @Test
    void aChildMovesToANewParentWhileItsOldOneIsRemoved() {
        Folder fresh = new Folder();

        db.inTransaction(() -> {
            fresh.add(find(left).notes.remove(0));
            em.remove(find(left));
            em.persist(fresh);
        });

        assertNoteIsIn(fresh);
        assertThat(db.count("pin")).isZero();
    }

    @Test
    void aChildMovesAfterItsOldParentWasRemoved() {
        db.inTransaction(() -> {
            Folder old = find(left);
            em.remove(old);
            find(right).add(old.notes.remove(0));
        });

        assertNoteIsIn(right);
    }

    @Test
    void childrenWithoutASideOfTheirOwnMoveBetweenParentsAndAssociations() {
        db.inTransaction(() -> {
            find(right).pins.add(find(left).pins.remove(0));
            find(right).pins.add(find(left).cover);
            find(left).cover = find(left).pins.remove(0);
        });

        assertThat(find(right).pins).extracting(pin -> pin.name).containsExactly("p", "cover");
        assertThat(find(left).pins).isEmpty();
        assertThat(find(left).cover.name).isEqualTo("q");
    }

    @Test
    void aWholeUnloadedCollectionMovesToAnotherParent() {
        db.inTransaction(() -> {
            find(right).pins = find(left).pins;
            find(left).pins = new ArrayList<>();
        });

        assertThat(find(right).pins).extracting(pin -> pin.name).containsExactly("p", "q");
        assertThat(find(left).pins).isEmpty();
    }

    @Test
    void aNewChildThatLeavesBeforeAnyFlushIsNeverInserted() {
        db.inTransaction(() -> {
            Folder fresh = new Folder();
            fresh.add(new Note("b"));
            em.persist(fresh);
            fresh.notes.clear();
        });

        assertThat(db.rows("select title from note")).containsExactly("a");
    }

    @Test
    void aRemovedChildStaysRemovedAlthoughItsParentStillHoldsIt() {
        db.inTransaction(() -> {
            em.remove(find(left).notes.get(0));
            em.remove(find(left).pins.get(0));
            em.flush();
        });

        assertThat(db.count("note")).isZero();
        assertThat(find(left).pins).extracting(pin -> pin.name).containsExactly("q");
    }

    @Test
    void aMergeRemovesTheChildrenThatTheDetachedParentLost() {
        left.notes.clear();
        left.add(new Note("b"));

        db.inTransaction(() -> em.merge(left));

        assertThat(db.rows("select title from note")).containsExactly("b");
    }
}
