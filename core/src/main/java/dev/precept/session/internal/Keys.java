package dev.precept.session.internal;

import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.Shape;
import dev.precept.type.internal.Codec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Makes the keys by which one hierarchy's rows are known. A key is the id's value itself where that is a sound map key,
 * so the common case allocates nothing.
 */
public final class Keys {

    private static final Set<Class<?>> PLAIN = Set.of(Long.class, Integer.class, Short.class, String.class, UUID.class);

    private static final class Composite {
        private final Object[] values;
        private final List<@Nullable Object> canonical;

        Composite(Object[] values, List<@Nullable Object> canonical) {
            this.values = values;
            this.canonical = canonical;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Composite key && canonical.equals(key.canonical);
        }

        @Override
        public int hashCode() {
            return canonical.hashCode();
        }
    }

    private final List<Column> columns;
    private final boolean plain;
    private final boolean plainLong;

    Keys(EntityModel entity) {
        this.columns = entity.idColumns();
        Codec first = columns.get(0).codec();
        this.plain = columns.size() == 1 && first.isBuiltIn() && PLAIN.contains(first.javaClass());
        this.plainLong = plain && first.readsPlainLong();
    }

    /** The key for the values of the id columns, or null if one is missing. */
    public @Nullable Object of(@Nullable Object[] values) {
        if (plain || Arrays.asList(values).contains(null)) {
            return plain ? values[0] : null;
        }
        Object[] copies = new Object[values.length];
        List<@Nullable Object> canonical = new ArrayList<>(values.length);
        for (int i = 0; i < values.length; i++) {
            copies[i] = columns.get(i).codec().snapshot(values[i]);
            canonical.add(columns.get(i).codec().canonical(values[i]));
        }
        return new Composite(copies, canonical);
    }

    /** The key for the value of the only id column. */
    @Nullable
    Object ofOne(Object value) {
        return plain ? value : of(new Object[] {value});
    }

    /** The key in the current row, or null if the columns are. */
    public @Nullable Object read(List<Shape.Value> id, ResultSet row) throws SQLException {
        if (plain) {
            return id.get(0).codec().read(row, id.get(0).position());
        }
        Object[] values = new Object[id.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = id.get(i).codec().read(row, id.get(i).position());
        }
        return of(values);
    }

    /** As {@link #read}, but gives {@code recent} itself if the key is that one, as it often is for rows in a run. */
    public @Nullable Object read(List<Shape.Value> id, ResultSet row, @Nullable Object recent) throws SQLException {
        if (!plainLong) {
            Object key = read(id, row);
            return key != null && key.equals(recent) ? recent : key;
        }
        long value = row.getLong(id.get(0).position());
        if (value == 0 && row.wasNull()) {
            return null;
        }
        return recent instanceof Long known && known == value ? recent : (Object) value;
    }

    /** The value of one id column. */
    public static Object part(Object key, int index) {
        return key instanceof Composite composite ? composite.values[index] : key;
    }

    /** An order of one hierarchy's keys that is the same in every JVM. */
    @SuppressWarnings("unchecked") // Both values come from the same column.
    public static int compare(@Nullable Object left, @Nullable Object right) {
        if (left instanceof Long one && right instanceof Long other) {
            return Long.compare(one, other);
        }
        if (left instanceof Composite one && right instanceof Composite other) {
            return Arrays.compare(one.canonical.toArray(), other.canonical.toArray(), Keys::compare);
        }
        if (left instanceof Comparable<?> comparable && right != null) {
            return ((Comparable<Object>) comparable).compareTo(right);
        }
        return String.valueOf(left).compareTo(String.valueOf(right));
    }
}
