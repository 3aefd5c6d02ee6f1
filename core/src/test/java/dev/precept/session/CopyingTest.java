package dev.precept.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.testing.TestManager;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An entity that one manager has read is stored by another, whether it came as a lazy reference or not. */
class CopyingTest {

    @Entity
    static class Shelf {
        @Id
        long id = 1;

        @ElementCollection
        List<String> labels = new ArrayList<>();

        List<String> labels() {
            return labels;
        }
    }

    @RegisterExtension
    static final TestManager FROM = TestManager.of(Shelf.class);

    @RegisterExtension
    static final TestManager TO = TestManager.of(Shelf.class);

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLoadedReferenceIsStoredWithItsUnloadedCollection(boolean byMerge) {
        Shelf original = new Shelf();
        original.labels.add("maps");
        FROM.store(original);
        Shelf reference = FROM.em().load(FROM.em().getReference(Shelf.class, 1L));

        TO.inTransaction(() -> {
            if (byMerge) {
                TO.em().merge(reference);
            } else {
                TO.em().persist(reference);
            }
        });

        assertThat(TO.rows("select shelf_id, labels from shelf_labels")).containsExactly("1 maps");
    }
}
