package dev.precept.session.internal.flush;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.Callback;
import dev.precept.mapping.internal.model.States;
import dev.precept.query.internal.plan.Shape;
import dev.precept.session.internal.EntityRuntime;
import dev.precept.session.internal.Managed;
import dev.precept.session.internal.Slots;
import dev.precept.session.internal.UnitOfWork;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads back the columns that the database has filled during a flush, with one query for each class. */
final class GeneratedValues {

    private GeneratedValues() {}

    static void readBack(UnitOfWork work, Map<Managed, Callback.Event> written) {
        Map<EntityRuntime, Map<Object, Managed>> byType = new LinkedHashMap<>();
        written.forEach((managed, event) -> {
            if (!generated(managed, event).isEmpty()) {
                byType.computeIfAbsent(managed.type, added -> new LinkedHashMap<>())
                        .put(requireNonNull(managed.key), managed);
            }
        });
        byType.forEach((type, entities) -> work.storedRows()
                .readColumns(type, List.copyOf(entities.keySet()), (key, shape, row) -> {
                    Managed managed = requireNonNull(entities.get(key));
                    for (Basic leaf : generated(managed, requireNonNull(written.get(managed)))) {
                        Object value = leaf.column()
                                .codec()
                                .read(
                                        row,
                                        ((Shape.Value) requireNonNull(
                                                        shape.leaves().get(leaf)))
                                                .position());
                        managed.assign(leaf, value);
                        managed.stored()[leaf.slot()] = Slots.snapshot(leaf, value);
                    }
                }));
    }

    private static List<Basic> generated(Managed managed, Callback.Event event) {
        List<Basic> leaves = new ArrayList<>(0);
        for (Basic basic : event == Callback.Event.POST_REMOVE ? List.<Basic>of() : managed.type.generated()) {
            Object stored = managed.stored()[basic.slot()];
            if (stored != States.UNLOADED) {
                boolean inserted = event == Callback.Event.POST_PERSIST;
                boolean filled = switch (basic.column().generated()) {
                    case NEVER -> false;
                    case WHEN_NULL ->
                        inserted && (stored == null || !basic.column().insertable());
                    case ON_INSERT -> inserted;
                    case ALWAYS -> true;
                };
                if (filled) {
                    leaves.add(basic);
                }
            }
        }
        return leaves;
    }
}
