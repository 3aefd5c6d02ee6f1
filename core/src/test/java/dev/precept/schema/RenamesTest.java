package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.Precept;
import jakarta.persistence.CheckConstraint;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.Table;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.transaction.support.TransactionTemplate;

class RenamesTest {
    @RegisterExtension
    final SchemaBench bench = new SchemaBench();

    @Entity
    @Table(indexes = @Index(name = "by_code", columnList = "code"), check = @CheckConstraint(constraint = "code > 0"))
    static class Item {
        @Id
        @GeneratedValue
        Long id;

        @Column(unique = true)
        Integer code;

        @ManyToMany
        Set<Item> parts = new HashSet<>();
    }

    @Entity
    static class ShopItem {
        @Id
        Long id;
    }

    @Entity
    static class Plain {
        @Id
        Long id;
    }

    private Item store(Precept precept, int code) {
        Item item = new Item();
        item.code = code;
        item.parts.add(item);
        new TransactionTemplate(precept.transactionManager())
                .executeWithoutResult(status -> precept.entityManager().persist(item));
        return item;
    }

    private Precept start(String prefix, Renames renames) {
        return bench.builder(Item.class, ShopItem.class)
                .naming(SchemaBench.prefix(prefix))
                .renames(renames)
                .schemaMode(SchemaMode.UPDATE)
                .build();
    }

    private SchemaTool plain(String table, String column, Renames renames) {
        return bench.tool(Plain.class, entity -> entity.tableName(table).addColumn(column, "integer"))
                .withRenames(renames);
    }

    @Test
    void aChangeOfPrefixRenamesEverythingAndIdsGoOn() {
        Item first = store(start("", Renames.none()), 1);
        bench.run("insert into shop_item values (7)");
        Renames renames = Renames.none().prefix("", "shop_");

        start("shop_", renames);
        Precept again = start("shop_", renames);

        assertThat(bench.hasDropped()).isFalse();
        assertThat(again.schema().diff().sql()).isEmpty();
        assertThat(bench.tables())
                .contains("shop_item", "shop_item_parts", "shop_shop_item")
                .allMatch(table -> table.startsWith("shop_"));
        assertThat(bench.rows("select id from shop_shop_item")).containsExactly("7");
        assertThat(bench.rows("select count(*) from shop_item_parts")).containsExactly("1");
        assertThat(store(again, 2).id).isGreaterThan(first.id);
    }

    @Test
    void theOldPrefixIsFreeForAnotherManagerAfterwards() {
        store(start("a_", Renames.none()), 1);
        start("b_", Renames.none().prefix("a_", "b_"));

        assertThat(start("a_", Renames.none()).schema().diff().sql()).isEmpty();
        assertThat(bench.rows("select count(*) from a_item union all select count(*) from b_item"))
                .containsExactlyInAnyOrder("0", "1");
    }

    @Test
    void nothingIsGuessed() {
        plain("one", "a", Renames.none()).create();

        assertThat(plain("two", "a", Renames.none()).diff().sql())
                .singleElement()
                .asString()
                .startsWith("create table two");
        assertThat(plain("one", "b", Renames.none()).diff().losesData()).isTrue();
    }

    @Test
    void aHistoryOfRenamesBringsAnOldDatabaseUpToDate() {
        plain("one", "a", Renames.none()).create();
        bench.run("insert into one (id, a) values (1, 5)");
        SchemaTool schema = plain(
                "three",
                "c",
                Renames.none()
                        .table("one", "two")
                        .column("three", "a", "b")
                        .table("two", "three")
                        .column("three", "b", "c"));

        schema.diff().apply();

        assertThat(bench.rows("select c from three")).containsExactly("5");
        assertThat(schema.diff().sql()).isEmpty();
    }

    @Test
    void aRenameOntoSomethingThatExistsIsRefused() {
        plain("one", "a", Renames.none()).create();
        plain("two", "a", Renames.none()).create();

        assertThatThrownBy(plain("two", "a", Renames.none().table("one", "two"))::update)
                .hasMessageContaining("one is to be renamed to two, but both exist");
    }

    @Test
    void aRenameThatCannotBeMeantIsExplained() {
        assertThatThrownBy(plain("two", "b", Renames.none().table("one", "tow"))::diff)
                .hasMessageContainingAll("\"tow\"", "nothing of the new name");
        assertThatThrownBy(plain("two", "b", Renames.none().column("one", "a", "b"))::diff)
                .hasMessageContainingAll("of one", "nothing of the new name");
        assertThatThrownBy(plain(
                        "two", "b", Renames.none().column("two", "id", "b").column("two", "b", "id"))::diff)
                .hasMessageContaining("and back");
        assertThatThrownBy(() -> Renames.none().sequence("a", "a")).hasMessageContaining("two different names");
    }

    @Test
    void aMistypedOldNameDoesNotCostTheColumn() {
        plain("one", "a", Renames.none()).create();
        SchemaTool schema =
                plain("one", "c", Renames.none().column("one", "aa", "b").column("one", "b", "c"));

        assertThatThrownBy(schema::diff).hasMessageContainingAll("one.c", "(aa, b)", "(a) would be dropped");
    }

    @Test
    void aDatabaseThatIsOlderThanARenamedColumnGetsItNew() {
        bench.tool(Plain.class, entity -> entity.tableName("one")).create();
        plain("two", "gone", Renames.none()).create();
        SchemaTool one = plain("one", "b", Renames.none().column("one", "a", "b"));
        SchemaTool two = plain("two", "b", Renames.none().column("two", "a", "b"));

        one.diff().apply();
        two.update();
        two.diff().allowingDataLoss().apply();

        assertThat(one.diff().sql()).isEmpty();
        assertThat(two.diff().sql()).isEmpty();
    }
}
