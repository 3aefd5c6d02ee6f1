package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.precept.mapping.internal.model.IdModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.mapping.internal.model.Table;
import dev.precept.schema.SchemaTool;
import dev.precept.sql.Identifier;
import dev.precept.testing.TestDatabase;
import jakarta.persistence.CheckConstraint;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.UniqueConstraint;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamingTest {
    /** The names of all tables, sequences, indexes and constraints. */
    private static List<String> names(Mappings mappings) {
        MappingModel model = mappings.model();
        List<String> names = new ArrayList<>();
        for (Table table : model.tables()) {
            names.add(table.name().name().text());
            Stream.concat(Stream.ofNullable(table.primaryKey()), table.indexes().stream())
                    .forEach(index -> names.add(index.name().text()));
            table.foreignKeys().forEach(key -> names.add(key.name().text()));
            table.checks().forEach(check -> names.add(check.name().text()));
        }
        model.entities().stream()
                .map(entity -> entity.id().generation())
                .distinct()
                .filter(IdModel.Generation.Sequence.class::isInstance)
                .forEach(sequence -> names.add(
                        ((IdModel.Generation.Sequence) sequence).name().name().text()));
        return names;
    }

    @Test
    void thePrefixGoesOnEveryNameExactlyOnce() {
        List<String> plain = names(Mappings.in(OrdinaryModel.class));

        assertThat(names(Mappings.in(OrdinaryModel.class).prefix("x_")))
                .hasSizeGreaterThan(100)
                .isEqualTo(plain.stream().map(name -> "x_" + name).toList());
    }

    @MappedSuperclass
    static class Tagged {
        @Id
        @GeneratedValue
        Long id;

        @ManyToMany
        Set<Group> groups;
    }

    @Entity
    static class Group {
        @Id
        Long id;

        @ManyToMany
        Set<Group> parts;
    }

    @Entity
    static class User extends Tagged {}

    @Entity
    static class Admin extends User {}

    @Entity
    static class Order extends Tagged {}

    @Test
    void inheritedAndSelfReferencingJoinTablesHaveThePrefixOnce() {
        Metadata metadata = Mappings.of(Group.class, User.class, Admin.class, Order.class)
                .prefix("shop_")
                .metadata();

        assertThat(metadata.get(Admin.class).table()).hasToString("shop_user");
        assertThat(metadata.get(Admin.class).idSource()).hasToString("shop_user_seq");
        assertThat(metadata.get(Admin.class).attribute("groups").linkTable()).hasToString("shop_user_groups");
        assertThat(metadata.get(Order.class).attribute("groups").linkTable()).hasToString("shop_order_groups");
        assertThat(metadata.get(Group.class).attribute("parts").linkTable()).hasToString("shop_group_parts");
    }

    @Test
    void entitiesCalledUserOrderAndGroupGetTheirTables() {
        try (TestDatabase database = new TestDatabase()) {
            Mappings.of(Group.class, User.class, Order.class).schemaIn(database).create();

            for (String table : List.of("user", "order", "group")) {
                assertThat(database.jdbc()
                                .sql("select count(*) from "
                                        + database.platform().render(Identifier.of(table)))
                                .query(Long.class)
                                .single())
                        .isZero();
            }
        }
    }

    @Entity
    @jakarta.persistence.Table(
            name = "shop_item",
            indexes = @Index(name = "shop_by_code", columnList = "code"),
            uniqueConstraints = @UniqueConstraint(name = "one_code", columnNames = "code"),
            check = @CheckConstraint(name = "positive", constraint = "id > 0"))
    static class Item {
        @Id
        @GeneratedValue(generator = "ids")
        @SequenceGenerator(name = "ids", sequenceName = "shop_ids")
        Long id;

        String code;

        @ManyToOne
        @JoinColumn(foreignKey = @ForeignKey(name = "to_kit"))
        Item kit;
    }

    @Test
    void statedNamesTakeThePrefixEvenIfTheyStartWithIt() {
        assertThat(names(Mappings.of(Item.class).prefix("shop_")))
                .containsExactlyInAnyOrder(
                        "shop_shop_item",
                        "shop_shop_item_pkey",
                        "shop_shop_by_code",
                        "shop_one_code",
                        "shop_positive",
                        "shop_to_kit",
                        "shop_shop_ids");
    }

    @Test
    void theLongestMatchingPackageWins() {
        NamingStrategy naming = new TablePrefixNamingStrategy(
                NamingStrategy.snakeCase(),
                "app_",
                Map.of("com.acme", "acme_", "com.acme.billing", "bill_", "org.plain", ""));

        assertThat(Stream.of(
                                "com.acme.User",
                                "com.acme.billing.tax.Rate",
                                "com.acme.billingx.Rate",
                                "org.plain.Note",
                                "org.Note")
                        .map(naming::prefix))
                .containsExactly("acme_", "bill_", "acme_", "", "app_");
    }

    @Test
    void aJoinTableHasThePrefixOfItsOwnerAndASharedTableThatOfItsRoot() {
        Metadata metadata = Mappings.of(Group.class, Admin.class)
                .listener(entity -> entity.prefix(entity.name().charAt(0) + "_"))
                .metadata();

        assertThat(metadata.get(Group.class).table()).hasToString("G_group");
        assertThat(metadata.get(Admin.class).table()).hasToString("U_user");
        assertThat(metadata.get(Admin.class).attribute("groups").linkTable()).hasToString("U_user_groups");
    }

    @Entity
    static class AnEntityWhoseNameAloneUsesUpMostOfWhatADatabaseAllows {
        @Id
        @GeneratedValue
        Long id;

        @ManyToMany
        Set<Group> groupsOfTheFirstKind;

        @ManyToMany
        Set<Group> groupsOfTheSecondKind;
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "größe_"})
    void longNamesAreShortenedToTheLimitInBytesAndStayDistinct(String prefix) {
        Mappings mappings = Mappings.of(AnEntityWhoseNameAloneUsesUpMostOfWhatADatabaseAllows.class, Group.class)
                .prefix(prefix);

        assertThat(names(mappings))
                .doesNotHaveDuplicates()
                .allSatisfy(name ->
                        assertThat(name.getBytes(StandardCharsets.UTF_8)).hasSizeLessThanOrEqualTo(63));
        try (TestDatabase database = new TestDatabase()) {
            SchemaTool schema = mappings.schemaIn(database);
            schema.create();
            assertThatCode(schema::validate).doesNotThrowAnyException();
        }
    }

    @Test
    void aShortenedNameNeverChanges() {
        assertThat(Mappings.of(AnEntityWhoseNameAloneUsesUpMostOfWhatADatabaseAllows.class, Group.class)
                        .metadata()
                        .entities()
                        .get(0)
                        .attribute("groupsOfTheFirstKind")
                        .linkTable())
                .hasToString("an_entity_whose_name_alone_uses_up_most_of_whatadataba_10c51b9c");
    }

    @Test
    void aStatedNameThatIsTooLongIsCutAsPostgresCutsIt() {
        assertThat(Mappings.of(Group.class)
                        .listener(entity -> entity.tableName("t".repeat(70)))
                        .metadata()
                        .get(Group.class)
                        .table())
                .hasToString("t".repeat(63));
    }

    @Entity
    static class Sale {
        @Id
        Long id;

        @ManyToOne
        Group lineGroup;
    }

    @Entity
    static class SaleLine {
        @Id
        Long id;

        @ManyToOne
        Group group;
    }

    @Test
    void derivedConstraintNamesThatWouldCollideEachGetADigest() {
        List<String> names =
                names(Mappings.of(Sale.class, SaleLine.class, Group.class).on("h2"));

        assertThat(names)
                .doesNotHaveDuplicates()
                .filteredOn(name -> name.matches("sale_line_group_id_fkey_[0-9a-f]{8}"))
                .hasSize(2);
    }

    @Test
    void aCollisionNamesBothOwners() {
        assertThat(Mappings.of(Group.class, Sale.class)
                        .listener(entity -> entity.tableName(entity.isA(Sale.class) ? "group_parts" : "group"))
                        .fault())
                .contains("Sale and Group.parts", "group_parts");
        assertThat(Mappings.of(Group.class, Sale.class)
                        .listener(entity -> entity.addIndex("id").name("by_id"))
                        .fault())
                .contains("by_id", "index of Group", "index of Sale");
        assertThat(Mappings.of(Group.class, Order.class)
                        .listener(entity -> entity.tableName(entity.isA(Group.class) ? "order_seq" : "order"))
                        .fault())
                .contains("order_seq", "sequence of Order", "table of Group");
    }

    @Test
    void indexNamesNeedOnlyDifferWithinATableOnMariaDb() {
        assertThat(names(Mappings.of(Group.class, Sale.class)
                        .on("mariadb")
                        .listener(entity -> entity.addIndex("id").name("by_id"))))
                .filteredOn("by_id"::equals)
                .hasSize(2);
    }

    @Entity
    static class Part {
        @Id
        Long id;

        @ManyToOne
        @JoinColumn(name = "KIT_ID")
        Part kit;

        @Column(name = "kit_id", insertable = false, updatable = false)
        Long kitId;
    }

    @Test
    void twoSpellingsOfOneColumnAreEqual() {
        ClassMetadata part = Mappings.of(Part.class)
                .naming((kind, name, explicit) -> name)
                .metadata()
                .get(Part.class);

        assertThat(part.attribute("kitId").columns().get(0).name())
                .isEqualTo(part.attribute("kit").columns().get(0).name());
    }

    @Embeddable
    record Place(String city, @ManyToOne Group group) {}

    @Entity
    static class Trip {
        @Id
        Long id;

        Place start;
        Place end;
    }

    @Test
    void aStrategyCanNameColumnsByTheirWholePath() {
        NamingStrategy byPath = new NamingStrategy() {
            @Override
            public String physicalName(Kind kind, String name, boolean explicit) {
                return NamingStrategy.snakeCase().physicalName(kind, name, explicit);
            }

            @Override
            public String columnName(String path) {
                return path;
            }

            @Override
            public String joinColumnName(String referrer, String column) {
                return referrer + "_" + column;
            }
        };

        assertThat(Mappings.of(Trip.class, Group.class)
                        .naming(byPath)
                        .prefix("x_")
                        .metadata()
                        .get(Trip.class)
                        .attribute("end")
                        .columns())
                .extracting(column -> column.table() + "." + column.name())
                .containsExactly("x_trip.end_city", "x_trip.end_group_id");
    }
}
