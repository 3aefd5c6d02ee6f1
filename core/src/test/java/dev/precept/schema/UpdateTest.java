package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.Precept;
import dev.precept.sql.Platform;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Transient;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.transaction.support.TransactionTemplate;

class UpdateTest {
    @RegisterExtension
    final SchemaBench bench = new SchemaBench();

    @Entity
    static class Item {
        @Id
        @GeneratedValue
        Long id;

        @Transient
        Item parent;

        @Transient
        Integer code;
    }

    @Entity
    @Table(name = "item")
    static class Numbered {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Transient
        Numbered parent;
    }

    private Long persist(Object entity, Supplier<Long> id) {
        Precept precept =
                bench.builder(entity.getClass()).schemaMode(SchemaMode.UPDATE).build();
        new TransactionTemplate(precept.transactionManager())
                .executeWithoutResult(status -> precept.entityManager().persist(entity));
        return id.get();
    }

    private Long newItem() {
        Item item = new Item();
        return persist(item, () -> item.id);
    }

    @Test
    void addsAndWidensButDropsAndNarrowsNothing() {
        bench.tool(Item.class, item -> {
                    item.addColumn("gone", "string").unique(true);
                    item.addColumn("wider", "integer");
                    item.addColumn("narrower", "string")
                            .length(50)
                            .nullable(false)
                            .defaultValue("'x'");
                })
                .create();
        bench.run(bench.sql("select 1", "sqlite", "pragma foreign_keys = on"));
        bench.run("insert into item (id, gone, wider, narrower) values (1, 'kept', 2, 'rather long')");
        SchemaTool schema = bench.tool(Item.class, item -> {
            item.addColumn("wider", "bigint");
            item.addColumn("narrower", "string").length(5);
            item.addColumn("added", "integer").nullable(false).defaultValue("3").unique(true);
            item.addManyToOne("parent");
        });

        schema.update();

        assertThat(bench.hasDropped()).isFalse();
        bench.run("insert into item (id, wider, added) values (2, 9999999999, 4), (3, null, 5)");
        assertThat(bench.rows("select gone, wider, narrower, added from item order by id"))
                .containsExactly("kept 2 rather long 3", "null 9999999999 x 4", "null null x 5");
        assertThatThrownBy(() -> bench.run("update item set added = 1")).isInstanceOf(DuplicateKeyException.class);
        assertThatThrownBy(() -> bench.run("update item set parent_id = 9"))
                .isInstanceOf(DataIntegrityViolationException.class);
    }

    @Test
    void createLeavesATableThatExistsAsItIs() {
        bench.run("create table item (id integer, other integer)");
        Set<String> before = bench.description();

        bench.tool(Numbered.class, item -> item.addColumn("added", "string")).create();

        assertThat(bench.description()).isEqualTo(before);
    }

    @Test
    void eachModeDoesWhatItSays() {
        bench.run("create table foreigner (id integer)");
        bench.builder(Numbered.class).schemaMode(SchemaMode.NONE).build().close();
        assertThatThrownBy(bench.builder(Numbered.class).schemaMode(SchemaMode.VALIDATE)::build)
                .isInstanceOf(SchemaMismatchException.class);
        assertThat(bench.tables()).containsExactly("foreigner");

        try (Precept precept =
                bench.builder(Numbered.class).schemaMode(SchemaMode.CREATE_DROP).build()) {
            assertThat(bench.tables()).containsExactly("foreigner", "item");
            assertThat(precept.schema().createSql()).singleElement().asString().startsWith("create table item");
        }
        assertThat(bench.tables()).containsExactly("foreigner");

        bench.builder(Numbered.class).schemaMode(SchemaMode.CREATE).build().close();
        assertThat(bench.tables()).containsExactly("foreigner", "item");
    }

    @Test
    void aColumnThatRowsCannotFillStopsTheUpdateBeforeItsFirstStatement() {
        newItem();
        Set<String> before = bench.description();
        SchemaTool schema = bench.tool(Item.class, item -> {
            item.addColumn("fine", "string");
            item.addField("code").nullable(false);
        });

        assertThatThrownBy(schema::update)
                .isInstanceOf(SchemaMismatchException.class)
                .hasMessageContainingAll("item.code", "Give it a default");
        assertThat(bench.description()).isEqualTo(before);
    }

