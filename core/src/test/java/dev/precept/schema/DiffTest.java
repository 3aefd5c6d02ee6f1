package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.mapping.ColumnDefault;
import dev.precept.mapping.DatabaseGenerated;
import dev.precept.mapping.MetadataListener;
import dev.precept.schema.SchemaDiff.Change;
import dev.precept.sql.Platform;
import dev.precept.type.TypeRegistry;
import jakarta.persistence.CheckConstraint;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Transient;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DuplicateKeyException;

class DiffTest {
    @RegisterExtension
    final SchemaBench bench = new SchemaBench();

    @TempDir
    Path folder;

    @Entity
    static class Item {
        @Id
        Long id;

        @Transient
        Item parent;
    }

    @Entity
    @Table(
            comment = "It's \\ here",
            check = @CheckConstraint(constraint = "state IN ('a', 'b''s') AND (1 = 1 OR id > 0)"))
    static class Spelled {
        @Id
        @GeneratedValue(strategy = GenerationType.TABLE)
        Long id;

        @ColumnDefault("'a'")
        String state;

        @ColumnDefault("null")
        String nothing;

        @ColumnDefault("1.5")
        BigDecimal rate;

        @ColumnDefault("now()")
        LocalDateTime made;

        @Column(columnDefinition = "INT default 4 NOT NULL check (own > 0)")
        Integer own;

        @Column(columnDefinition = "char(3) unique")
        String code;

        @Column(columnDefinition = "bigint references target (id) on delete set null")
        Long other;

        @Column(name = "\"Mixed Case\"", comment = "a 'b', (c")
        String mixed;

        @DatabaseGenerated(expression = "lower(state)")
        String lowered;
    }

    private SchemaTool withColumn(String type, int length) {
        return bench.tool(Item.class, item -> item.addColumn("code", type).length(length));
    }

    @Test
    void isEmptyAfterCreateHoweverTheMappingSpellsItsSql() {
        bench.run("create table target (id bigint primary key)");
        SchemaTool schema = bench.tool(Spelled.class);

        schema.diff().apply();

        assertThat(schema.diff().sql()).isEmpty();
        schema.validate();
    }

    @Test
    void isEmptyAfterEveryBuiltInTypeIsAdded() {
        bench.tool(Item.class).create();
        TypeRegistry types = bench.builder(Item.class).build().types();
        SchemaTool schema = bench.tool(
                Item.class,
                item -> types.names().stream()
                        .filter(name -> !name.matches(".*(enum|array|object).*"))
                        .forEach(name -> item.addColumn("a_" + name, name)));

        schema.diff().apply();

        assertThat(schema.diff().sql()).isEmpty();
        schema.validate();
    }

    @Test
    void aStatementThatCanLoseDataNeedsConsent() {
        withColumn("string", 20).create();
        bench.run("insert into item (id, code) values (1, 'kept')");
        SchemaDiff diff = bench.tool(
                        Item.class, item -> item.addColumn("label", "string").length(20))
                .diff();

        assertThat(diff.changes())
                .containsExactly(
                        new Change("alter table item add column label varchar(20)", false),
                        new Change("alter table item drop column code", true));
        assertThatThrownBy(diff::apply).hasMessageContainingAll("drop column code", "allowingDataLoss");
        assertThatThrownBy(() -> diff.writeFlywayMigration(folder, "x")).hasMessageContaining("allowingDataLoss");
        assertThatThrownBy(() -> diff.writeLiquibaseChangelog(folder.resolve("x.sql"), "x"))
                .hasMessageContaining("allowingDataLoss");
        assertThat(bench.rows("select * from item")).containsExactly("1 kept");
        assertThat(folder).isEmptyDirectory();

        diff.allowingDataLoss().apply();
        assertThat(bench.rows("select * from item")).containsExactly("1 null");
    }

    @ParameterizedTest
    @CsvSource({
        "integer, bigint, false",
        "bigint, integer, true",
        "integer, decimal, false",
        "decimal, bigint, true",
        "decimal, big_integer, true",
        "string, text, false",
        "text, string, true",
        "datetime, date, true",
        "bigint, double, true",
        "integer, string, true"
    })
    void onlyAWiderTypeIsKnownToLoseNothing(String from, String to, boolean loses) {
        withColumn(from, 5).create();

        SchemaDiff diff = withColumn(to, 5).diff();

        boolean oneType =
                bench.platform.name().equals("sqlite") && Set.of(from, to).equals(Set.of("integer", "bigint"));
        assertThat(diff.isEmpty()).isEqualTo(oneType);
        assertThat(diff.losesData()).isEqualTo(loses && !oneType);
    }

