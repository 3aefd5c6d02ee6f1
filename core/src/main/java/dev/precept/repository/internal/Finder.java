package dev.precept.repository.internal;

import dev.precept.EntityManager;
import dev.precept.mapping.ClassMetadata;
import java.lang.reflect.Method;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.ScrollPosition;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.query.DefaultParameters;
import org.springframework.data.repository.query.ParameterAccessor;
import org.springframework.data.repository.query.ParametersParameterAccessor;
import org.springframework.data.repository.query.QueryMethod;
import org.springframework.util.ClassUtils;

/** The signature of one query method, which says how its results are to be returned. */
final class Finder {

    final Method method;
    final QueryMethod signature;
    final ClassMetadata entity;
    final MethodOptions options;
    final Projections projections;
    final EntityManager entityManager;
    private final Class<?> resultClass;

    Finder(Method method, RepositoryMetadata repository, ProjectionFactory factory, Projections projections) {
        this.method = method;
        this.signature = new QueryMethod(method, repository, factory, DefaultParameters::new);
        this.projections = projections;
        this.entityManager = projections.entityManager();
        this.entity = entityManager.getMetadata().get(repository.getDomainType());
        this.options = MethodOptions.of(method, repository.getRepositoryInterface(), repository.getDomainType());
        this.resultClass = declaredResultClass();
    }

    ParameterAccessor arguments(@Nullable Object[] values) {
        return new ParametersParameterAccessor(signature.getParameters(), values);
    }

    /** The class of one result, as far as the signature says. */
    Class<?> resultClass() {
        return resultClass;
    }

    private Class<?> declaredResultClass() {
        if (signature.getParameters().hasDynamicProjection()) {
            return Object.class;
        }
        Class<?> declared = signature.getReturnedObjectType();
        return declared == byte.class ? byte[].class : ClassUtils.resolvePrimitiveIfNecessary(declared);
    }

    Class<?> resultClass(ParameterAccessor arguments) {
        return Objects.requireNonNullElse(arguments.findDynamicProjection(), resultClass());
    }

    /** Spring Data would call a page's size a limit too. */
    int maximum(ParameterAccessor arguments, int otherwise) {
        return signature.getParameters().hasLimitParameter()
                        && arguments.getLimit().isLimited()
                ? arguments.getLimit().max()
                : otherwise;
    }

    void check(Results<?> results) {
        if (signature.getParameters().potentiallySortsDynamically()) {
            results.check();
        } else {
            results.checkUnsorted();
        }
    }

    @Nullable
    Object shape(Results<?> results, ParameterAccessor arguments) {
        Pageable pageable = arguments.getPageable();
        if (signature.isScrollQuery()) {
            return results.window(
                    Objects.requireNonNullElse(arguments.getScrollPosition(), ScrollPosition.offset()), pageable);
        }
        if (signature.isPageQuery()) {
            return results.page(pageable);
        }
        if (signature.isSliceQuery()) {
            return results.slice(pageable);
        }
        if (signature.isStreamQuery()) {
            return results.stream(pageable);
        }
        return signature.isCollectionQuery() && method.getReturnType() != byte[].class
                ? results.list(pageable)
                : results.one();
    }
}
