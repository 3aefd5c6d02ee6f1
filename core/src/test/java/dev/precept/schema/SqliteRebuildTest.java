package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.sql.Identifier;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Transient;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.dao.DataIntegrityViolationException;

/** SQLite changes a table by copying it, and nothing may get lost on the way. */
class SqliteRebuildTest {
    @RegisterExtension
    final SchemaBench bench = new SchemaBench();

    @Entity
    static class Item {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Transient
        Integer code;

        @Transient
        Item parent;
    }

    @BeforeEach
    void onlyOnSqlite() {
        assumeTrue(bench.platform.name().equals("sqlite"));
    }

    private SchemaTool withRequiredCode() {
        return bench.tool(Item.class, item -> item.addField("code").nullable(false));
    }

    private List<String> everything() {
        return bench.rows("select sql from sqlite_schema where sql is not null order by name");
    }

    private void createItemWithPart() {
        bench.run(
                "create table item (id integer primary key autoincrement, code integer)",
                "create table part (item_id integer references item on delete cascade)",
                "insert into item values (1, 7), (9, 8)",
                "insert into part values (1)");
    }

    @Test
    void keepsRowsThatReferToTheTableAndNeverReusesAnId() {
        createItemWithPart();
        bench.run("delete from item where id = 9", "pragma foreign_keys = on");

        withRequiredCode().update();

        assertThat(withRequiredCode().diff().sql()).isEmpty();
        bench.run("insert into item (code) values (3)");
        assertThat(bench.rows("select * from item")).containsExactly("1 7", "10 3");
        assertThat(bench.rows("select * from part")).containsExactly("1");
        bench.run("delete from item");
        assertThat(bench.rows("select * from part")).isEmpty();
    }

    @Test
    void keepsViewsTriggersAndIndexesThroughARenameInTheSameDiff() {
        bench.run(
                "create table old (id integer primary key autoincrement, number integer)",
                "create table log (number integer)",
                "create index by_size on old (abs(number)) where number <> 0",
                "create view numbers as select number from old",
                "create trigger logged after insert on old begin insert into log (number) values (new.number); end",
                "insert into old values (1, 7)");
        SchemaTool schema = withRequiredCode()
                .withRenames(Renames.none().table("old", "item").column("item", "number", "code"));

        schema.diff().apply();

        assertThat(schema.diff().sql()).isEmpty();
        bench.run("insert into item (code) values (8)");
        assertThat(bench.rows("select * from numbers")).containsExactly("7", "8");
        assertThat(bench.rows("select number from log")).containsExactly("7", "8");
        assertThat(bench.rows("select count(*) from item indexed by by_size where code <> 0"))
                .containsExactly("2");
    }

    @Test
    void keepsWhatNoMappingCanSayInItsOwnWords() {
        bench.run("""
                CREATE TABLE IF NOT EXISTS [Item] ( -- it's (old
                  "id" INTEGER CONSTRAINT [pk] PRIMARY KEY ASC AUTOINCREMENT, code INT /* ), */,
                  'a, (b' TEXT COLLATE NOCASE NOT NULL ON CONFLICT REPLACE DEFAULT '--x' UNIQUE ON CONFLICT IGNORE,
                  other ANY DEFAULT - 1.5e-3 REFERENCES item ON UPDATE CASCADE ON DELETE SET NULL NOT DEFERRABLE,
                  twice INT AS (code * 2) STORED, bytes BLOB DEFAULT x'00',
                  CHECK (code >= 0) UNIQUE (other COLLATE BINARY DESC, code)) STRICT""", "insert into item (code, other) values (1, null)");
        DatabaseSchema.Table before =
                DatabaseSchema.read(bench.database.dataSource()).tables().get(0);

        bench.tool(Item.class, item -> item.addField("code").nullable(false)).update();

        DatabaseSchema.Table after =
                DatabaseSchema.read(bench.database.dataSource()).tables().get(0);
        assertThat(after.columns().get(1).nullable()).isFalse();
        assertThat(after)
                .usingRecursiveComparison()
                .ignoringFields("columns.nullable")
                .isEqualTo(before);
        assertThat(before.columns())
                .map(column -> column.name().text())
                .containsExactly("id", "code", "a, (b", "other", "twice", "bytes");
        assertThat(before.foreignKeys())
                .singleElement()
                .satisfies(key -> assertThat(key.targetColumns()).containsExactly(Identifier.of("id")));
        assertThat(everything().get(0))
                .contains(
                        "COLLATE NOCASE NOT NULL ON CONFLICT REPLACE DEFAULT '--x'",
                        "on conflict IGNORE",
                        "ON UPDATE CASCADE",
                        "STORED",
                        "x'00'",
                        "COLLATE BINARY DESC")
                .endsWith("STRICT");
        assertThat(bench.rows("select `a, (b`, twice from item")).containsExactly("--x 2");
    }

