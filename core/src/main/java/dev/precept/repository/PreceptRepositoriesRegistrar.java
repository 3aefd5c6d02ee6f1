package dev.precept.repository;

import dev.precept.repository.internal.RepositoryModule;
import java.lang.annotation.Annotation;
import org.springframework.data.repository.config.RepositoryBeanDefinitionRegistrarSupport;
import org.springframework.data.repository.config.RepositoryConfigurationExtension;

/** Does what {@link EnablePreceptRepositories} asks. */
final class PreceptRepositoriesRegistrar extends RepositoryBeanDefinitionRegistrarSupport {

    @Override
    protected Class<? extends Annotation> getAnnotation() {
        return EnablePreceptRepositories.class;
    }

    @Override
    protected RepositoryConfigurationExtension getExtension() {
        return new RepositoryModule();
    }
}
