package dev.precept.benchmarks.contenders;

import static dev.precept.benchmarks.contenders.Contender.sum;
import static java.util.Objects.requireNonNull;

import dev.precept.benchmarks.model.Item;
import dev.precept.benchmarks.model.Line;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.Version;
import org.springframework.data.jdbc.repository.config.AbstractJdbcConfiguration;
import org.springframework.data.jdbc.repository.config.EnableJdbcRepositories;
import org.springframework.data.jdbc.repository.query.Query;
import org.springframework.data.relational.core.mapping.MappedCollection;
import org.springframework.data.relational.core.mapping.Table;
import org.springframework.data.repository.ListCrudRepository;
import org.springframework.jdbc.core.namedparam.NamedParameterJdbcOperations;
import org.springframework.jdbc.core.namedparam.NamedParameterJdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/** Spring Data JDBC, whose aggregates need classes of their own. It has no lazy loading, so it walks what it has fetched. */
final class WithSpringDataJdbc implements Contender {

    /** The version is a wrapper, since a primitive 0 would mean that the row is new. */
    @Table("item")
    record ItemRow(
            @Id @Nullable Long id,
            @Version @Nullable Integer version,
            String name,
            String sku,
            BigDecimal price,
            int quantity,
            Instant created,
            boolean active) {

        long digest() {
            return new Item(id, 0, name, sku, price, quantity, created, active).digest();
        }

        ItemRow restocked() {
            return new ItemRow(id, version, name, sku, price, quantity + 1, created, active);
        }
    }

    @Table("parent")
    record ParentRow(
            @Id long id,
            String name,
            @MappedCollection(idColumn = "parent_id") Set<ChildRow> children) {}

    @Table("child")
    record ChildRow(@Id long id, String name, int amount) {}

    record ParentOnly(long id, String name) {}

    interface Items extends ListCrudRepository<ItemRow, Long> {
        List<ItemRow> findBySku(String sku);

        @Query("select id, name, price from item")
        List<Line> lines();
    }

    interface Parents extends ListCrudRepository<ParentRow, Long> {
        @Query("select id, name from parent where name = :name")
        List<ParentOnly> named(String name);
    }

    @Configuration
    @EnableJdbcRepositories(considerNestedRepositories = true)
    static class Wiring extends AbstractJdbcConfiguration {}

    private final PlatformTransactionManager transactions;
    private final Items items;
    private final Parents parents;

    WithSpringDataJdbc(DataSource pool) {
        PlatformTransactionManager manager = new JdbcTransactionManager(pool);
        AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
        context.registerBean(NamedParameterJdbcOperations.class, () -> new NamedParameterJdbcTemplate(pool));
        context.registerBean("transactionManager", PlatformTransactionManager.class, () -> manager);
        context.register(Wiring.class);
        context.refresh();
        transactions = manager;
        items = context.getBean(Items.class);
        parents = context.getBean(Parents.class);
    }

    @Override
    public PlatformTransactionManager transactions() {
        return transactions;
    }

    @Override
    public long find(long id) {
        return items.findById(id).orElseThrow().digest();
    }

    @Override
    public long findBySku(String sku) {
        return sum(items.findBySku(sku), ItemRow::digest);
    }

    @Override
    public long list() {
        return sum(items.findAll(), ItemRow::digest);
    }

    @Override
    public long project() {
        return sum(items.lines(), Line::digest);
    }

    @Override
    public long fetchGraph() {
        return sum(
                parents.findAll(),
                parent -> parent.name().length()
                        + parent.id()
                                * sum(
                                        parent.children(),
                                        child -> child.id() + child.name().length() + child.amount()));
    }

    @Override
    public long walkGraph() {
        return fetchGraph();
    }

    @Override
    public long parentNamed(String name) {
        return sum(parents.named(name), ParentOnly::id);
    }

    @Override
    public long insert(List<Item> added) {
        List<ItemRow> rows = added.stream()
                .map(item -> new ItemRow(
                        null,
                        null,
                        item.name(),
                        item.sku(),
                        item.price(),
                        item.quantity(),
                        item.created(),
                        item.active()))
                .toList();
        return sum(items.saveAll(rows), row -> requireNonNull(row.id()) * row.quantity());
    }

    @Override
    public long restockHalf() {
        List<ItemRow> rows = items.findAll();
        items.saveAll(rows.stream()
                .filter(row -> requireNonNull(row.id()) % 2 == 0)
                .map(ItemRow::restocked)
                .toList());
        return sum(rows, ItemRow::digest);
    }

    @Override
    public long restock(long id) {
        return items.save(items.findById(id).orElseThrow().restocked()).digest();
    }

    @Override
    public long deleteAll() {
        List<ItemRow> rows = items.findAll();
        items.deleteAll(rows);
        return sum(rows, ItemRow::digest);
    }
}
