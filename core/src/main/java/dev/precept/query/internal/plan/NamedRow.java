package dev.precept.query.internal.plan;

import dev.precept.query.ResultRow;
import dev.precept.type.internal.Spelling;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** The items of one result with their names. */
public final class NamedRow implements ResultRow {

    private final List<String> names;
    private final @Nullable Object[] values;

    public NamedRow(List<String> names, @Nullable Object[] values) {
        this.names = names;
        this.values = values;
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public @Nullable Object get(int index) {
        if (index < 0 || index >= values.length) {
            throw new InvalidDataAccessApiUsageException(
                    "The row has " + values.length + " items, so there is none at index " + index + ".");
        }
        return values[index];
    }

    @Override
    public @Nullable Object get(String name) {
        int index = names.indexOf(name);
        for (int i = 0; index < 0 && i < names.size(); i++) {
            index = names.get(i).equalsIgnoreCase(name) ? i : -1;
        }
        if (index < 0) {
            throw new InvalidDataAccessApiUsageException(
                    "The row has no item \"" + name + "\", but " + names + "." + Spelling.suggest(name, names));
        }
        return values[index];
    }

    @Override
    @SuppressWarnings("unchecked") // The class of a primitive cannot cast its wrapper.
    public <V> @Nullable V get(String name, Class<V> valueClass) {
        return (V) Conversions.result(get(name), valueClass, name);
    }

    @Override
    public String toString() {
        return "ResultRow" + names;
    }
}
