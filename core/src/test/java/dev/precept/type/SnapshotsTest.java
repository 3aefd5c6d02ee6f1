package dev.precept.type;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.type.internal.Codec;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.core.ResolvableType;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SnapshotsTest {
    private final TypeBench bench = new TypeBench();

    /** Mutable, and without {@code equals}. */
    public static class Basket {
        public List<String> itemNames = new ArrayList<>();

        static Basket of(String... items) {
            Basket basket = new Basket();
            basket.itemNames.addAll(List.of(items));
            return basket;
        }
    }

    /** Its {@code equals} ignores what is stored. */
    static final class Careless {
        String text;

        Careless(String text) {
            this.text = text;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Careless;
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }

    record Wrapper(Optional<Careless> content) {}

    @AfterAll
    void close() {
        bench.close();
    }

    private <T> Codec converted(Class<T> javaClass, Function<T, String> to, Function<String, T> from) {
        Type<T> type = new ConvertedType<T, String>("text") {
            @Override
            public String toDatabase(T value) {
                return to.apply(value);
            }

            @Override
            public T fromDatabase(String stored) {
                return from.apply(stored);
            }
        };
        return bench.codecs(Map.of("custom", type))
                .named("custom", ResolvableType.forClass(javaClass), Codec.Size.DEFAULT);
    }

    private static <T> void assertFindsOnlyTheChange(Codec codec, T value, Consumer<T> change) {
        Object snapshot = codec.snapshot(value);
        assertThat(codec.same(snapshot, value)).as("before the change").isTrue();
        change.accept(value);
        assertThat(codec.same(snapshot, value)).as("after the change").isFalse();
    }

    @Test
    void findsAChangeInsideAMutableBuiltInValue() {
        assertFindsOnlyTheChange(bench.codec("binary", byte[].class), new byte[] {1}, bytes -> bytes[0]++);
        assertFindsOnlyTheChange(bench.codec("large_object", byte[].class), new byte[] {1}, bytes -> bytes[0]++);
        assertFindsOnlyTheChange(bench.codec("characters", char[].class), new char[] {'a'}, text -> text[0]++);
        assertFindsOnlyTheChange(bench.codec("util_date", Date.class), new Date(0), date -> date.setTime(1));
        assertFindsOnlyTheChange(
                bench.codec("calendar", Calendar.class), Calendar.getInstance(), day -> day.add(Calendar.DATE, 1));
        assertFindsOnlyTheChange(bench.codec("array", int[].class), new int[] {1}, numbers -> numbers[0]++);
        assertFindsOnlyTheChange(
                bench.codec("array", ResolvableType.forClassWithGenerics(List.class, String.class)),
                new ArrayList<>(List.of("a", "b")),
                Collections::reverse);
        assertFindsOnlyTheChange(
                bench.codec("json", Basket.class), Basket.of("a"), basket -> basket.itemNames.add("b"));
    }

    @Test
    void findsAChangeInsideAConvertedValueWithoutEquals() {
        Codec codec = converted(
                Basket.class, basket -> String.join(",", basket.itemNames), text -> Basket.of(text.split(",")));

        assertFindsOnlyTheChange(codec, Basket.of("a"), basket -> basket.itemNames.add("b"));
    }

    @Test
    void aSaltedConversionIsNoChange() {
        AtomicInteger salt = new AtomicInteger();
        Codec mutable = converted(
                Basket.class,
                basket -> salt.incrementAndGet() + ":" + String.join(",", basket.itemNames),
                text -> Basket.of(text.split(":")[1].split(",")));
        Codec immutable =
                converted(String.class, text -> salt.incrementAndGet() + ":" + text, text -> text.split(":")[1]);

        assertFindsOnlyTheChange(mutable, Basket.of("a"), basket -> basket.itemNames.add("b"));
        assertThat(immutable.same(immutable.snapshot("a"), new String("a"))).isTrue();
        assertThat(immutable.same(immutable.snapshot("a"), "b")).isFalse();
    }

    @Test
    void doesNotTrustAnEqualsThatIgnoresWhatIsStored() {
        assertFindsOnlyTheChange(
                converted(Careless.class, value -> value.text, Careless::new),
                new Careless("a"),
                value -> value.text = "b");
        assertFindsOnlyTheChange(
                converted(
                        Wrapper.class,
                        value -> value.content().orElseThrow().text,
                        text -> new Wrapper(Optional.of(new Careless(text)))),
                new Wrapper(Optional.of(new Careless("a"))),
                value -> value.content().orElseThrow().text = "b");
    }

    @Test
    void anotherScaleOfTheSameNumberIsNoChange() {
        BigDecimal stored = new BigDecimal("10.20");
        BigDecimal given = new BigDecimal("10.2");
        Codec decimal = bench.codec("decimal", BigDecimal.class);

        assertThat(decimal.same(stored, given)).isTrue();
        assertThat(decimal.same(stored, new BigDecimal("10.21"))).isFalse();
        assertThat(decimal.canonical(stored)).isEqualTo(decimal.canonical(given));
        assertThat(bench.codec("array", BigDecimal[].class).same(new BigDecimal[] {stored}, new BigDecimal[] {given}))
                .isTrue();
        assertThat(bench.codec("json", Map.class).same(Map.of("a", stored), Map.of("a", given)))
                .isTrue();
    }

    @Test
    void theOrderOfKeysAndOfASetIsNoChange() {
        Codec set = bench.codec("array", ResolvableType.forClassWithGenerics(Set.class, String.class));

        assertThat(bench.codec("json", String.class).same("{\"a\": 1, \"b\": 2}", "{\"b\":2,\"a\":1}"))
                .isTrue();
        assertThat(set.same(new LinkedHashSet<>(List.of("a", "b")), new LinkedHashSet<>(List.of("b", "a"))))
                .isTrue();
    }

    @Test
    void anUntypedJsonValueIsNoChangeThoughItsCopyHasOtherClasses() {
        Map<String, Object> value = new HashMap<>(Map.of(
                "long",
                1L,
                "exact",
                new BigDecimal("0.12345678901234567890123"),
                "day",
                LocalDate.EPOCH,
                "basket",
                Basket.of("a")));

        assertFindsOnlyTheChange(bench.codec("json", Map.class), value, map -> map.put("long", 2L));
    }

    /** Jackson writes the total, but cannot read it. */
    public static class Tally {
        private int count;

        public int getTotal() {
            return count;
        }
    }

    @Test
    void aJsonValueThatIsWrittenButNotReadIsComparedAsWritten() {
        Tally tally = new Tally();
        tally.count = 3;

        assertFindsOnlyTheChange(bench.codec("json", Tally.class), tally, value -> value.count = 0);
    }

    @Test
    void jsonGoesThroughTheGivenMapperAndKeepsItsGenerics() {
        JsonType snakeCase = new JsonType(JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .build());
        Codec codec = bench.codecs(Map.of("json", snakeCase))
                .named("json", ResolvableType.forClassWithGenerics(List.class, Basket.class), Codec.Size.DEFAULT);

        String table = bench.store(codec, List.of(Basket.of("a")));

        assertThat(bench.text(table).get(0)).asString().isEqualToIgnoringWhitespace("[{\"item_names\":[\"a\"]}]");
        assertThat(((Basket) ((List<?>) bench.read(codec, table).get(0)).get(0)).itemNames)
                .containsExactly("a");
    }
}