    @Test
    void evenWithConsentTextIsNeverCut() {
        withColumn("string", 20).create();
        bench.run("insert into item (id, code) values (1, 'rather long')");

        SchemaDiff diff = withColumn("string", 3).diff().allowingDataLoss();
        if (bench.platform.supports(Platform.Capability.STRICT_TYPES)) {
            assertThatThrownBy(diff::apply).isInstanceOf(DataIntegrityViolationException.class);
        } else {
            diff.apply();
        }
        assertThat(bench.rows("select code from item")).containsExactly("rather long");
    }

    @Test
    void aDiffThatIsOutOfDateIsRefusedUnlessItIsDone() {
        SchemaDiff diff = withColumn("string", 20).diff().allowingDataLoss();
        diff.apply();
        diff.apply();
        bench.run("alter table item add column precious integer");

        assertThatThrownBy(diff::apply).isInstanceOf(ConcurrencyFailureException.class);
        assertThat(bench.rows("select precious from item")).isEmpty();
    }

    @Test
    void leavesOtherTablesAndOtherNamesForTheSameConstraintsAlone() {
        bench.run(
                "create table item (id bigint not null, parent_id bigint, code integer, constraint p primary key (id), constraint f foreign key (parent_id) references item (id))",
                "create unique index u on item (code)",
                "create index i on item (parent_id)",
                "create table item_archive (id bigint references item (id))");

        assertThat(bench.tool(Item.class, item -> {
                            item.addManyToOne("parent");
                            item.addColumn("code", "integer").unique(true);
                        })
                        .diff()
                        .sql())
                .isEmpty();
    }

    @Test
    void aChangedColumnKeepsWhatTheMappingCannotSay() {
        assumeFalse(bench.platform.name().equals("h2"), "H2 has no collations for columns, nor such indexes");
        if (bench.platform.name().equals("sqlite")) {
            aChangedColumnKeepsItsCollationOnSqlite();
            return;
        }
        boolean postgres = bench.platform.name().equals("postgresql");
        bench.run(
                "create table item (id bigint primary key, code varchar(9) collate "
                        + (postgres ? "\"C\"" : "utf8mb4_bin") + ")",
                postgres
                        ? "create index special on item (lower(code))"
                        : "create fulltext index special on item (code)");
        String collation =
                "select collation_name from information_schema.columns where table_name = 'item' and column_name = 'code' and table_schema = "
                        + (postgres ? "current_schema" : "database()");

        withColumn("string", 20).diff().apply();

        assertThat(bench.rows(collation)).containsExactly(postgres ? "C" : "utf8mb4_bin");
        assertThat(withColumn("string", 20).diff().sql()).isEmpty();
        bench.run("drop index special" + (postgres ? "" : " on item"));
    }

    private void aChangedColumnKeepsItsCollationOnSqlite() {
        bench.run(
                "create table item (id bigint primary key, code varchar(9) collate nocase)",
                "create index special on item (lower(code))",
                "insert into item values (1, 'A')");

        withColumn("string", 20).diff().apply();

        assertThat(bench.rows("select id from item where code = 'a'")).containsExactly("1");
        assertThat(withColumn("string", 20).diff().sql()).isEmpty();
        bench.run("drop index special");
    }

    @Test
    void aDefaultThatTheMappingLeavesToTheDatabaseStays() {
        bench.run("create table item (id bigint primary key, code integer default 5)");

        assertThat(bench.tool(
                                Item.class,
                                item -> item.addColumn("code", "integer").insertable(false))
                        .diff()
                        .sql())
                .isEmpty();
    }

    @Test
    void aPartialUniqueIndexHoldsOnlyUnderItsCondition() {
        for (String condition : List.of("id > 100", "id < 10")) {
            SchemaTool schema = bench.tool(Item.class, item -> {
                item.addColumn("code", "integer");
                item.addIndex("code").unique(true).where(condition);
            });
            schema.diff().apply();
            assertThat(schema.diff().sql()).isEmpty();
        }

        bench.run("insert into item (id, code) values (1, 7), (101, 7), (102, 7)");
        assertThatThrownBy(() -> bench.run("insert into item (id, code) values (2, 7)"))
                .isInstanceOf(DuplicateKeyException.class);
    }

