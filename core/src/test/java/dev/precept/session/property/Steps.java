package dev.precept.session.property;

import dev.precept.session.property.Bulletin.Meter;
import dev.precept.session.property.Bulletin.Notice;
import dev.precept.session.property.Market.Address;
import dev.precept.session.property.Market.Book;
import dev.precept.session.property.Market.Brand;
import dev.precept.session.property.Market.Card;
import dev.precept.session.property.Market.Cash;
import dev.precept.session.property.Market.Depot;
import dev.precept.session.property.Market.Geo;
import dev.precept.session.property.Market.Hours;
import dev.precept.session.property.Market.Item;
import dev.precept.session.property.Market.Payment;
import dev.precept.session.property.Market.Shelf;
import dev.precept.session.property.Market.ShelfId;
import dev.precept.session.property.Market.Shop;
import dev.precept.session.property.Market.Sign;
import dev.precept.session.property.Market.Stock;
import dev.precept.session.property.Market.Tag;
import dev.precept.session.property.Market.Thing;
import dev.precept.session.property.Market.Toy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The steps that are possible in one state of the plain world, for one random choice of things and values. */
final class Steps {

    private final PlainWorld plain;
    private final Random random;
    private final int uid;
    private final int number;
    private final boolean coin;
    private final List<Step> possible = new ArrayList<>();

    private Steps(PlainWorld plain, Random random, int uid) {
        this.plain = plain;
        this.random = random;
        this.uid = uid;
        this.number = random.nextInt(4);
        this.coin = random.nextBoolean();
    }

    /** A thing that the step creates gets this uid. */
    static Step random(PlainWorld plain, Random random, int uid) {
        Steps steps = new Steps(plain, random, uid);
        steps.offer("new shop", world -> world.persist(steps.fresh(new Shop())));
        steps.any(Shop.class).ifPresent(shop -> {
            int other = steps.any(Shop.class).orElseThrow();
            steps.values(shop, other);
            steps.elements(shop);
            steps.shops(shop, other);
            steps.items(shop);
            steps.shelves(shop, other);
            steps.tagsAndPayments(shop);
            steps.bulletin();
        });
        return steps.possible.get(random.nextInt(steps.possible.size()));
    }

    private Optional<Integer> any(Class<? extends Thing> type) {
        List<? extends Thing> all = plain.all(type);
        return all.isEmpty() ? Optional.empty() : Optional.of(all.get(random.nextInt(all.size())).uid);
    }

    private <T extends Thing> T fresh(T thing) {
        thing.uid = uid;
        thing.amount = number;
        return thing;
    }

    private void offer(String what, Consumer<World> action) {
        possible.add(new Step(uid + ": " + what + " (" + number + ", " + coin + ")", action));
    }

    private void inShop(int shop, String what, BiConsumer<World, Shop> action) {
        offer(what + " in #" + shop, world -> action.accept(world, world.get(Shop.class, shop)));
    }

    private static <T extends Thing> List<Integer> uids(Stream<T> things) {
        return things.map(thing -> thing.uid).toList();
    }

    private List<Integer> shopsWhere(Predicate<Shop> test) {
        return uids(plain.all(Shop.class).stream().filter(test));
    }

    private void values(int shop, int other) {
        String name = "name " + number;
        List<Integer> holders = shopsWhere(each -> name.equals(each.name));
        inShop(shop, "take the name from " + holders, (world, it) -> {
            holders.forEach(holder -> world.get(Shop.class, holder).name = null);
            it.name = name;
        });
        inShop(shop, "swap names with #" + other, (world, it) -> {
            String own = it.name;
            it.name = world.get(Shop.class, other).name;
            world.get(Shop.class, other).name = own;
        });
        inShop(shop, "motto", (world, it) -> it.motto = coin ? null : "motto " + number);
        offer("story in #" + shop, world -> world.reference(Shop.class, shop).tell(coin ? null : "story " + number));
        inShop(
                shop,
                "address",
                (world, it) -> it.address =
                        number == 0 ? null : new Address("street " + number, coin ? null : new Geo(number, null)));
        inShop(shop, "inside values", (world, it) -> {
            it.options.put("key " + coin, number);
            it.diary.append(number);
        });
        any(Thing.class).ifPresent(thing -> {
            Class<? extends Thing> type = plain.get(Thing.class, thing).getClass();
            offer("amount in #" + thing, world -> {
                Thing changed = world.get(type, thing);
                changed.amount++;
                changed.changedIn(world);
            });
        });
    }

