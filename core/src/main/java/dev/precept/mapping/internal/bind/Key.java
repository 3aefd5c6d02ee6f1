package dev.precept.mapping.internal.bind;

import dev.precept.mapping.internal.model.Column;
import java.util.List;

/** The columns of one table that hold an entity's id, in the order of the id's own columns. */
record Key(BoundTable table, List<Part> parts) {
    /**
     * One column of a key.
     *
     * @param path where its value stands within the id; empty for a simple id
     * @param logicalName its name before it was spelled, from which those of join columns are derived
     */
    record Part(String path, String logicalName, Column column) {
        Part at(String other) {
            return new Part(other, logicalName, column);
        }
    }

    List<Column> columns() {
        return parts.stream().map(Part::column).toList();
    }
}