    @Entity
    @Table(name = "item")
    static class Coded {
        @Id
        Integer code;

        @Transient
        Coded parent;
    }

    @Entity
    @Table(name = "item")
    static class Numbered {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        Integer code;
    }

    @Test
    void aPrimaryKeyMovesToAnotherColumnAndBack() {
        bench.tool(Coded.class).create();
        bench.run("insert into item values (7)");

        for (Class<?> entity : List.of(Numbered.class, Coded.class)) {
            bench.tool(entity).diff().allowingDataLoss().apply();
            assertThat(bench.tool(entity).diff().sql()).isEmpty();
            assertThat(bench.rows("select code from item")).containsExactly("7");
        }
    }

    @Test
    void anIdWidensTogetherWithTheKeysThatReferToIt() {
        bench.run(
                "create table item (id integer primary key, parent_id integer, foreign key (parent_id) references item (id))",
                "insert into item values (1, 1)");
        SchemaTool schema = bench.tool(Item.class, item -> item.addManyToOne("parent"));

        schema.update();
        schema.diff().apply();

        assertThat(schema.diff().sql()).isEmpty();
        bench.run("insert into item values (9999999999, 1)", "update item set parent_id = 9999999999");
    }

    @Test
    void aTableInAnotherSchemaIsCreatedComparedAndDropped() {
        assumeTrue(bench.platform.supports(Platform.Capability.SCHEMAS));
        String other = "precept_" + UUID.randomUUID().toString().replace("-", "");
        MetadataListener there = item -> item.schema(other).addManyToOne("parent");
        SchemaTool schema = bench.tool(Item.class, there);
        try {
            schema.update();
            SchemaTool renamed = bench.tool(
                            Item.class,
                            item -> item.schema(other).tableName("thing").addManyToOne("parent"))
                    .withRenames(Renames.none().table("item", "thing"));
            assertThat(schema.diff().sql()).isEmpty();
            renamed.update();
            assertThat(renamed.diff().sql()).isEmpty();
            assertThat(bench.rows("select * from " + other + ".thing")).isEmpty();
            renamed.drop();
            assertThat(renamed.dropSql()).isEmpty();
        } finally {
            bench.run("drop schema if exists " + other);
        }
    }

    @Test
    void aFlywayMigrationTakesTheNextVersionAndDoesWhatTheDiffWould() throws IOException {
        Files.createFile(folder.resolve("V9_1__nine.sql"));
        Files.createFile(Files.createDirectory(folder.resolve("old")).resolve("V10__ten.sql"));
        SchemaTool schema = bench.tool(
                Item.class,
                item -> item.addColumn("code", "string")
                        .defaultValue("'${a}; b'")
                        .unique(true));

        Path file = schema.diff().writeFlywayMigration(folder, "add ../items!").orElseThrow();

        assertThat(file).isEqualTo(folder.resolve("V11__add_items.sql"));
        assertThat(folder.resolve("V11__add_items.sql.conf")).hasContent("placeholderReplacement=false");
        assertThat(bench.tables()).isEmpty();
        runScript(file);
        assertThat(schema.diff().writeFlywayMigration(folder, "nothing")).isEmpty();
    }

    @Test
    void aLiquibaseChangelogGrowsByOneChangesetForEachDiff() throws IOException {
        Path changelog = folder.resolve("db/changelog.sql");
        withColumn("string", 20).diff().writeLiquibaseChangelog(changelog, "me");
        runScript(changelog);

        bench.tool(Item.class).diff().allowingDataLoss().writeLiquibaseChangelog(changelog, "you");

        assertThat(Files.readString(changelog))
                .startsWith("--liquibase formatted sql\n\n--changeset me:precept-1\ncreate table item")
                .endsWith(
                        ";\n\n--changeset you:precept-2\n-- This can lose data.\nalter table item drop column code;\n");
    }

    @Test
    void aFileThatIsNoChangelogIsNotTouched() throws IOException {
        Path file = Files.writeString(folder.resolve("changelog.yaml"), "databaseChangeLog:");

        assertThatThrownBy(() -> bench.tool(Item.class).diff().writeLiquibaseChangelog(file, "me"))
                .hasMessageContaining("formatted SQL");
        assertThat(file).hasContent("databaseChangeLog:");
    }

    private void runScript(Path file) {
        new org.springframework.jdbc.datasource.init.ResourceDatabasePopulator(
                        new org.springframework.core.io.FileSystemResource(file))
                .execute(bench.database.dataSource());
    }
}
