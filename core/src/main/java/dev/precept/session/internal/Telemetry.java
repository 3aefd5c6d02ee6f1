package dev.precept.session.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.EntityModel;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** What an entity manager tells its operators: observations, counts and warnings. Thread-safe. */
public final class Telemetry {

    private static final Log LOG = LogFactory.getLog("dev.precept.lazy");

    private final String manager;
    private final ObservationRegistry observations;
    private final int repeatedLoads;
    private final LongAdder lazyLoads = new LongAdder();
    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    /** {@code repeatedLoads} is how often one unit of work may load one association before a warning, or 0 for never. */
    public Telemetry(String manager, ObservationRegistry observations, int repeatedLoads) {
        this.manager = manager;
        this.observations = observations;
        this.repeatedLoads = repeatedLoads;
    }

    /** The tags come from the mapping alone, so their number is bounded. The SQL goes to traces only. */
    public <T> T query(String kind, @Nullable EntityModel entity, String sql, Supplier<T> run) {
        if (observations.isNoop()) {
            return run.get();
        }
        return requireNonNull(named("precept.query")
                .lowCardinalityKeyValue("kind", kind)
                .lowCardinalityKeyValue("entity", entity == null ? "none" : entity.name())
                .highCardinalityKeyValue("sql", sql)
                .observe(run));
    }

    public void flush(Runnable run) {
        if (observations.isNoop()) {
            run.run();
        } else {
            named("precept.flush").observe(run);
        }
    }

    private Observation named(String name) {
        return Observation.createNotStarted(name, observations).lowCardinalityKeyValue("manager", manager);
    }

    void lazyLoad(String what, int timesInUnit) {
        lazyLoads.increment();
        if (timesInUnit == repeatedLoads && warned.add(what)) {
            LOG.warn(
                    what + " was loaded " + timesInUnit
                            + " times in one transaction, each time by a query of its own. Find its owners with one query, so that they load it together, or fetch it with them. This is logged once.");
        }
    }

    public String manager() {
        return manager;
    }

    public long lazyLoads() {
        return lazyLoads.sum();
    }
}
