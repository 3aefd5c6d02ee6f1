package dev.precept.mapping.internal;

import dev.precept.mapping.ComponentLocator;
import dev.precept.mapping.IdGenerator;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.util.ReflectionUtils;

/** The locator of an entity manager without a container. */
public final class ConstructorLocator implements ComponentLocator {

    @Override
    public <T> T get(Class<T> type) {
        try {
            return ReflectionUtils.accessibleConstructor(type).newInstance();
        } catch (NoSuchMethodException e) {
            throw new InvalidDataAccessApiUsageException(
                    type.getName()
                            + " has no constructor without arguments. Add one, or give the entity manager a ComponentLocator that creates it.",
                    e);
        } catch (ReflectiveOperationException e) {
            throw new InvalidDataAccessApiUsageException(
                    type.getName() + " could not be created.", e.getCause() == null ? e : e.getCause());
        }
    }

    @Override
    public boolean hasIdGenerator(String name) {
        return false;
    }

    @Override
    public IdGenerator idGenerator(String name) {
        throw new InvalidDataAccessApiUsageException("There is no id generator named \"" + name + "\".");
    }
}
