package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.testing.TestManager;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The unit of work keeps next to nothing for these, and must still know each of them. */
class ReadOnlyEntitiesTest {

    @Entity
    static class Word {
        @Id
        long id;

        String text;

        Word(long id) {
            this.id = id;
            this.text = "w" + id;
        }
    }

    @RegisterExtension
    static final TestManager DB = TestManager.of(Word.class);

    private static List<Word> read() {
        return DB.em()
                .createQuery("from Word w order by w.id", Word.class)
                .setReadOnly(true)
                .getResultList();
    }

    @BeforeEach
    void store() {
        DB.store(new Word(1), new Word(2), new Word(3));
    }

    @Test
    void oneRowIsStillOneObject() {
        DB.inTransaction(() -> {
            List<Word> words = read();

            assertThat(DB.em().contains(words.get(0))).isTrue();
            assertThat(DB.em().contains(new Word(2))).isFalse();
            assertThat(read()).containsExactlyElementsOf(words);
            assertThat(DB.statementsOf(
                            () -> assertThat(DB.em().find(Word.class, 3L)).isSameAs(words.get(2))))
                    .isEmpty();
        });
    }

    @Test
    void oneCanBeRemovedOrFoundAndChanged() {
        DB.inTransaction(() -> {
            List<Word> words = read();
            DB.em().remove(words.get(0));
            DB.em().find(Word.class, 2L).text = "found";
            words.get(2).text = "ignored";
        });

        assertThat(DB.rows("select text from word order by id")).containsExactly("found", "w3");
    }

    @Test
    void aBulkUpdateReachesThemAndClearingForgetsThem() {
        DB.inTransaction(() -> {
            List<Word> words = read();
            DB.em().createQuery("update Word w set w.text = 'new'").executeUpdate();
            assertThat(words).allMatch(word -> word.text.equals("new"));
            DB.em().clear();
            Word again = read().get(0);
            DB.em().clear();
            assertThat(DB.em().contains(again)).isFalse();
        });
    }

    @Test
    void oneThatIsChangedAndThenSavedIsStored() {
        DB.inTransaction(() -> {
            List<Word> words = read();
            words.forEach(word -> word.text = "saved");
            DB.em().persist(words.get(0));
            DB.em().merge(words.get(1));

            assertThat(DB.em()
                            .createQuery("select count(w) from Word w where w.text = 'saved'")
                            .getSingleResult())
                    .isEqualTo(2L);
        });

        assertThat(DB.rows("select text from word order by id")).containsExactly("saved", "saved", "w3");
    }
}
