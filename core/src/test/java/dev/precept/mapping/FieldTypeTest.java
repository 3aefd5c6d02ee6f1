package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.sql.SqlType;
import dev.precept.type.ConvertedType;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Convert;
import jakarta.persistence.Converter;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.Lob;
import jakarta.persistence.PrePersist;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FieldTypeTest {
    record Secret(String text) {}

    record Money(long cents) {}

    enum Level {
        LOW
    }

    static class SecretType extends ConvertedType<Secret, String> {
        SecretType() {
            super("text");
        }

        @Override
        public String toDatabase(Secret value) {
            return value.text();
        }

        @Override
        public Secret fromDatabase(String stored) {
            return new Secret(stored);
        }
    }

    static class UpperType extends ConvertedType<String, String> {
        UpperType() {
            super("string");
        }

        @Override
        public String toDatabase(String value) {
            return value.toUpperCase(Locale.ROOT);
        }

        @Override
        public String fromDatabase(String stored) {
            return stored;
        }
    }

    @Converter(autoApply = true)
    static class MoneyConverter implements AttributeConverter<Money, Long> {
        @Override
        public Long convertToDatabaseColumn(Money value) {
            return value.cents();
        }

        @Override
        public Money convertToEntityAttribute(Long stored) {
            return new Money(stored);
        }
    }

    @Converter(autoApply = true)
    static class OtherMoneyConverter extends MoneyConverter {}

    @Entity
    static class Card {
        @Id
        Long id;

        Secret pin;
        String holder;
    }

    private static String typeOf(Mappings mappings, String field) {
        return mappings.metadata()
                .entities()
                .get(0)
                .attribute(field)
                .columns()
                .get(0)
                .typeName();
    }

    private static Mappings card() {
        return Mappings.of(Card.class).type("sealed", SecretType.class);
    }

    @Entity
    static class Plain {
        @Id
        long id;

        Level level;

        @Enumerated(EnumType.STRING)
        Level named;

        @Enumerated(EnumType.STRING)
        List<Level> levels;

        List<String> words;
        int[] numbers;

        @Lob
        byte[] image;

        @ColumnType("json")
        Map<String, Money> prices;

        Instant at;
    }

    @Test
    void theClassAndItsAnnotationsPickABuiltInType() {
        assertThat(Mappings.of(Plain.class).metadata().get(Plain.class).fields())
                .extracting(field -> field.columns().get(0).typeName())
                .containsExactly(
                        "bigint",
                        "enum_ordinal",
                        "enum",
                        "enum_array",
                        "array",
                        "array",
                        "large_object",
                        "json",
                        "instant");
    }

    @Test
    void theOnlyTypeForAClassIsPickedWithoutBeingCreated() {
        assertThat(typeOf(card(), "pin")).isEqualTo("sealed");
    }

    @Test
    void aCustomTypeIsNotPickedForAClassThatABuiltInStores() {
        assertThat(typeOf(card().type("upper", UpperType.class), "holder")).isEqualTo("string");
    }

    @Test
    void twoTypesForOneClassNeedAChoice() {
        assertThat(card().type("open", SecretType.class).fault()).contains("Card.pin", "[open, sealed]", "@ColumnType");
        assertThat(typeOf(card().type("open", SecretType.class).typedField(Secret.class, "open"), "pin"))
                .isEqualTo("open");
    }

    @Test
    void mappersComeInTheirOrderAndBeforeTypedFields() {
        Mappings mappings = card().type("upper", UpperType.class)
                .typedField(String.class, "gzip_text")
                .mapper(field -> null)
                .mapper(field -> field.owner() == Card.class && field.name().equals("holder") ? "upper" : null)
                .mapper(field -> field.javaType().toClass() == String.class ? "text" : null);

        assertThat(typeOf(mappings, "holder")).isEqualTo("upper");
        assertThat(typeOf(mappings.listener(entity -> entity.field("holder").typeName("string")), "holder"))
                .isEqualTo("string");
    }

    @Test
    void anUnknownTypeNameIsNamedWithItsField() {
        assertThat(card().listener(entity -> entity.field("pin").typeName("saeled"))
                        .fault())
                .contains("Card.pin", "\"saeled\"", "Did you mean \"sealed\"?");
        assertThat(card().mapper(field -> field.name().equals("pin") ? "nothing" : null)
                        .fault())
                .contains("Card.pin", "\"nothing\"");
        assertThat(card().typedField(Money.class, "mony").fault()).contains("Money", "\"mony\"");
    }

    @Entity
    static class Narrow {
        @Id
        Long id;

        @ColumnType("bigint")
        int count;
    }

    @Test
    void aTypeThatCannotHoldItsFieldIsNamedWithIt() {
        assertThat(Mappings.of(Narrow.class).fault())
                .contains("Narrow.count", "\"bigint\"", "Integer", "perhaps to \"integer\"");
        assertThat(card().typedField(String.class, "sealed").fault()).contains("Card.holder", "\"sealed\"");
    }

    @Test
    void aMapperThatThrowsIsAFault() {
        assertThat(card().mapper(field ->
                                field.name().equals("pin") ? field.name().substring(9) : null)
                        .fault())
                .contains("TypedFieldMapper failed on Card.pin");
    }

    static class Listener {
        @PrePersist
        void touch(Object entity) {}
    }

    @Entity
    @EntityListeners(Listener.class)
    static class Price {
        @Id
        @GeneratedValue(generator = "snowflake")
        Long id;

        Money amount;

        @Convert(disableConversion = true)
        @ColumnType("json")
        Money raw;
    }

    private static final ComponentLocator CREATES_NOTHING = new ComponentLocator() {
        @Override
        public <T> T get(Class<T> type) {
            throw new AssertionError(type + " was created.");
        }

        @Override
        public boolean hasIdGenerator(String name) {
            return name.equals("snowflake");
        }

        @Override
        public IdGenerator idGenerator(String name) {
            throw new AssertionError(name + " was created.");
        }
    };

    @Test
    void aConverterAppliesItselfAndNoComponentIsCreatedForAMappingOrItsSchema() {
        Mappings mappings = Mappings.of(Price.class, MoneyConverter.class).components(CREATES_NOTHING);

        assertThat(typeOf(mappings, "amount")).isEqualTo(MoneyConverter.class.getName());
        assertThat(typeOf(mappings, "raw")).isEqualTo("json");
        assertThat(mappings.model()
                        .get(Price.class)
                        .leaves()
                        .get(1)
                        .columns()
                        .get(0)
                        .codec()
                        .sqlType()
                        .kind())
                .isEqualTo(SqlType.Kind.BIGINT);
    }

    @Test
    void twoConvertersThatApplyThemselvesAreBothNamed() {
        assertThat(Mappings.of(Price.class, MoneyConverter.class, OtherMoneyConverter.class)
                        .components(CREATES_NOTHING)
                        .fault())
                .contains("$MoneyConverter", "$OtherMoneyConverter", "Price.amount");
    }
}
