package dev.precept.session.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.States;
import dev.precept.query.internal.plan.LoadPlans.Extent;
import dev.precept.query.internal.plan.LoadPlans.Plan;
import dev.precept.query.internal.plan.Screen.Way;
import dev.precept.query.internal.plan.Shape;
import dev.precept.sql.internal.RowLock;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads what the database holds for given keys, past all filters and without touching any entity. */
public final class StoredRows {

    public interface RowVisitor {
        void visit(Object key, Shape.Entity shape, ResultSet row) throws SQLException;
    }

    private final UnitOfWork work;
    private final Loads loads;

    StoredRows(UnitOfWork work, Loads loads) {
        this.work = work;
        this.loads = loads;
    }

    /** The stored version, or {@link States#UNLOADED} for an entity without one, of each key that has a row. */
    public Map<Object, @Nullable Object> versions(EntityRuntime type, List<Object> keys, @Nullable RowLock lock) {
        Map<Object, @Nullable Object> versions = new HashMap<>();
        visit(
                type,
                keys,
                Extent.ID,
                lock,
                (key, shape, row) -> versions.put(
                        key,
                        shape.leaves().get(type.version()) instanceof Shape.Value version
                                ? version.codec().read(row, version.position())
                                : States.UNLOADED));
        return versions;
    }

    /** Hands over all columns of each key's row, without touching any entity. */
    public void readColumns(EntityRuntime type, List<Object> keys, RowVisitor visitor) {
        visit(type, keys, Extent.ALL_COLUMNS, null, visitor);
    }

    private void visit(
            EntityRuntime type, List<Object> keys, Extent extent, @Nullable RowLock lock, RowVisitor visitor) {
        for (List<Object> batch : Loads.batches(type, keys)) {
            Plan<Shape.Entity> plan =
                    work.engine().loadPlans().byIds(type.model(), extent, batch.size(), lock, Way.UNFILTERED);
            loads.run(
                    type.model(),
                    plan,
                    lock,
                    FilterValues.NONE,
                    Loads.parameters(type.model(), batch),
                    row -> visitor.visit(
                            requireNonNull(type.keys().read(plan.shape().self().id(), row)), plan.shape(), row));
        }
    }

    /** Hands over each row whose reference names one of the keys, without touching any entity. */
    void readReferrers(EntityRuntime holder, Attribute.ToOne reference, List<Object> keys, RowVisitor visitor) {
        Plan<Shape.Entity> plan = work.engine().loadPlans().referrers(holder.model(), reference);
        for (List<Object> batch : Loads.batches(holder, keys)) {
            loads.run(
                    holder.model(),
                    plan,
                    null,
                    FilterValues.NONE,
                    Loads.parameters(reference.target(), batch),
                    row -> visitor.visit(
                            requireNonNull(
                                    holder.keys().read(plan.shape().self().id(), row)),
                            plan.shape(),
                            row));
        }
    }
}
