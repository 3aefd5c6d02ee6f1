package dev.precept.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.benchmarks.model.Item;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.springframework.transaction.support.TransactionTemplate;

/** The heap that loaded entities keep alive, and how that and the time grow with their number. */
final class Memory {

    private static final int TIMED_RUNS = 15;

    private Memory() {}

    static String table(String server) {
        StringBuilder text = new StringBuilder(Benchmarks.head(
                "Items", "Plain, bytes each", "Managed, ratio", "Read-only, ratio", "List and commit, µs each"));
        try (Database database = new Database(server);
                Precept precept =
                        Precept.builder(database.pool).classes(Item.class).build()) {
            EntityManager entities = precept.entityManager();
            TransactionTemplate transactions = new TransactionTemplate(precept.transactionManager());
            Function<Boolean, List<Item>> list = readOnly -> entities.createQuery("from Item", Item.class)
                    .setReadOnly(readOnly)
                    .getResultList();
            for (int count : List.of(50_000, 500_000)) {
                database.fillItems(count);
                double nanos = Benchmarks.median(IntStream.range(0, TIMED_RUNS).mapToDouble(run -> {
                    long start = System.nanoTime();
                    transactions.execute(status -> list.apply(false));
                    return (double) (System.nanoTime() - start);
                }));
                // Outside a transaction, nothing but the objects outlives the query.
                double plain = retainedBy(() -> list.apply(false));
                double managed = requireNonNull(transactions.execute(status -> retainedBy(() -> list.apply(false))));
                double readOnly = requireNonNull(transactions.execute(status -> retainedBy(() -> list.apply(true))));
                text.append(Benchmarks.row(
                        String.format(Locale.ROOT, "%,d", count),
                        plain / count,
                        managed / plain,
                        readOnly / plain,
                        nanos / count / 1000));
            }
        }
        return text.toString();
    }

    private static double retainedBy(Supplier<Object> work) {
        long before = usedHeap();
        Object result = work.get();
        try {
            return (double) (usedHeap() - before);
        } finally {
            Reference.reachabilityFence(result);
        }
    }

    private static long usedHeap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
