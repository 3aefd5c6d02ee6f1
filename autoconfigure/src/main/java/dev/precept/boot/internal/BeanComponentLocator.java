package dev.precept.boot.internal;

import dev.precept.mapping.ComponentLocator;
import dev.precept.mapping.IdGenerator;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Takes converters, entity listeners and id generators from a container. One that is no bean is created with injection. */
public record BeanComponentLocator(ConfigurableListableBeanFactory beans) implements ComponentLocator {

    @Override
    public <T> T get(Class<T> type) {
        return beans.getBeanProvider(type).getIfAvailable(() -> beans.createBean(type));
    }

    @Override
    public boolean hasIdGenerator(String name) {
        return beans.containsBean(name) && beans.isTypeMatch(name, IdGenerator.class);
    }

    @Override
    public IdGenerator idGenerator(String name) {
        return beans.getBean(name, IdGenerator.class);
    }
}
