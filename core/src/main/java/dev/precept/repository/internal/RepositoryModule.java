package dev.precept.repository.internal;

import dev.precept.repository.PreceptRepository;
import dev.precept.repository.SimplePreceptRepository;
import jakarta.persistence.Entity;
import java.lang.annotation.Annotation;
import java.util.Collection;
import java.util.List;
import org.springframework.beans.factory.support.BeanDefinitionBuilder;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.repository.config.RepositoryConfigurationExtensionSupport;
import org.springframework.data.repository.config.RepositoryConfigurationSource;
import org.springframework.data.repository.core.RepositoryMetadata;

/** Tells Spring Data which interfaces are Precept's, and how to make their beans. */
public class RepositoryModule extends RepositoryConfigurationExtensionSupport {

    private final boolean hasNamedQueries = new ClassPathResource("META-INF/precept-named-queries.properties").exists();

    @Override
    public String getModuleName() {
        return "Precept";
    }

    @Override
    @SuppressWarnings("deprecation") // The superclass leaves it abstract.
    protected String getModulePrefix() {
        return "precept";
    }

    @Override
    public String getRepositoryFactoryBeanClassName() {
        return RepositoryBean.class.getName();
    }

    @Override
    public String getRepositoryBaseClassName() {
        return SimplePreceptRepository.class.getName();
    }

    @Override
    protected Collection<Class<? extends Annotation>> getIdentifyingAnnotations() {
        return List.of(Entity.class);
    }

    @Override
    protected Collection<Class<?>> getIdentifyingTypes() {
        return List.of(PreceptRepository.class);
    }

    @Override
    protected boolean useRepositoryConfiguration(RepositoryMetadata repository) {
        return !repository.isReactiveRepository();
    }

    @Override
    public void postProcess(BeanDefinitionBuilder bean, RepositoryConfigurationSource source) {
        for (String reference : List.of("entityManagerRef", "transactionManagerRef")) {
            source.getAttribute(reference).ifPresent(name -> bean.addPropertyValue(reference, name));
        }
        // Spring Data would search the whole class path for the default file, once for each repository.
        if (source.getNamedQueryLocation().isEmpty() && !hasNamedQueries) {
            bean.getRawBeanDefinition().getPropertyValues().removePropertyValue("namedQueries");
        }
    }
}
