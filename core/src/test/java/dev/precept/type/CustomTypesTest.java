package dev.precept.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.sql.SqlType;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Codecs;
import dev.precept.type.internal.SuppliedTypes;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.core.ResolvableType;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.TypeMismatchDataAccessException;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CustomTypesTest {
    private final TypeBench bench = new TypeBench();

    record Email(String address) {}

    static class EmailType extends ConvertedType<Email, String> {
        EmailType(String storedAs) {
            super(storedAs);
        }

        @Override
        public String toDatabase(Email value) {
            return value.address();
        }

        @Override
        public Email fromDatabase(String stored) {
            return new Email(stored);
        }
    }

    static class Marked extends ConvertedType<String, String> {
        private final String mark;

        Marked(String storedAs, String mark) {
            super(storedAs);
            this.mark = mark;
        }

        @Override
        public String toDatabase(String value) {
            return mark + value;
        }

        @Override
        public String fromDatabase(String stored) {
            return stored.substring(mark.length());
        }
    }

    @AfterAll
    void close() {
        bench.close();
    }

    private Codecs supplied(Supplier<EmailType> supplier) {
        return new Codecs(
                new TypeRegistry(new SuppliedTypes(
                        Map.of("email", new SuppliedTypes.Source(ResolvableType.forClass(EmailType.class), supplier)))),
                bench.dialect);
    }

    @Test
    void aConvertedTypeIsDeclaredAndStoredAsItsOtherTypeAndNeverSeesNull() {
        Codec codec = bench.codecs(Map.of("email", new EmailType("string")))
                .named("email", ResolvableType.forClass(Email.class), new Codec.Size(40, null, null));

        String table = bench.store(codec, new Email("a@b"), null);

        assertThat(codec.sqlType()).isEqualTo(SqlType.of(SqlType.Kind.VARCHAR, 40));
        assertThat(bench.text(table)).containsExactly("a@b", null);
        assertThat(bench.read(codec, table)).containsExactly(new Email("a@b"), null);
    }

    @Test
    void aTypeOverridesABuiltInByNameAlsoForTheTypesStoredAsIt() {
        Codecs codecs = bench.codecs(Map.of("string", new Marked("string", "!"), "email", new EmailType("string")));

        assertThat(bench.text(bench.store(codecs.forClass(String.class), "a"))).containsExactly("!a");
        assertThat(bench.text(bench.store(codecs.forClass(Email.class), new Email("b"))))
                .containsExactly("!b");
        assertThat(bench.text(bench.store(codecs.named("text"), "c"))).containsExactly("c");
    }

    @Test
    void twoRegistriesBindOneNameDifferently() {
        Codec one = bench.codecs(Map.of("marked", new Marked("string", "1"))).named("marked");
        Codec other = bench.codecs(Map.of("marked", new Marked("text", "2"))).named("marked");

        assertThat(bench.text(bench.store(one, "a"))).containsExactly("1a");
        assertThat(bench.text(bench.store(other, "a"))).containsExactly("2a");
        assertThat(one.sqlType()).isNotEqualTo(other.sqlType());
        assertThat(bench.codecs(Map.of()).registry().has("marked")).isFalse();
    }

    @Test
    void oneInstanceUnderTwoRegistriesIsStoredAsEachSays() {
        EmailType shared = new EmailType("string");
        Codec plain = bench.codecs(Map.of("email", shared)).named("email");
        Codec marked = bench.codecs(Map.of("email", shared, "string", new Marked("string", "!")))
                .named("email");

        assertThat(bench.text(bench.store(plain, new Email("a")))).containsExactly("a");
        assertThat(bench.text(bench.store(marked, new Email("a")))).containsExactly("!a");
    }

    @Test
    void questionsAboutATypeDoNotCreateIt() {
        Codecs codecs = supplied(() -> {
            throw new AssertionError("created");
        });
        TypeRegistry registry = codecs.registry();

        assertThat(registry.names()).contains("email", "string");
        assertThat(registry.canHold("email", ResolvableType.forClass(Email.class)))
                .isTrue();
        assertThat(codecs.forClass(Email.class).typeName()).isEqualTo("email");
        assertThat(registry.isCreated("email")).isFalse();
    }

    @Test
    void aTypeIsCreatedOnceUnderConcurrentFirstUse() throws Exception {
        int threads = 8;
        AtomicInteger created = new AtomicInteger();
        Phaser arrived = new Phaser(threads);
        Codecs codecs = supplied(() -> {
            created.incrementAndGet();
            arrived.awaitAdvance(0);
            return new EmailType("string");
        });
        Callable<Type<?>> use = () -> {
            arrived.arrive();
            codecs.named("email").sqlType();
            return codecs.registry().get("email");
        };
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            for (Future<Type<?>> result : pool.invokeAll(Collections.nCopies(threads, use))) {
                assertThat(result.get()).isSameAs(codecs.registry().get("email"));
            }
        } finally {
            pool.shutdown();
        }

        assertThat(created).hasValue(1);
    }

    @Test
    void aTypeWhoseCreationFailedIsNamedAndTriedAgain() {
        AtomicBoolean ready = new AtomicBoolean();
        Codec codec = supplied(() -> {
                    if (!ready.get()) {
                        throw new IllegalStateException("vault is down");
                    }
                    return new EmailType("text");
                })
                .named("email");

        assertThatThrownBy(codec::sqlType)
                .isInstanceOf(DataAccessException.class)
                .hasMessageContaining("\"email\" could not be created")
                .hasRootCauseMessage("vault is down");
        ready.set(true);
        assertThat(codec.sqlType().kind()).isEqualTo(SqlType.Kind.TEXT);
    }

    @Test
    void aTypeHoldsOnlyTheFieldsThatFit() {
        TypeRegistry registry =
                bench.codecs(Map.of("email", new EmailType("string"))).registry();

        assertThat(registry.canHold("bigint", ResolvableType.forClass(long.class)))
                .isTrue();
        assertThat(registry.canHold("bigint", ResolvableType.forClass(int.class)))
                .isFalse();
        assertThat(registry.canHold("email", ResolvableType.forClass(String.class)))
                .isFalse();
        assertThat(registry.canHold("array", ResolvableType.forClass(Email[].class)))
                .isFalse();
    }

    @Test
    void aCustomTypeIsNotPickedForAClassThatABuiltInHandles() {
        assertThat(bench.codecs(Map.of("marked", new Marked("text", "!")))
                        .forClass(String.class)
                        .typeName())
                .isEqualTo("string");
    }

    @Test
    void wrongNamesAreExplained() {
        Codecs codecs = bench.codecs(Map.of(
                "typo",
                new EmailType("strng"),
                "number",
                new EmailType("integer"),
                "a",
                new Marked("b", ""),
                "b",
                new Marked("a", "")));

        assertThatThrownBy(() -> codecs.registry().get("bigitn")).hasMessageContaining("Did you mean \"bigint\"?");
        assertThatThrownBy(codecs.named("typo")::sqlType)
                .hasMessageContainingAll("\"typo\"", "Did you mean \"string\"?");
        assertThatThrownBy(codecs.named("number")::sqlType)
                .hasMessageContainingAll("\"integer\"", "cannot hold", "String");
        assertThatThrownBy(codecs.named("a")::sqlType).hasMessageContaining("leads back");
    }

    @Test
    void aFailedConversionNamesItsTypeAndKeepsTheCause() {
        Codec codec = bench.codecs(Map.of("marked", new Marked("string", "long mark")))
                .named("marked");
        String table = bench.store(bench.codec("string", String.class), "x");

        assertThatThrownBy(() -> bench.read(codec, table))
                .isInstanceOf(TypeMismatchDataAccessException.class)
                .hasMessageContaining("\"marked\"")
                .hasCauseInstanceOf(IndexOutOfBoundsException.class);
    }
}
