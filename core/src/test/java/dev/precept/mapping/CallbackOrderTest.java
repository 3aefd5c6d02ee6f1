package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.mapping.internal.model.Callback;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.ExcludeDefaultListeners;
import jakarta.persistence.ExcludeSuperclassListeners;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.PostLoad;
import jakarta.persistence.PrePersist;
import java.util.List;
import org.junit.jupiter.api.Test;

class CallbackOrderTest {
    static class Outer {
        @PrePersist
        void outer(Object entity) {}
    }

    static class Inner {
        @PrePersist
        void inner(Top entity) {}
    }

    @MappedSuperclass
    @EntityListeners(Outer.class)
    static class Top {
        @Id
        Long id;

        @PrePersist
        private void top() {}

        @PostLoad
        void loaded() {}
    }

    @Entity
    @EntityListeners(Inner.class)
    static class Middle extends Top {
        @PrePersist
        void middle() {}
    }

    @Entity
    @ExcludeSuperclassListeners
    @ExcludeDefaultListeners
    static class Bottom extends Middle {
        @Override
        void loaded() {}
    }

    private static List<String> callbacksOf(Class<?> entity) {
        return Mappings.of(Bottom.class).model().get(entity).parts().callbacks().stream()
                .map(Callback::description)
                .toList();
    }

    @Test
    void listenersComeBeforeTheEntityAndEachFromTheTopDown() {
        assertThat(callbacksOf(Middle.class))
                .containsExactly("Outer.outer()", "Inner.inner()", "Top.top()", "Top.loaded()", "Middle.middle()");
    }

    @Test
    void aSubclassExcludesListenersAndOverridesCallbacks() {
        assertThat(callbacksOf(Bottom.class)).containsExactly("Top.top()", "Middle.middle()");
    }
}
