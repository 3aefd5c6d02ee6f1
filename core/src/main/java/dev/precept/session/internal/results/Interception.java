package dev.precept.session.internal.results;

import dev.precept.query.HydrationInterceptor;
import dev.precept.query.internal.plan.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Passes the reading of one query's rows through the interceptors from a given one on. */
final class Interception implements HydrationInterceptor.Invocation {

    private final List<HydrationInterceptor> rest;
    private final Request request;
    private final Supplier<List<@Nullable Object>> reading;
    private int size = -1;

    private Interception(List<HydrationInterceptor> rest, Request request, Supplier<List<@Nullable Object>> reading) {
        this.rest = rest;
        this.request = request;
        this.reading = reading;
    }

    static List<@Nullable Object> through(
            List<HydrationInterceptor> interceptors, Request request, Supplier<List<@Nullable Object>> reading) {
        if (interceptors.isEmpty()) {
            return new ArrayList<>(reading.get());
        }
        Interception invocation = new Interception(interceptors.subList(1, interceptors.size()), request, reading);
        List<@Nullable Object> results = new ArrayList<>(interceptors.get(0).intercept(invocation));
        if (results.size() != invocation.size) {
            // Counts, limits and keysets come from the rows, and would no longer fit.
            throw new InvalidDataAccessApiUsageException(
                    "A hydration interceptor must call proceed() and return as many results as that gave. To leave rows out, use a filter or a rewriter.");
        }
        return results;
    }

    @Override
    public String text() {
        return request.source().text();
    }

    @Override
    public Class<?> resultClass() {
        return request.resultClass();
    }

    @Override
    public List<@Nullable Object> proceed() {
        if (size >= 0) {
            throw new InvalidDataAccessApiUsageException("A hydration interceptor can call proceed() only once.");
        }
        List<@Nullable Object> results = through(rest, request, reading);
        size = results.size();
        return results;
    }
}