    @Test
    void aPlainColumnOrAUniqueKeyNeedsNoRebuild() {
        bench.tool(Item.class).create();

        assertThat(bench.tool(
                                Item.class,
                                item -> item.addField("code")
                                        .nullable(false)
                                        .defaultValue("-1")
                                        .unique(true))
                        .diff()
                        .sql())
                .satisfiesExactly(
                        sql -> assertThat(sql).startsWith("alter table item add column code"),
                        sql -> assertThat(sql).startsWith("create unique index"));
    }

    @Test
    void aNewForeignKeyOverRowsThatBreakItChangesNothing() {
        bench.run(
                "create table item (id integer primary key autoincrement, parent_id integer)",
                "insert into item values (1, 2)",
                "pragma foreign_keys = on");
        List<String> before = everything();

        assertThatThrownBy(bench.tool(Item.class, item -> item.addManyToOne("parent"))::update)
                .isInstanceOf(DataIntegrityViolationException.class)
                .hasMessageContaining("each row of item must find the row");

        assertThat(everything()).isEqualTo(before);
        assertThat(bench.rows("select * from pragma_foreign_keys, pragma_busy_timeout"))
                .containsExactly("1 10000");
    }

    @Test
    void aScriptStopsBeforeItsFirstChangeWhereForeignKeysAreOn() {
        createItemWithPart();
        List<String> script = withRequiredCode().diff().sql();
        List<String> before = everything();
        bench.run("pragma foreign_keys = on");

        assertThatThrownBy(() -> bench.run(script.toArray(String[]::new)))
                .hasMessageContaining("foreign_keys must be off");

        assertThat(everything()).isEqualTo(before);
        assertThat(bench.rows("select * from part")).containsExactly("1");
    }

    @Test
    void whatAViewOrAnotherTableNeedsIsNotDropped() {
        bench.run(
                "create table item (id integer primary key autoincrement, code integer unique, shown integer check (shown > 0))",
                "create view shown as select shown from item");
        List<String> before = everything();
        assertThatThrownBy(bench.tool(Item.class, item -> item.addField("code").unique(true))
                        .diff()
                        .allowingDataLoss()::apply)
                .hasMessageContaining("view shown");
        assertThat(everything()).isEqualTo(before);

        bench.run("drop view shown", "create table part (code integer references item (code))");
        assertThatThrownBy(withRequiredCode().diff().allowingDataLoss()::apply)
                .hasMessageContaining("a key that part refers to");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "text | '12' | integer | 12",
                "numeric(9,3) | 1.996 | decimal | 2",
                "datetime | '2024-02-29 23:59:59.999999' | date | 2024-02-29",
                "datetime | '2024-02-29 23:59:59.999999' | time | 23:59:59.999999",
                "date | '2024-02-29' | datetime | 2024-02-29 00:00:00"
            })
    void aNewTypeConvertsTheValuesAndRefusesThoseThatItCannot(String from, String value, String to, String expected) {
        bench.run(
                "create table item (id integer primary key autoincrement, v " + from + ")",
                "insert into item (v) values (" + value + "), (null), ('junk')");
        SchemaDiff diff =
                bench.tool(Item.class, item -> item.addColumn("v", to)).diff().allowingDataLoss();
        assertThatThrownBy(diff::apply).hasMessageContaining("item.v holds values that its new type cannot take");
        bench.run("delete from item where v = 'junk'");

        diff.apply();

        assertThat(bench.rows("select v from item order by id")).containsExactly(expected, "null");
    }

    @Test
    void aTableOfAnAttachedDatabaseIsValidatedButNeverChanged() {
        bench.run("attach ':memory:' as other", "create table other.item (id integer primary key)");

        bench.tool(Item.class, item -> item.schema("other")).validate();
        assertThatThrownBy(bench.tool(Item.class, item -> item.schema("other"))::create)
                .hasMessageContainingAll("other.item", "only the main database");
    }
}
