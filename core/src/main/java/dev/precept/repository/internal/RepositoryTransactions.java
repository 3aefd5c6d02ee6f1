package dev.precept.repository.internal;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.data.repository.core.RepositoryInformation;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.DefaultTransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/** The transaction of each repository method: as the interface says, else as its implementation does, else one if it writes. */
public final class RepositoryTransactions implements TransactionAttributeSource {

    private final TransactionAttributeSource annotations = new AnnotationTransactionAttributeSource(false);
    private final Map<Method, Optional<TransactionAttribute>> known = new ConcurrentHashMap<>();
    private final RepositoryInformation repository;

    private RepositoryTransactions(RepositoryInformation repository) {
        this.repository = repository;
    }

    public static TransactionInterceptor interceptor(
            RepositoryInformation repository, TransactionManager manager, @Nullable BeanFactory beans) {
        TransactionInterceptor interceptor =
                new TransactionInterceptor(manager, new RepositoryTransactions(repository));
        interceptor.setBeanFactory(beans);
        return interceptor;
    }

    @Override
    public @Nullable TransactionAttribute getTransactionAttribute(Method method, @Nullable Class<?> target) {
        return known.computeIfAbsent(method, added -> Optional.ofNullable(find(method)))
                .orElse(null);
    }

    private @Nullable TransactionAttribute find(Method method) {
        TransactionAttribute declared = annotations.getTransactionAttribute(method, null);
        if (declared != null) {
            return declared;
        }
        if (repository.isQueryMethod(method)) {
            return QueryMethods.writes(method) ? new DefaultTransactionAttribute() : null;
        }
        return annotations.getTransactionAttribute(repository.getTargetClassMethod(method), null);
    }
}
