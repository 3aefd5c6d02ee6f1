package dev.precept.repository;

import dev.precept.repository.internal.RepositoryBean;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Import;
import org.springframework.data.repository.config.BootstrapMode;
import org.springframework.data.repository.config.DefaultRepositoryBaseClass;

/**
 * Makes beans of the repository interfaces in some packages. Under Spring Boot, those in the application's own packages need no
 * such annotation: use it in a library, or to change one of its settings.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Import(PreceptRepositoriesRegistrar.class)
public @interface EnablePreceptRepositories {

    /** The same as {@link #basePackages()}. */
    String[] value() default {};

    /** The packages to search. The default is that of the annotated class. */
    String[] basePackages() default {};

    /** Classes whose packages to search. */
    Class<?>[] basePackageClasses() default {};

    /** Narrows the search to the interfaces that match. */
    ComponentScan.Filter[] includeFilters() default {};

    /** Leaves out the interfaces that match. */
    ComponentScan.Filter[] excludeFilters() default {};

    /** Whether interfaces inside other types are found too. */
    boolean considerNestedRepositories() default false;

    /** What follows a fragment interface's name in that of its implementation. */
    String repositoryImplementationPostfix() default "Impl";

    /** A properties file of named queries. The default is {@code META-INF/precept-named-queries.properties}. */
    String namedQueriesLocation() default "";

    /** A subclass of {@link SimplePreceptRepository} to stand behind the repositories. */
    Class<?> repositoryBaseClass() default DefaultRepositoryBaseClass.class;

    /** The name of the entity manager's bean. By default it is the one that maps the entity, or the primary one of several that do. */
    String entityManagerRef() default "";

    /** The name of the transaction manager's bean. By default it is the entity manager's own. */
    String transactionManagerRef() default "";

    /** The factory bean of each repository, which Spring Data requires this annotation to name. Leave it as it is. */
    Class<?> repositoryFactoryBeanClass() default RepositoryBean.class;

    /** When the repositories are created. */
    BootstrapMode bootstrapMode() default BootstrapMode.DEFAULT;
}
