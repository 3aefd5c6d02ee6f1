package dev.precept.session.property;

import dev.precept.session.property.Market.Item;
import dev.precept.session.property.Market.Shelf;
import dev.precept.session.property.Market.Shop;
import dev.precept.session.property.Market.Thing;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What the steps should lead to, in objects that no entity manager ever sees. */
final class PlainWorld implements World {

    private final Map<Integer, Thing> things = new TreeMap<>();

    static PlainWorld after(List<Step> steps) {
        PlainWorld world = new PlainWorld();
        steps.forEach(world::apply);
        return world;
    }

    /** Runs a step, and then does what cascades, orphan removal and on-delete rules should. */
    void apply(Step step) {
        step.action().accept(this);
        List<Shop> shops = all(Shop.class);
        things.values()
                .removeIf(thing -> (thing instanceof Item || thing instanceof Shelf)
                        && shops.stream()
                                .noneMatch(shop -> shop.items.contains(thing) || shop.shelves.contains(thing)));
        shops.stream().filter(shop -> !things.containsValue(shop.favourite)).forEach(shop -> shop.favourite = null);
    }

    <T extends Thing> List<T> all(Class<T> type) {
        return things.values().stream().filter(type::isInstance).map(type::cast).toList();
    }

    @Override
    public <T extends Thing> T get(Class<T> type, int uid) {
        return type.cast(things.get(uid));
    }

    @Override
    public <T extends Thing> T reference(Class<T> type, int uid) {
        return get(type, uid);
    }

    @Override
    public void persist(Thing thing) {
        things.put(thing.uid, thing);
    }

    @Override
    public void expect(Thing thing) {
        persist(thing);
    }

    @Override
    public void remove(Thing thing) {
        things.remove(thing.uid);
    }

    @Override
    public void flush() {}

    @Override
    public void keep(Thing thing) {}
}
