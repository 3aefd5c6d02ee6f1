package dev.precept.boot.internal;

import dev.precept.mapping.IdGenerator;
import dev.precept.type.Type;
import jakarta.persistence.AttributeConverter;
import java.util.List;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;

/** Leaves types, converters and id generators to be created on first use, unless they say {@code @Lazy(false)}. */
public final class LazyComponents implements BeanFactoryPostProcessor {

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        for (Class<?> kind : List.of(Type.class, AttributeConverter.class, IdGenerator.class)) {
            for (String name : beans.getBeanNamesForType(kind, true, false)) {
                if (beans.containsBeanDefinition(name)
                        && beans.getBeanDefinition(name) instanceof AbstractBeanDefinition definition
                        && definition.getLazyInit() == null) {
                    definition.setLazyInit(true);
                }
            }
        }
    }
}