    @Test
    void aColumnBecomesNotNullOnlyOnceItsRowsAreFilled() {
        bench.tool(Item.class, item -> item.addColumn("code", "integer")).create();
        bench.run("insert into item (id) values (1)");
        SchemaTool schema = bench.tool(Item.class, item -> item.addField("code").nullable(false));

        schema.update();
        assertThatThrownBy(schema.diff()::apply).hasMessageContainingAll("item.code", "Fill them first");
        bench.run("update item set code = 1");
        schema.update();

        assertThat(schema.diff().sql()).isEmpty();
    }

    @Test
    void aNewSequenceStartsAfterTheIdsInUse() {
        bench.run("create table item (id bigint primary key)", "insert into item values (500)");

        assertThat(newItem()).isEqualTo(501);
    }

    @Test
    void aNewIdentityStartsAfterTheIdsInUse() {
        bench.run("create table item (id bigint primary key)", "insert into item values (500)");
        Numbered item = new Numbered();

        assertThat(persist(item, () -> item.id)).isEqualTo(501);
    }

    @Test
    void aLargerStepHandsOutNoIdTwice() {
        assumeTrue(bench.platform.supports(Platform.Capability.SEQUENCES));
        bench.run(
                "create table item (id bigint primary key)",
                "create sequence item_seq start with 100"
                        + (bench.platform.name().equals("postgresql") ? "" : " nocache"),
                "insert into item values ("
                        + (bench.platform.name().equals("postgresql")
                                ? "nextval('item_seq')"
                                : "next value for item_seq")
                        + ")");

        assertThat(newItem()).isGreaterThan(100);
    }

    @Test
    void severalInstancesUpdateAtOnceAndEachStatementRunsOnce() throws Exception {
        bench.tool(Item.class).create();
        bench.statements.clear();

        updateAtOnce(() -> bench.builder(Item.class, ValidateTest.Bug.class)
                .metadataListener(entity -> entity.addColumn("added", "integer").unique(true))
                .build()
                .schema());

        assertThat(bench.statements)
                .filteredOn(sql -> sql.matches("(create|alter) .*"))
                .hasSizeGreaterThan(2)
                .doesNotHaveDuplicates();
    }

    static void updateAtOnce(Supplier<SchemaTool> tools) throws Exception {
        int instances = 4;
        CyclicBarrier start = new CyclicBarrier(instances);
        Callable<SchemaTool> instance = () -> {
            SchemaTool schema = tools.get();
            start.await();
            schema.update();
            schema.validate();
            return schema;
        };
        ExecutorService pool = Executors.newFixedThreadPool(instances);
        try {
            for (Future<SchemaTool> result : pool.invokeAll(Collections.nCopies(instances, instance))) {
                assertThat(result.get().diff().sql()).isEmpty();
            }
        } finally {
            pool.shutdown();
        }
    }

    @Test
    void dropTakesNoOtherTableOrConstraintWithIt() {
        SchemaTool schema = bench.tool(Numbered.class, item -> item.addManyToOne("parent"));
        schema.create();
        bench.run("create table foreigner (id bigint, foreign key (id) references item (id))");
        Set<String> before = bench.description();

        assertThatThrownBy(schema::drop)
                .isInstanceOf(DataAccessException.class)
                .hasMessageContaining("item cannot be dropped while (foreigner) refers to it");
        assertThat(bench.description()).isEqualTo(before);
    }

    @Test
    void aViewThatHoldsAColumnsTypeDoesNotStopTheRestOfAnUpdate() {
        bench.tool(Item.class, item -> {
                    item.addColumn("shown", "string").length(5);
                    item.addColumn("other", "string").length(5);
                })
                .create();
        bench.run("create view listing as select shown from item");
        SchemaTool schema = bench.tool(Item.class, item -> {
            item.addColumn("shown", "string").length(9);
            item.addColumn("other", "string").length(9);
            item.addColumn("added", "integer");
        });

        schema.update();

        bench.run("insert into item (id, shown, other, added) values (1, 'short', 'more text', 2)");
        assertThat(bench.rows("select shown from listing")).containsExactly("short");
        assertThat(schema.diff().sql())
                .hasSize(bench.platform.name().equals("postgresql") ? 1 : 0)
                .allMatch(sql -> sql.contains("shown"));
    }
}