    private void elements(int shop) {
        inShop(shop, "labels", (world, it) -> {
            if (!it.labels.remove("label " + number)) {
                it.labels.add("label " + number);
            }
        });
        inShop(shop, "ratings", (world, it) -> {
            if (coin || !it.ratings.remove((Integer) (number % 2))) {
                it.ratings.add(number % 2);
            }
        });
        inShop(
                shop,
                "prices",
                (world, it) -> it.prices.compute(
                        "price " + number % 2, (key, old) -> coin && old != null ? null : (Integer) uid));
        inShop(shop, "add hours", (world, it) -> it.hours.add(Math.min(number, it.hours.size()), new Hours(uid)));
        inShop(shop, "change hours", (world, it) -> {
            if (number < it.hours.size() && coin) {
                it.hours.remove(number);
            } else {
                it.hours.forEach(hours -> hours.opens++);
            }
        });
        inShop(shop, "replace collections", (world, it) -> {
            it.labels = new HashSet<>(Set.of("label " + number));
            it.hours = coin ? new ArrayList<>(it.hours) : new ArrayList<>();
        });
    }

    private void shops(int shop, int other) {
        inShop(
                shop,
                "partner #" + other,
                (world, it) -> it.partner = number == 0 ? null : world.reference(Shop.class, other));
        inShop(shop, "sign", (world, it) -> {
            it.sign = number == 0 ? null : fresh(new Sign());
            if (it.sign != null) {
                it.sign.shop = it;
            }
        });
        if (number == 0) {
            Shop doomed = plain.get(Shop.class, shop);
            List<Integer> partners = shopsWhere(each -> each.partner == doomed && each != doomed);
            List<Integer> payments = uids(plain.all(Payment.class).stream().filter(payment -> payment.shop == doomed));
            List<Integer> neighbours = uids(plain.all(Shelf.class).stream()
                    .filter(each -> doomed.shelves.contains(each.neighbour) && !doomed.shelves.contains(each)));
            inShop(shop, "remove the shop", (world, it) -> {
                partners.forEach(partner -> world.get(Shop.class, partner).partner = null);
                neighbours.forEach(shelf -> world.get(Shelf.class, shelf).neighbour = null);
                List<Thing> all = new ArrayList<>(List.of(it));
                payments.forEach(payment -> all.add(coin ? 0 : 1, world.get(Payment.class, payment)));
                all.forEach(world::remove);
            });
        }
    }

    private void items(int shop) {
        for (Supplier<Item> kind : List.<Supplier<Item>>of(Book::new, Toy::new)) {
            inShop(shop, "new item", (world, it) -> {
                Item item = fresh(kind.get());
                item.shop = it;
                it.items.add(item);
                if (coin) {
                    world.persist(item);
                } else {
                    world.expect(item);
                }
            });
        }
        any(Item.class).ifPresent(item -> {
            int owner = plain.get(Item.class, item).shop.uid;
            offer("write in #" + item, world -> world.get(Item.class, item).write("text " + uid));
            inShop(shop, "favourite #" + item, (world, it) -> {
                it.favourite = world.reference(Item.class, item);
                world.keep(it.favourite);
            });
            inShop(owner, "drop #" + item, (world, it) -> {
                Item dropped = world.get(Item.class, item);
                // Only a child that a flush has seen in the collection becomes an orphan by leaving it.
                if (!coin) {
                    world.flush();
                }
                it.items.remove(dropped);
                if (coin) {
                    world.remove(dropped);
                }
            });
            boolean flushes = coin
                    && shopsWhere(each -> each.favourite == plain.get(Item.class, item))
                            .isEmpty();
            inShop(shop, "move #" + item + (flushes ? " across a flush" : ""), (world, it) -> {
                Item moved = world.get(Item.class, item);
                world.get(Shop.class, owner).items.remove(moved);
                if (flushes) {
                    world.flush();
                }
                moved.shop = it;
                it.items.add(moved);
                world.expect(moved);
            });
            offer("stock of #" + item, world -> {
                Stock stock = fresh(new Stock());
                stock.item = world.get(Item.class, item);
                stock.depot = Depot.values()[number % 2];
                stock.item.stock.compute(stock.depot, (depot, old) -> old != null && coin ? null : stock);
            });
        });
    }

