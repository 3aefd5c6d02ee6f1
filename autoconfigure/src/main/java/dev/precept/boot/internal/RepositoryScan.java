package dev.precept.boot.internal;

import dev.precept.repository.EnablePreceptRepositories;
import dev.precept.repository.internal.RepositoryBean;
import dev.precept.repository.internal.RepositoryModule;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanNameGenerator;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.filter.TypeFilter;
import org.springframework.data.repository.config.AnnotationRepositoryConfigurationSource;
import org.springframework.data.repository.config.RepositoryConfigurationDelegate;
import org.springframework.data.util.Streamable;

/** Registers the repositories that managers list, and then the application's others. */
public final class RepositoryScan implements ImportBeanDefinitionRegistrar {

    private final Environment environment;
    private final ResourceLoader resources;
    private final BeanFactory beans;

    RepositoryScan(Environment environment, ResourceLoader resources, BeanFactory beans) {
        this.environment = environment;
        this.resources = resources;
        this.beans = beans;
    }

    @EnablePreceptRepositories
    private static final class Defaults {}

    @Override
    public void registerBeanDefinitions(
            AnnotationMetadata importer, BeanDefinitionRegistry registry, BeanNameGenerator names) {
        Settings settings = new Settings(environment);
        List<String> application = Assembly.applicationPackages(beans);
        // An application that has enabled its repositories itself may have left some out on purpose.
        boolean enabledByHand = repositories(registry)
                .filter(bean -> !(bean.getSource() instanceof AnnotationMetadata enabler
                        && enabler.isAnnotated(AutoConfiguration.class.getName())))
                .map(RepositoryScan::interfaceOf)
                .anyMatch(repository -> application.stream().anyMatch(name -> repository.startsWith(name + ".")));
        Map<String, String> managers = new TreeMap<>(Comparator.reverseOrder());
        settings.names().forEach(name -> settings.ownRepositories(name).forEach(listed -> managers.put(listed, name)));
        // In this order a package comes before the one that contains it.
        managers.forEach((listed, name) -> scan(
                List.of(listed),
                name.equals(settings.defaultName())
                        ? defaultManager(registry)
                        : Settings.beanName(name, "EntityManager"),
                registry,
                names));
        if (!enabledByHand) {
            Stream<String> stated = settings.names().stream()
                    .map(settings::of)
                    .flatMap(manager -> Stream.concat(manager.packages().stream(), manager.repositories().stream()));
            Stream.concat(application.stream(), stated)
                    .distinct()
                    .forEach(name -> scan(List.of(name), null, registry, names));
        }
    }

    private static @Nullable String defaultManager(BeanDefinitionRegistry registry) {
        return registry.containsBeanDefinition("preceptEntityManager") ? "preceptEntityManager" : null;
    }

    private static Set<String> registered(BeanDefinitionRegistry registry) {
        return repositories(registry).map(RepositoryScan::interfaceOf).collect(Collectors.toSet());
    }

    private static Stream<BeanDefinition> repositories(BeanDefinitionRegistry registry) {
        return Arrays.stream(registry.getBeanDefinitionNames())
                .map(registry::getBeanDefinition)
                .filter(bean -> RepositoryBean.class.getName().equals(bean.getBeanClassName()));
    }

    private static String interfaceOf(BeanDefinition repository) {
        return repository.getResolvableType().getGeneric(0).toClass().getName();
    }

    private void scan(
            List<String> packages,
            @Nullable String entityManager,
            BeanDefinitionRegistry registry,
            BeanNameGenerator names) {
        Set<String> known = registered(registry);
        var source =
                new AnnotationRepositoryConfigurationSource(
                        AnnotationMetadata.introspect(Defaults.class),
                        EnablePreceptRepositories.class,
                        resources,
                        environment,
                        registry,
                        names) {
                    @Override
                    public Streamable<String> getBasePackages() {
                        return Streamable.of(packages);
                    }

                    @Override
                    public Streamable<TypeFilter> getExcludeFilters() {
                        return Streamable.<TypeFilter>of((type, readers) ->
                                known.contains(type.getClassMetadata().getClassName()));
                    }

                    @Override
                    public Optional<String> getAttribute(String name) {
                        return name.equals("entityManagerRef")
                                ? Optional.ofNullable(entityManager)
                                : super.getAttribute(name);
                    }
                };
        new RepositoryConfigurationDelegate(source, resources, environment)
                .registerRepositoriesIn(registry, new RepositoryModule());
    }
}
