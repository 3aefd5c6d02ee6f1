package dev.precept.repository.internal;

import dev.precept.EntityManager;
import dev.precept.query.Condition;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.repository.core.RepositoryInformation;
import org.springframework.data.repository.query.FluentQuery.FetchableFluentQuery;

/** Carries the annotations of a redeclared CRUD method to the base class that implements it. */
public final class CrudContext implements MethodInterceptor {

    private final Projections projections;
    private final Map<Method, MethodOptions> annotated = new HashMap<>();

    @SuppressWarnings("ThreadLocalUsage") // Each repository has its own call in progress.
    private final ThreadLocal<@Nullable MethodOptions> current = new ThreadLocal<>();

    public CrudContext(EntityManager entityManager) {
        this.projections = new Projections(entityManager, new LoadingProjectionFactory(entityManager, null, null));
    }

    public CrudContext(EntityManager entityManager, ProjectionFactory factory, RepositoryInformation repository) {
        this.projections = new Projections(entityManager, factory);
        Class<?> declared = repository.getRepositoryInterface();
        Set<MethodOptions> checked = new HashSet<>();
        for (Method method : declared.getMethods()) {
            QueryMethods.checking(declared, method, () -> {
                MethodOptions options = MethodOptions.of(method, declared, repository.getDomainType());
                if (!options.equals(MethodOptions.NONE) && !repository.isQueryMethod(method)) {
                    annotated.put(method, options);
                    if (checked.add(options)) {
                        new FluentFinder<>(projections, repository.getDomainType(), Condition.ALWAYS, options)
                                .results()
                                .check();
                    }
                }
                return options;
            });
        }
    }

    public MethodOptions options() {
        MethodOptions options = annotated.isEmpty() ? null : current.get();
        return options != null ? options : MethodOptions.NONE;
    }

    public <T> FetchableFluentQuery<T> find(Class<T> entityClass, Condition condition) {
        return new FluentFinder<>(projections, entityClass, condition, options());
    }

    @Override
    public @Nullable Object invoke(MethodInvocation call) throws Throwable {
        if (annotated.isEmpty()) {
            return call.proceed();
        }
        MethodOptions outer = current.get();
        current.set(annotated.get(call.getMethod()));
        try {
            return call.proceed();
        } finally {
            if (outer == null) {
                current.remove();
            } else {
                current.set(outer);
            }
        }
    }
}