    private void shelves(int shop, int other) {
        inShop(shop, "new shelf", (world, it) -> {
            Shelf shelf = fresh(new Shelf());
            shelf.id = new ShelfId("aisle " + number, uid);
            it.shelves.add(Math.min(number, it.shelves.size()), shelf);
            if (coin) {
                world.persist(shelf);
            } else {
                world.expect(shelf);
            }
        });
        List<Shelf> own = plain.get(Shop.class, shop).shelves;
        if (!own.isEmpty()) {
            int index = number % own.size();
            int shelf = own.get(index).uid;
            int neighbour = any(Shelf.class).orElseThrow();
            List<Integer> neighbours =
                    uids(plain.all(Shelf.class).stream().filter(each -> each.neighbour == own.get(index)));
            inShop(shop, "reverse shelves", (world, it) -> Collections.reverse(it.shelves));
            inShop(shop, "move #" + shelf + " to #" + other, (world, it) -> {
                Shelf moved = it.shelves.remove(index);
                world.get(Shop.class, other).shelves.add(0, moved);
            });
            offer(
                    "neighbour of #" + shelf + " is #" + neighbour,
                    world -> world.get(Shelf.class, shelf).neighbour = world.reference(Shelf.class, neighbour));
            inShop(shop, "drop #" + shelf, (world, it) -> {
                neighbours.forEach(each -> world.get(Shelf.class, each).neighbour = null);
                world.remove(it.shelves.remove(index));
            });
        }
    }

    private void tagsAndPayments(int shop) {
        inShop(shop, "new tag", (world, it) -> {
            Tag tag = fresh(coin ? new Tag() : new Brand());
            tag.id = new UUID(number, uid);
            it.tags.add(tag);
            world.persist(tag);
        });
        any(Tag.class).ifPresent(tag -> {
            List<Integer> tagged = shopsWhere(each -> each.tags.contains(plain.get(Tag.class, tag)));
            inShop(shop, "toggle #" + tag, (world, it) -> {
                if (!it.tags.remove(world.reference(Tag.class, tag))) {
                    it.tags.add(world.reference(Tag.class, tag));
                }
            });
            offer("remove #" + tag, world -> {
                Tag doomed = world.reference(Tag.class, tag);
                world.remove(doomed);
                tagged.forEach(each -> world.get(Shop.class, each).tags.remove(doomed));
            });
        });
        inShop(shop, "new payment", (world, it) -> {
            it.lastPayment = fresh(coin ? new Cash() : new Card());
            it.lastPayment.shop = it;
            world.persist(it.lastPayment);
        });
    }

    private void bulletin() {
        offer("new notice", world -> world.persist(fresh(new Notice())));
        any(Notice.class).ifPresent(notice -> {
            offer("rewrite #" + notice, world -> {
                Notice changed = world.get(Notice.class, notice);
                changed.body = coin ? null : "body " + uid;
                changed.marks[number % 2]++;
                changed.changedIn(world);
            });
            offer("remove #" + notice, world -> world.remove(world.get(Notice.class, notice)));
        });
        // Enough rows for a set-based write.
        List<Integer> meters = uids(plain.all(Meter.class).stream());
        if (meters.isEmpty()) {
            offer(
                    "new meters",
                    world -> IntStream.range(0, 34).forEach(i -> {
                        Meter meter = fresh(new Meter());
                        meter.uid = -(uid * 100 + i);
                        world.persist(meter);
                    }));
        } else {
            offer(
                    "read the meters",
                    world -> meters.forEach(
                            meter -> world.get(Meter.class, meter).setReading(uid - meter)));
            offer("remove the meters", world -> meters.forEach(meter -> world.remove(world.get(Meter.class, meter))));
        }
    }
}
