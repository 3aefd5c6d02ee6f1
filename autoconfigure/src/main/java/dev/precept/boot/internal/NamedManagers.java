package dev.precept.boot.internal;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.type.TypeRegistry;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.AutowireCandidateQualifier;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.support.JdbcTransactionManager;

/**
 * Registers the beans of the entity managers other than the default one. They are injected only by qualifier, so that
 * adding a manager changes nothing for code, or for Boot's conditions, that expect one data source.
 */
public final class NamedManagers implements ImportBeanDefinitionRegistrar {

    private final Environment environment;

    NamedManagers(Environment environment) {
        this.environment = environment;
    }

    @Override
    public void registerBeanDefinitions(AnnotationMetadata importer, BeanDefinitionRegistry registry) {
        Settings settings = new Settings(environment);
        for (String name : settings.names()) {
            if (name.equals(settings.defaultName())) {
                Stream.of("precept", "preceptEntityManager", "preceptTypeRegistry")
                        .filter(registry::containsBeanDefinition)
                        .forEach(bean -> qualify((AbstractBeanDefinition) registry.getBeanDefinition(bean), name));
                continue;
            }
            boolean ownPool =
                    settings.hasOwnPool(name) || registry.containsBeanDefinition(Settings.beanName(name, "DataSource"));
            if (ownPool) {
                register(registry, name, DataSource.class, "DataSource", "newPool");
            }
            if (ownPool || settings.of(name).dataSourceRef() != null) {
                register(registry, name, JdbcTransactionManager.class, "TransactionManager", "newTransactionManager");
            }
            register(registry, name, TypeRegistry.class, "TypeRegistry", "newTypeRegistry");
            register(registry, name, Precept.class, "Precept", "newPrecept");
            register(registry, name, EntityManager.class, "EntityManager", "entityManager");
        }
    }

    /** A factory method, unlike a supplier, can be compiled ahead of time. */
    private static void register(
            BeanDefinitionRegistry registry, String manager, Class<?> type, String part, String method) {
        if (registry.containsBeanDefinition(Settings.beanName(manager, part))) {
            adopt(registry, manager, type, Settings.beanName(manager, part));
            return;
        }
        RootBeanDefinition bean = new RootBeanDefinition();
        bean.setTargetType(type);
        bean.setFactoryBeanName("preceptManagers");
        bean.setUniqueFactoryMethodName(method);
        bean.getConstructorArgumentValues().addIndexedArgumentValue(0, manager);
        bean.setDestroyMethodName(AbstractBeanDefinition.INFER_METHOD);
        bean.setDefaultCandidate(false);
        qualify(bean, manager);
        registry.registerBeanDefinition(Settings.beanName(manager, part), bean);
    }

    /** By now the conditions of the default manager, and Boot's own, have seen the application's bean and backed off. */
    private static void adopt(BeanDefinitionRegistry registry, String manager, Class<?> type, String name) {
        if (!(registry.getBeanDefinition(name) instanceof AbstractBeanDefinition bean)) {
            return;
        }
        if (bean.isDefaultCandidate()
                && registry instanceof ListableBeanFactory beans
                && Stream.of(beans.getBeanNamesForType(type, true, false))
                        .filter(other -> !other.equals(name) && registry.containsBeanDefinition(other))
                        .noneMatch(other -> registry.getBeanDefinition(other).isPrimary())) {
            throw new InvalidDataAccessApiUsageException("The bean " + name + " is for the entity manager \"" + manager
                    + "\", but would serve the default one too. Declare it with @Bean(defaultCandidate = false).");
        }
        qualify(bean, manager);
    }

    private static void qualify(AbstractBeanDefinition bean, String manager) {
        bean.addQualifier(new AutowireCandidateQualifier(Qualifier.class, manager));
    }
}
