package dev.precept.benchmarks.contenders;

import static java.util.Objects.requireNonNull;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.Query;
import dev.precept.benchmarks.model.Child;
import dev.precept.benchmarks.model.Item;
import dev.precept.benchmarks.model.Parent;
import dev.precept.repository.PreceptRepositoryFactory;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.transaction.PlatformTransactionManager;

/** Precept with its defaults. */
final class WithPrecept extends WithOrm {

    private final Precept precept;
    private final EntityManager entityManager;
    private final ItemFinders finders;

    WithPrecept(DataSource pool) {
        precept = Precept.builder(pool)
                .classes(Item.class, Parent.class, Child.class)
                .build();
        entityManager = precept.entityManager();
        finders = new PreceptRepositoryFactory(entityManager, precept.transactionManager())
                .getRepository(ItemFinders.class);
    }

    @Override
    public PlatformTransactionManager transactions() {
        return precept.transactionManager();
    }

    @Override
    ItemFinders finders() {
        return finders;
    }

    @Override
    Item item(long id) {
        return requireNonNull(entityManager.find(Item.class, id));
    }

    @Override
    <T> List<T> query(String text, Class<T> type, Object... parameters) {
        Query<T> query = entityManager.createQuery(text, type);
        for (int i = 0; i < parameters.length; i++) {
            query.setParameter(i + 1, parameters[i]);
        }
        return query.getResultList();
    }

    @Override
    void store(List<Item> items) {
        items.forEach(entityManager::persist);
        entityManager.flushForIds();
    }

    @Override
    void remove(Item item) {
        entityManager.remove(item);
    }
}
