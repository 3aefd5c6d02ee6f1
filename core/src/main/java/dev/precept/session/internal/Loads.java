package dev.precept.session.internal;

import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.LoadPlans;
import dev.precept.query.internal.plan.LoadPlans.Plan;
import dev.precept.sql.internal.RowLock;
import dev.precept.sql.internal.SqlExecutor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.RowCallbackHandler;

/** Runs the statements that load by key for one unit of work, in bounded batches. */
final class Loads {
    private final UnitOfWork work;

    Loads(UnitOfWork work) {
        this.work = work;
    }

    static List<@Nullable Object> parameters(EntityModel entity, List<Object> keys) {
        int width = entity.idColumns().size();
        List<@Nullable Object> values = new ArrayList<>(keys.size() * width);
        for (Object key : keys) {
            for (int part = 0; part < width; part++) {
                values.add(Keys.part(key, part));
            }
        }
        return values;
    }

    void run(
            EntityModel entity,
            Plan<?> plan,
            @Nullable RowLock lock,
            FilterValues filters,
            List<@Nullable Object> values,
            RowCallbackHandler handler) {
        SqlExecutor executor = work.executor();
        LoadStatement statement = new LoadStatement(plan.sql(), values, filters, work.engine());
        work.engine()
                .telemetry()
                .query(
                        "load",
                        entity,
                        statement.sql(),
                        () -> executor.query(statement.sql(), lock, statement, rows -> {
                            while (rows.next()) {
                                handler.processRow(rows);
                            }
                            return plan;
                        }));
    }

    static List<List<Object>> batches(EntityRuntime type, List<Object> keys) {
        int size = type.batchSize();
        List<List<Object>> batches = new ArrayList<>();
        for (int from = 0; from < keys.size(); from += size) {
            batches.add(keys.subList(from, Math.min(keys.size(), from + size)));
        }
        return batches;
    }

    LoadPlans plans(FilterValues filters) {
        return work.engine().filtering().loadPlans(filters);
    }
}
