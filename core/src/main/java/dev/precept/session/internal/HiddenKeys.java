package dev.precept.session.internal;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.precept.mapping.internal.model.Attribute;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The foreign keys behind the references that filters have made null. They outlast the unit of work, so that a merge can
 * tell such a null from one that the application has set. Thread-safe.
 */
public final class HiddenKeys {

    /** Weak keys go by identity. */
    private final Cache<Object, Map<Integer, Object>> byEntity =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    @Nullable
    Object get(Object entity, Attribute.Leaf reference) {
        Map<Integer, Object> keys = byEntity.getIfPresent(entity);
        return keys == null ? null : keys.get(reference.slot());
    }

    void put(Object entity, Attribute.Leaf reference, Object key) {
        byEntity.get(entity, added -> new ConcurrentHashMap<>(2)).put(reference.slot(), key);
    }

    public void forget(Object entity, Attribute.Leaf reference) {
        Map<Integer, Object> keys = byEntity.getIfPresent(entity);
        if (keys != null) {
            keys.remove(reference.slot());
        }
    }
}
