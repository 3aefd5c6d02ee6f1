package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.schema.SchemaTool;
import dev.precept.testing.TestDatabase;
import jakarta.persistence.CheckConstraint;
import jakarta.persistence.Column;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.Entity;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.DataAccessException;

class SchemaOfMappingTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "shop_"})
    void theDatabaseTakesTheSchemaOfAnOrdinaryModel(String prefix) {
        try (TestDatabase database = new TestDatabase()) {
            SchemaTool schema = Mappings.in(OrdinaryModel.class).prefix(prefix).schemaIn(database);

            schema.create();
            assertThat(schema.diff().sql()).isEmpty();

            assertThatCode(schema::validate).doesNotThrowAnyException();
            schema.drop();
            assertThatThrownBy(schema::validate).isInstanceOf(DataAccessException.class);
        }
    }

    @Entity
    @Table(
            schema = "depot",
            comment = "Things",
            options = "with (fillfactor = 70)",
            indexes = @Index(columnList = "shortName desc, id", options = "include (price)"),
            check = @CheckConstraint(constraint = "id <> 0"))
    static class Thing {
        @Id
        @Column(columnDefinition = "bigserial not null")
        Long id;

        @Column(length = 9, nullable = false, unique = true, comment = "Short", options = "collate \"C\"")
        String shortName;

        @Column(precision = 7, scale = 3, check = @CheckConstraint(name = "priced", constraint = "price > 0"))
        BigDecimal price;

        @Column(secondPrecision = 0)
        LocalDateTime seen;

        @ManyToOne
        @JoinColumn(foreignKey = @ForeignKey(options = "deferrable"))
        @OnDelete(OnDeleteAction.SET_NULL)
        Thing kit;

        @ManyToOne
        @JoinColumn(foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
        Thing loose;
    }

    @Test
    void whatTheAnnotationsSayOfATableReachesItsModel() {
        var table = Mappings.of(Thing.class).model().tables().iterator().next();

        assertThat(table.name() + " " + table.comment() + " " + table.options())
                .isEqualTo("depot.thing Things with (fillfactor = 70)");
        assertThat(table.columns())
                .extracting(column -> column.name() + " "
                        + Objects.requireNonNullElse(
                                column.definition().columnDefinition(),
                                column.codec().platform().declare(column.codec().sqlType()))
                        + (column.nullable() ? "" : "!"))
                .containsExactly(
                        "id bigserial not null!",
                        "short_name varchar(9)!",
                        "price numeric(7,3)",
                        "seen timestamp(0)",
                        "kit_id bigint",
                        "loose_id bigint");
        assertThat(table.columns().get(1).definition())
                .extracting("comment", "options")
                .containsExactly("Short", "collate \"C\"");
        assertThat(table.indexes())
                .extracting(index -> index.name() + " " + index.columns().get(0).descending() + " " + index.options())
                .containsExactly("thing_short_name_key false null", "thing_short_name_id_idx true include (price)");
        assertThat(table.checks())
                .extracting(check -> check.name() + " " + check.condition())
                .containsExactly("priced price > 0", "thing_check id <> 0");
        assertThat(table.foreignKeys())
                .extracting(key -> key.name() + " " + key.onDelete() + " " + key.options())
                .containsExactly("thing_kit_id_fkey SET_NULL deferrable");
    }
}
