package dev.precept.session.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class KeyTableTest {

    private record Item(Object key) {}

    @Test
    void agreesWithAMapUnderRandomPutsAndRemovals() {
        for (int range : List.of(5, 60, 20_000)) {
            Random random = new Random(range);
            KeyTable table = new KeyTable(entry -> ((Item) entry).key());
            Map<Object, Object> model = new HashMap<>();
            for (int step = 0; step < 60_000; step++) {
                // Long.hashCode is the same for many of these.
                Object key = (long) random.nextInt(3) << 32 | random.nextInt(range);
                if (random.nextInt(3) > 0) {
                    Item item = new Item(key);
                    assertThat(table.put(key, item)).isSameAs(model.put(key, item));
                } else {
                    assertThat(table.remove(key, model.getOrDefault(key, "absent")))
                            .isEqualTo(model.remove(key) != null);
                }
            }
            model.forEach((key, item) -> assertThat(table.get(key)).isSameAs(item));
        }
    }
}
