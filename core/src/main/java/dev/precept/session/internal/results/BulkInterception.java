package dev.precept.session.internal.results;

import dev.precept.query.BulkInterceptor;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Passes one execution of an update or a delete through the interceptors from a given one on. */
final class BulkInterception implements BulkInterceptor.Invocation {

    private static final String ONCE =
            "A bulk interceptor must call proceed() exactly once. To leave rows out, add a condition with where().";

    private final List<BulkInterceptor> rest;
    private final Supplier<List<Object>> ids;
    private final Runnable write;
    private boolean called;
    private boolean written;

    private BulkInterception(List<BulkInterceptor> rest, Supplier<List<Object>> ids, Runnable write) {
        this.rest = rest;
        this.ids = ids;
        this.write = write;
    }

    static void through(List<BulkInterceptor> interceptors, Supplier<List<Object>> ids, Runnable write) {
        if (interceptors.isEmpty()) {
            write.run();
            return;
        }
        BulkInterception invocation = new BulkInterception(interceptors.subList(1, interceptors.size()), ids, write);
        interceptors.get(0).intercept(invocation);
        if (!invocation.written) {
            throw new InvalidDataAccessApiUsageException(ONCE);
        }
    }

    @Override
    public List<Object> ids() {
        return ids.get();
    }

    @Override
    public void proceed() {
        if (called) {
            throw new InvalidDataAccessApiUsageException(ONCE);
        }
        called = true;
        through(rest, ids, write);
        written = true;
    }
}
