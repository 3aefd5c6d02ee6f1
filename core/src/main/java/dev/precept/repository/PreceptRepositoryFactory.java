package dev.precept.repository;

import dev.precept.EntityManager;
import dev.precept.repository.internal.CrudContext;
import dev.precept.repository.internal.LoadingProjectionFactory;
import dev.precept.repository.internal.MappedEntity;
import dev.precept.repository.internal.QueryMethods;
import dev.precept.repository.internal.RepositoryTransactions;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.repository.core.EntityInformation;
import org.springframework.data.repository.core.RepositoryInformation;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.core.support.RepositoryFactorySupport;
import org.springframework.data.repository.query.QueryLookupStrategy;
import org.springframework.data.repository.query.ValueExpressionDelegate;
import org.springframework.transaction.PlatformTransactionManager;

/**
 * Makes repositories without a container.
 *
 * <pre>{@code
 * Bugs bugs = new PreceptRepositoryFactory(precept.entityManager(), precept.transactionManager()).getRepository(Bugs.class);
 * }</pre>
 */
public final class PreceptRepositoryFactory extends RepositoryFactorySupport {

    private final EntityManager entityManager;
    private @Nullable BeanFactory beanFactory;

    /** A factory of repositories whose writing methods start a transaction of this manager if there is none. */
    public PreceptRepositoryFactory(EntityManager entityManager, PlatformTransactionManager transactionManager) {
        this.entityManager = entityManager;
        addRepositoryProxyPostProcessor((proxy, repository) -> {
            proxy.addAdvice(RepositoryTransactions.interceptor(repository, transactionManager, beanFactory));
            if (AopProxyUtils.getSingletonTarget(proxy) instanceof SimplePreceptRepository<?, ?> base) {
                CrudContext context = new CrudContext(entityManager, getProjectionFactory(), repository);
                base.use(context);
                proxy.addAdvice(context);
            }
        });
    }

    @Override
    public void setBeanFactory(BeanFactory beanFactory) {
        super.setBeanFactory(beanFactory);
        this.beanFactory = beanFactory;
    }

    @Override
    public EntityInformation<?, ?> getEntityInformation(RepositoryMetadata repository) {
        return new MappedEntity<>(repository.getDomainType(), entityManager);
    }

    @Override
    protected void validate(RepositoryMetadata repository) {
        Class<?> id =
                entityManager.getMetadata().get(repository.getDomainType()).idClass();
        if (!repository.getIdType().isAssignableFrom(id)) {
            throw new InvalidDataAccessApiUsageException(
                    repository.getRepositoryInterface().getName() + " says that its ids are of the class "
                            + repository.getIdType().getName() + ", but those of "
                            + repository.getDomainType().getSimpleName() + " are of " + id.getName() + ".");
        }
    }

    @Override
    protected Object getTargetRepository(RepositoryInformation repository) {
        return getTargetRepositoryViaReflection(repository, repository.getDomainType(), entityManager);
    }

    @Override
    protected Class<?> getRepositoryBaseClass(RepositoryMetadata repository) {
        return SimplePreceptRepository.class;
    }

    @Override
    protected ProjectionFactory getProjectionFactory(@Nullable ClassLoader classLoader, @Nullable BeanFactory beans) {
        return new LoadingProjectionFactory(entityManager, classLoader, beans);
    }

    @Override
    protected Optional<QueryLookupStrategy> getQueryLookupStrategy(
            QueryLookupStrategy.@Nullable Key key, ValueExpressionDelegate expressions) {
        return Optional.of(new QueryMethods(entityManager, expressions));
    }
}
