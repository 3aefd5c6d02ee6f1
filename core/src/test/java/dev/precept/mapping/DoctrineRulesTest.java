package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.precept.testing.TestDatabase;
import dev.precept.testing.TestManager;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The less known rules by which Doctrine makes a schema. */
class DoctrineRulesTest {
    private static final String ID = "  type: entity\n  id: { id: { type: integer } }\n";

    @TempDir
    Path temporary;

    private MappingFolder folder;

    @BeforeEach
    void open() {
        folder = new MappingFolder(temporary);
    }

    private List<String> schema(String yaml, UnaryOperator<DoctrineSettings> settings) {
        return Descriptions.schema(
                folder.yaml(yaml).mappings().doctrine(settings).model());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            postgresql | length: 70000                                              | text not null
            postgresql | length: 0, precision: 0, scale: 0                          | varchar(255) not null
            postgresql | type: decimal, precision: 0                                | numeric(10,0) not null
            postgresql | type: datetimetz, precision: 6                             | timestamp(0) with time zone not null
            postgresql | type: dateinterval, length: 9, options: { fixed: true }    | char(255) not null
            postgresql | type: json                                                 | json not null
            postgresql | type: json, options: { jsonb: true }                       | jsonb not null
            postgresql | type: float, options: { default: 0 }                       | double precision not null default '0'
            postgresql | type: boolean, options: { default: 0 }                     | boolean not null default false
            postgresql | options: { default: it's }                                 | varchar(255) not null default 'it''s'
            postgresql | options: { default: '' }                                   | varchar(255) not null default ''
            postgresql | options: { default: ~, collation: C }                      | "varchar(255) collate ""C"" not null"
            postgresql | type: datetime, options: { default: CURRENT_TIMESTAMP }    | timestamp(0) not null default CURRENT_TIMESTAMP
            postgresql | columnDefinition: CHAR(2), options: { default: x }         | CHAR(2)
            postgresql | type: uuid                                                 | uuid not null
            mariadb    | type: text, length: 255                                    | tinytext not null
            mariadb    | type: blob, length: 70000                                  | mediumblob not null
            mariadb    | type: integer, options: { unsigned: true }                 | integer unsigned not null
            mariadb    | type: guid                                                 | char(36) not null
            """)
    void aFieldGetsDoctrinesColumn(String platform, String field, String column) {
        assertThat(Descriptions.schema(folder.yaml("A\\B:\n" + ID + "  fields: { c: { " + field + " } }")
                        .mappings()
                        .on(platform)
                        .model()))
                .contains("B.c " + column);
    }

    @Test
    void underscoreNamingLeavesStatedNamesAlone() {
        assertThat(schema("""
                A\\Line2Item:
                %s  fields: { homeURL: ~, other: { column: keptAsIs } }
                  manyToOne: { nextOne: { targetEntity: Line2Item } }
                  manyToMany: { all: { targetEntity: \\A\\HasLines } }
                A\\HasLines:
                %s""".formatted(ID, ID), settings -> settings.naming(DoctrineNaming.underscore())))
                .contains(
                        "line2_item.home_url varchar(255) not null",
                        "line2_item.keptAsIs varchar(255) not null",
                        "line2_item.next_one_id integer",
                        "line2_item_has_lines primary [line2_item_id, has_lines_id]");
    }

    @Test
    void classesOfOneSimpleNameGoByTheirFullNames() {
        Metadata metadata = folder.yaml("A\\Tag:\n" + ID + "B\\Tag:\n  table: other.tags\n" + ID)
                .mappings()
                .metadata();

        assertThat(metadata.entities())
                .extracting(ClassMetadata::name, entity -> entity.table().toString())
                .containsExactly(tuple("A.Tag", "Tag"), tuple("B.Tag", "other.tags"));
    }

    @Test
    void aFieldDeclaresAColumnThatAnAssociationWrites() {
        Mappings mappings = folder.yaml(
                        "A\\B:\n" + ID
                                + "  fields: { parentId: { type: bigint, column: parent_id } }\n  manyToOne: { parent: { targetEntity: B } }")
                .mappings();

        assertThat(Descriptions.schema(mappings.model()))
                .contains("B.parent_id bigint not null", "B [parent_id] -> B NO_ACTION");
        assertThat(folder.warnings)
                .containsExactly(
                        "global.orm.yml:4: B.parentId only reads the column parent_id, which B.parent writes.");
        assertThat(mappings.metadata()
                        .get("B")
                        .attribute("parentId")
                        .columns()
                        .get(0)
                        .insertable())
                .isFalse();
    }

    @Test
    void aDiscriminatorMapStatesTheHierarchy() {
        String yaml = """
                A\\Root:
                %s  inheritanceType: SINGLE_TABLE
                  discriminatorMap: { leaf: Leaf }
                A\\Leaf:
                  type: entity
                  table: passed_over
                  indexes: { unused: { columns: size } }
                  fields: { size: { type: integer } }
                  oneToOne: { twin: { targetEntity: Root, joinColumn: { nullable: false } } }
                """.formatted(ID);

        assertThat(folder.yaml(yaml).schema())
                .containsExactly(
                        "Root.id integer not null",
                        "Root.dtype varchar(255) not null",
                        "Root.size integer",
                        "Root.twin_id integer not null",
                        "Root primary [id]",
                        "Root index [twin_id]",
                        "Root [twin_id] -> Root NO_ACTION");
        assertThat(folder.warnings).singleElement().asString().contains("has no effect in Leaf");
        assertThat(folder.mappings().metadata().get("Root").isAbstract()).isTrue();
    }

    @Test
    void aMappedSuperclassPassesDownIndexesAndItsOwnNameInJoinTables() {
        assertThat(schema("""
                A\\Base:
                  type: mappedSuperclass
                  id: { id: { type: integer } }
                  indexes: [ { columns: code } ]
                  fields: { code: ~ }
                  manyToOne: { owner: { targetEntity: 'AcmeBundle:Other' } }
                  manyToMany: { others: { targetEntity: Other } }
                A\\Child:
                  type: entity
                  associationOverride: { owner: { joinColumn: { boss: { nullable: false } } } }
                A\\Other:
                """ + ID, settings -> settings.extending("A\\Child", "A\\Base")))
                .contains("Child index [code]", "Child.boss integer not null", "base_other [base_id] -> Child CASCADE");
    }

    @Test
    void aPartialIndexDoesNotServeAForeignKey() {
        assertThat(folder.yaml(
                                "A\\B:\n" + ID
                                        + "  uniqueConstraints: { u: { columns: [up_id], options: { where: id > 0 } } }\n  manyToOne: { up: { targetEntity: B } }")
                        .schema())
                .contains("B unique [up_id] where id > 0", "B index [up_id]");
    }

    @Test
    void aUniqueKeyTakesThePlaceOfAPlainIndex() {
        assertThat(folder.yaml("""
                A\\B:
                  type: entity
                  id: { x: ~, y: ~ }
                  fields: { code: ~ }
                  indexes: [ { columns: code }, { columns: [a, b] } ]
                  uniqueConstraints: [ { columns: code } ]
                  oneToOne: { twin: { targetEntity: B, joinColumns: { a: { referencedColumnName: x }, b: { referencedColumnName: y } } } }
                """).schema())
                .contains("B unique [code]", "B unique [a, b]")
                .noneMatch(line -> line.startsWith("B index"));
    }

    @Test
    void aFieldCanAskForItsIndexAsInDoctrine3() {
        assertThat(folder.xml("<entity name='B'><id name='id'/><field name='code' column='c' index='true'/></entity>")
                        .schema())
                .contains("B index [c]");
    }

    @Test
    void aLenientScopeLeavesOutWhatWouldNotLoad() {
        Mappings mappings = folder.yaml("""
                A\\B:
                %s  manyToOne: { up: { targetEntity: B } }
                  oneToMany:
                    wrong: { targetEntity: B, mappedBy: id }
                    down: { targetEntity: B, mappedBy: up, orderBy: { rank: ASC }, indexBy: code }
                    right: { targetEntity: B, mappedBy: up, orderBy: { id: DESC }, indexBy: up_id }
                """.formatted(ID)).mappings();
        assertThat(mappings.faults()).hasSize(2);

        Metadata metadata = mappings.doctrine(settings -> settings.scope(DoctrineSettings.Scope.LENIENT))
                .metadata();

        assertThat(metadata.get("B").associations())
                .extracting(AttributeMetadata::name)
                .containsExactly("down", "right", "up");
        assertThat(folder.warnings)
                .extracting(warning -> warning.substring(0, warning.indexOf(',')))
                .containsExactly(
                        "global.orm.yml:6: B.wrong is left out",
                        "global.orm.yml:7: B.down is left unordered",
                        "global.orm.yml:7: B.down is indexed by id");
    }

    @Test
    void aTruthValueIsTheSameDefaultAsItsNumber() {
        folder.yaml("B:\n" + ID + "  table: b\n  fields: { open_now: { type: boolean, options: { default: true } } }");
        try (TestDatabase database = new TestDatabase()) {
            String truth = database.platform().name().matches("sqlite|mariadb") ? "1" : "true";
            database.jdbc()
                    .sql("create table b (id integer not null primary key, open_now boolean default " + truth
                            + " not null)")
                    .update();

            assertThat(folder.mappings().schemaIn(database).diff().sql()).isEmpty();
        }
    }

    static class Memo {
        int id;
        String text;
    }

    @Test
    void nativeQueriesAndTheirResultMappingsRun() {
        folder.xml("""
                <entity name="%s" table="memo">
                  <id name="id" type="integer"/><field name="text" column="body"/>
                  <named-native-queries>
                    <named-native-query name="all" result-class="__CLASS__"><query>select * from memo</query></named-native-query>
                    <named-native-query name="sized" result-set-mapping="withSize"><query><![CDATA[select id, body as b, length(body) as n from memo where id < 9]]></query></named-native-query>
                  </named-native-queries>
                  <sql-result-set-mappings>
                    <sql-result-set-mapping name="withSize">
                      <entity-result entity-class="__CLASS__"><field-result name="text" column="b"/></entity-result><column-result name="n"/>
                    </sql-result-set-mapping>
                  </sql-result-set-mappings>
                </entity>""".formatted(Memo.class.getName()));
        try (TestManager db = TestManager.of()
                .with(builder -> builder.driver(DoctrineDriver.of(folder.path(""))))
                .open()) {
            db.jdbc().sql("insert into memo (id, body) values (1, 'Tea')").update();

            assertThat(db.em().createNamedQuery("Memo.all", Memo.class).getSingleResult().text)
                    .isEqualTo("Tea");
            Object[] row =
                    db.em().createNamedQuery("Memo.sized", Object[].class).getSingleResult();
            assertThat(((Memo) row[0]).text + row[1]).isEqualTo("Tea3");
        }
    }

    @ParameterizedTest
    @CsvSource({"postgresql, 0", "h2, 0", "mariadb, 1", "sqlite, 1"})
    void aConditionThatDoctrineLeavesOutOfAnIndexIsAWarning(String platform, int warnings) {
        folder.yaml("Item:\n" + ID + """
                  fields: { code: ~, gone: { nullable: true } }
                  uniqueConstraints: { live: { columns: code, options: { where: gone IS NULL } } }
                """).mappings().on(platform).model();

        assertThat(folder.warnings)
                .hasSize(warnings)
                .allMatch(warning -> warning.contains("covers all rows on " + platform));
    }
}
