package dev.precept.repository.internal;

import dev.precept.EntityManager;
import dev.precept.mapping.AttributeMetadata;
import dev.precept.mapping.ClassMetadata;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.data.domain.Persistable;
import org.springframework.data.repository.core.EntityInformation;

/** What a repository needs to know of its entities: their ids, and whether they are new. */
public final class MappedEntity<T, ID> implements EntityInformation<T, ID> {

    private final Class<T> entityClass;
    private final EntityManager entityManager;
    private final ClassMetadata metadata;

    public MappedEntity(Class<T> entityClass, EntityManager entityManager) {
        this.entityClass = entityClass;
        this.entityManager = entityManager;
        this.metadata = entityManager.getMetadata().get(entityClass);
    }

    /** False also where only the database can tell, as with an assigned id. */
    @Override
    public boolean isNew(T entity) {
        if (!entityManager.isLoaded(entity)) {
            return false;
        }
        if (entity instanceof Persistable<?> persistable) {
            return persistable.isNew();
        }
        AttributeMetadata version = metadata.version();
        boolean assigned = metadata.idGeneration() == ClassMetadata.IdGeneration.ASSIGNED;
        return getId(entity) == null || (assigned && version != null && version.valueOf(entity) == null);
    }

    public void checkSameVersion(T detached, T managed) {
        AttributeMetadata version = metadata.version();
        if (version != null
                && entityManager.isLoaded(detached)
                && !Objects.equals(version.valueOf(detached), version.valueOf(managed))) {
            throw new OptimisticLockingFailureException("The " + metadata.name()
                    + " was changed by another transaction since it was read. Read it again before deleting it.");
        }
    }

    @Override
    public @Nullable ID getId(T entity) {
        return getIdType().cast(metadata.idOf(entity));
    }

    @Override
    @SuppressWarnings("unchecked") // The factory has compared it with the repository's.
    public Class<ID> getIdType() {
        return (Class<ID>) metadata.idClass();
    }

    @Override
    public Class<T> getJavaType() {
        return entityClass;
    }
}
