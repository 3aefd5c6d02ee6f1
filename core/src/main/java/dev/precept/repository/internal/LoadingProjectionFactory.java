package dev.precept.repository.internal;

import dev.precept.EntityManager;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.data.projection.SpelAwareProxyProjectionFactory;

/** Loads a lazy entity before it is projected, since Spring Data reads a field directly where there is no getter. */
public final class LoadingProjectionFactory extends SpelAwareProxyProjectionFactory {

    private final EntityManager entityManager;

    public LoadingProjectionFactory(
            EntityManager entityManager, @Nullable ClassLoader classLoader, @Nullable BeanFactory beans) {
        this.entityManager = entityManager;
        if (classLoader != null) {
            setBeanClassLoader(classLoader);
        }
        if (beans != null) {
            setBeanFactory(beans);
        }
    }

    @Override
    public <T> T createProjection(Class<T> projection, Object source) {
        return super.createProjection(projection, entityManager.load(source));
    }
}
