package dev.precept.benchmarks.contenders;

import static java.util.Objects.requireNonNull;

import dev.precept.benchmarks.model.Item;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactory;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.PlatformTransactionManager;

/** Hibernate under Spring's JPA support. */
final class WithHibernate extends WithOrm {

    static final Map<String, String> TUNED = Map.of(
            "hibernate.jdbc.batch_size",
            "1000",
            "hibernate.order_inserts",
            "true",
            "hibernate.order_updates",
            "true",
            "hibernate.default_batch_fetch_size",
            "1000");

    private final PlatformTransactionManager transactions;
    private final EntityManager entityManager;
    private final ItemFinders finders;

    WithHibernate(DataSource pool, Map<String, String> settings) {
        LocalContainerEntityManagerFactoryBean bean = new LocalContainerEntityManagerFactoryBean();
        bean.setDataSource(pool);
        bean.setPackagesToScan(Item.class.getPackageName());
        bean.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
        bean.setJpaPropertyMap(settings);
        bean.getJpaPropertyMap()
                .put(
                        "hibernate.physical_naming_strategy",
                        "org.hibernate.boot.model.naming.PhysicalNamingStrategySnakeCaseImpl");
        bean.afterPropertiesSet();
        EntityManagerFactory factory = requireNonNull(bean.getObject());
        transactions = new JpaTransactionManager(factory);
        entityManager = SharedEntityManagerCreator.createSharedEntityManager(factory);
        finders = new JpaRepositoryFactory(entityManager).getRepository(ItemFinders.class);
    }

    @Override
    public PlatformTransactionManager transactions() {
        return transactions;
    }

    @Override
    ItemFinders finders() {
        return finders;
    }

    @Override
    Item item(long id) {
        return entityManager.find(Item.class, id);
    }

    @Override
    <T> List<T> query(String text, Class<T> type, Object... parameters) {
        TypedQuery<T> query = entityManager.createQuery(text, type);
        IntStream.range(0, parameters.length).forEach(i -> query.setParameter(i + 1, parameters[i]));
        return query.getResultList();
    }

    @Override
    void store(List<Item> items) {
        items.forEach(entityManager::persist);
    }

    @Override
    void remove(Item item) {
        entityManager.remove(item);
    }
}
