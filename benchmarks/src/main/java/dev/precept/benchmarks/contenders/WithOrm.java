package dev.precept.benchmarks.contenders;

import static dev.precept.benchmarks.contenders.Contender.sum;

import dev.precept.benchmarks.model.Item;
import dev.precept.benchmarks.model.Line;
import dev.precept.benchmarks.model.Parent;
import java.util.List;

/** The work as one writes it for any unit of work. */
abstract class WithOrm implements Contender {

    abstract ItemFinders finders();

    abstract Item item(long id);

    abstract <T> List<T> query(String text, Class<T> type, Object... parameters);

    abstract void store(List<Item> items);

    abstract void remove(Item item);

    @Override
    public long find(long id) {
        return item(id).digest();
    }

    @Override
    public long findBySku(String sku) {
        return sum(finders().findBySku(sku), Item::digest);
    }

    @Override
    public long list() {
        return sum(items(), Item::digest);
    }

    @Override
    public long project() {
        return sum(finders().findLinesBy(), Line::digest);
    }

    @Override
    public long fetchGraph() {
        return sum(query("select p from Parent p left join fetch p.children", Parent.class), Parent::digest);
    }

    @Override
    public long walkGraph() {
        return sum(query("select p from Parent p", Parent.class), Parent::digest);
    }

    @Override
    public long parentNamed(String name) {
        return sum(query("select p from Parent p where p.name = ?1", Parent.class, name), Parent::id);
    }

    @Override
    public long insert(List<Item> items) {
        store(items);
        return sum(items, item -> item.id() * item.quantity());
    }

    @Override
    public long restockHalf() {
        List<Item> items = items();
        items.stream().filter(item -> item.id() % 2 == 0).forEach(Item::restock);
        return sum(items, Item::digest);
    }

    @Override
    public long restock(long id) {
        Item item = item(id);
        item.restock();
        return item.digest();
    }

    @Override
    public long deleteAll() {
        List<Item> items = items();
        items.forEach(this::remove);
        return sum(items, Item::digest);
    }

    private List<Item> items() {
        return query("select i from Item i", Item.class);
    }
}
