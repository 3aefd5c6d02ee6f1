package dev.precept.boot.internal;

import dev.precept.Precept;
import java.util.Set;
import org.springframework.boot.sql.init.dependency.AbstractBeansOfTypeDependsOnDatabaseInitializationDetector;

/** Makes each entity manager wait for Flyway, Liquibase and {@code schema.sql}. */
final class AfterMigrations extends AbstractBeansOfTypeDependsOnDatabaseInitializationDetector {

    @Override
    protected Set<Class<?>> getDependsOnDatabaseInitializationBeanTypes() {
        return Set.of(Precept.class);
    }
}
