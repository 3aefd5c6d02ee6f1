package dev.precept.repository.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.mapping.MappingException;
import dev.precept.repository.PreceptRepositoryFactory;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.data.repository.Repository;
import org.springframework.data.repository.core.support.AbstractRepositoryMetadata;
import org.springframework.data.repository.core.support.RepositoryFactoryBeanSupport;
import org.springframework.data.repository.core.support.RepositoryFactorySupport;
import org.springframework.transaction.PlatformTransactionManager;

/** The bean of one repository, which finds the entity manager that maps its entity. */
public final class RepositoryBean<R extends Repository<T, ID>, T, ID> extends RepositoryFactoryBeanSupport<R, T, ID> {

    private final Class<? extends R> repository;
    private @Nullable ListableBeanFactory beans;
    private @Nullable String entityManagerRef;
    private @Nullable String transactionManagerRef;

    public RepositoryBean(Class<? extends R> repository) {
        super(repository);
        this.repository = repository;
    }

    public void setEntityManagerRef(String name) {
        entityManagerRef = name;
    }

    public void setTransactionManagerRef(String name) {
        transactionManagerRef = name;
    }

    @Override
    public void setBeanFactory(BeanFactory beanFactory) {
        super.setBeanFactory(beanFactory);
        beans = (ListableBeanFactory) beanFactory;
    }

    @Override
    protected RepositoryFactorySupport createRepositoryFactory() {
        ListableBeanFactory container = requireNonNull(beans);
        EntityManager entityManager = entityManagerRef != null
                ? container.getBean(entityManagerRef, EntityManager.class)
                : entityManager(container);
        PlatformTransactionManager transactions = transactionManagerRef != null
                ? container.getBean(transactionManagerRef, PlatformTransactionManager.class)
                : container.getBeanProvider(Precept.class).stream()
                        .filter(precept -> precept.metadata() == entityManager.getMetadata())
                        .findFirst()
                        .map(Precept::transactionManager)
                        .orElseGet(() -> container.getBean(PlatformTransactionManager.class));
        return new PreceptRepositoryFactory(entityManager, transactions);
    }

    private EntityManager entityManager(ListableBeanFactory container) {
        Class<?> entity = AbstractRepositoryMetadata.getMetadata(repository).getDomainType();
        Map<String, EntityManager> mapping =
                new TreeMap<>(BeanFactoryUtils.beansOfTypeIncludingAncestors(container, EntityManager.class));
        mapping.values().removeIf(manager -> manager.getMetadata().find(entity).isEmpty());
        if (mapping.size() == 1) {
            return mapping.values().iterator().next();
        }
        if (mapping.isEmpty()) {
            throw new MappingException(
                    repository.getName() + " is a repository of " + entity.getName()
                            + ", which no entity manager maps.",
                    "Mark the class @Entity, and check that its package is among those that are mapped.");
        }
        EntityManager primary = container.getBeanProvider(EntityManager.class).getIfUnique();
        if (primary == null || !mapping.containsValue(primary)) {
            throw new MappingException(
                    repository.getName() + " could belong to any of " + mapping.keySet() + ", which all map "
                            + entity.getSimpleName() + ".",
                    "List its package under one manager's repositories, or name one as the entityManagerRef of @EnablePreceptRepositories.");
        }
        return primary;
    }
}
