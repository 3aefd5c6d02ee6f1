package dev.precept.repository.internal;

import dev.precept.EntityManager;
import dev.precept.repository.Modifying;
import dev.precept.repository.Query;
import java.lang.reflect.Method;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.repository.core.NamedQueries;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.query.QueryCreationException;
import org.springframework.data.repository.query.QueryLookupStrategy;
import org.springframework.data.repository.query.RepositoryQuery;
import org.springframework.data.repository.query.ValueExpressionDelegate;

/** Finds each method's query: the declared one, else a named one, else the one that its name spells. */
public final class QueryMethods implements QueryLookupStrategy {

    private static final Pattern DERIVED_DELETE = Pattern.compile("(delete|remove)(\\p{Lu}.*?)??By.*");

    private static final String CANNOT_WORK = " cannot work. ";

    private final EntityManager entityManager;
    private final ValueExpressionDelegate expressions;

    public QueryMethods(EntityManager entityManager, ValueExpressionDelegate expressions) {
        this.entityManager = entityManager;
        this.expressions = expressions;
    }

    static boolean writes(Method method) {
        return AnnotatedElementUtils.hasAnnotation(method, Modifying.class)
                || DERIVED_DELETE.matcher(method.getName()).matches();
    }

    @Override
    public RepositoryQuery resolveQuery(
            Method method, RepositoryMetadata repository, ProjectionFactory factory, NamedQueries properties) {
        return checking(
                repository.getRepositoryInterface(), method, () -> resolve(method, repository, factory, properties));
    }

    /** Other Spring Data modules throw the same class. */
    public static boolean hasRaised(QueryCreationException failure) {
        return String.valueOf(failure.getMessage()).contains(CANNOT_WORK);
    }

    /** Spring Data's own exception leaves the method out of its message. */
    static <T> T checking(Class<?> repository, Method method, Supplier<T> check) {
        try {
            return check.get();
        } catch (RuntimeException e) {
            throw QueryCreationException.create(
                    repository.getSimpleName() + "." + method.getName() + CANNOT_WORK + e.getMessage(),
                    e,
                    repository,
                    method);
        }
    }

    private RepositoryQuery resolve(
            Method method, RepositoryMetadata repository, ProjectionFactory factory, NamedQueries properties) {
        Finder finder = new Finder(method, repository, factory, new Projections(entityManager, factory));
        Query declared = AnnotatedElementUtils.findMergedAnnotation(method, Query.class);
        boolean named = declared != null && !declared.name().isEmpty();
        String name = declared != null && named
                ? declared.name()
                : repository.getDomainType().getSimpleName() + "." + method.getName();
        boolean sql = declared != null && declared.nativeQuery();
        Function<String, QuerySource> written = text -> new WrittenQuery(text, sql, finder, expressions);
        Function<String, @Nullable QuerySource> lookup = key -> properties.hasQuery(key)
                ? written.apply(properties.getQuery(key))
                : entityManager.hasNamedQuery(key) ? QuerySource.named(key, finder) : null;

        QuerySource query =
                declared != null && !declared.value().isEmpty() ? written.apply(declared.value()) : lookup.apply(name);
        if (query != null) {
            return new DeclaredQuery(
                    finder,
                    query,
                    declared != null && !declared.countQuery().isEmpty()
                            ? written.apply(declared.countQuery())
                            : lookup.apply(name + ".count"));
        }
        if (named || sql || (declared != null && !declared.countQuery().isEmpty())) {
            throw new InvalidDataAccessApiUsageException(
                    "@Query has no text, and there is no query named \"" + name + "\".");
        }
        return new DerivedQuery(finder);
    }
}
