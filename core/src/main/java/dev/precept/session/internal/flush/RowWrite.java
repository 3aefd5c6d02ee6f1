package dev.precept.session.internal.flush;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Articles;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.session.internal.Keys;
import dev.precept.session.internal.Managed;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The insert, update or delete of one row, or for a link table the delete of all rows that match. */
final class RowWrite {

    enum Kind {
        INSERT,
        UPDATE,
        DELETE
    }

    /** A column and its value, which may be a {@link References.PendingId}. */
    record Cell(Column column, @Nullable Object value) {
        Identifier name() {
            return column.name();
        }

        boolean isFor(Identifier name) {
            return column.name() == name || column.name().equals(name);
        }

        @Nullable
        Object resolved() {
            return value instanceof References.PendingId pending
                    ? Keys.part(requireNonNull(pending.entity().key), pending.part())
                    : value;
        }

        boolean isUnresolved() {
            return value instanceof References.PendingId pending && pending.entity().key == null;
        }
    }

    /** A foreign key of the row; {@code declared} is the class whose table it points at. */
    record Reference(Attribute.Site site, List<Column> columns, EntityModel declared, Managed target) {}

    final Kind kind;
    final QualifiedName table;

    /** The entity that the row belongs to; for a link table, the collection's owner. */
    final Managed entity;

    final List<Cell> cells;

    /** Finds the row. For an insert it holds the key, which a later update of the same row needs. */
    final List<Cell> where;

    /** The version that the row must have, if it has one. */
    @Nullable
    Cell expectedVersion;

    /** Whether finding no row is a conflict. */
    boolean needsRow;

    /** Whether the insert makes the entity's id. */
    boolean generatesId;

    /** Whether strings in {@link #where} must match exactly, because no key makes the match unique. */
    boolean exactText;

    /** Whether it must come after another write of its kind to its table. */
    boolean waitsForPeer;

    /** Its place in the {@link WriteOrder} that is being worked out. */
    WriteOrder.@Nullable Node node;

    /** The insert that runs if this update finds no row. */
    @Nullable
    RowWrite fallback;

    /** Former values of columns that a collection writes, which the entity's own snapshots do not have. */
    final List<Cell> formerly = new ArrayList<>(0);

    final List<Reference> takes = new ArrayList<>(0);
    final List<Reference> releases = new ArrayList<>(0);

    RowWrite(Kind kind, QualifiedName table, Managed entity, List<Cell> where) {
        this.kind = kind;
        this.table = table;
        this.entity = entity;
        this.where = where;
        this.cells = new ArrayList<>(
                kind == Kind.INSERT ? entity.type.model().leaves().size() + 1 : kind == Kind.UPDATE ? 4 : 0);
    }

    @Nullable
    Cell cell(Identifier name) {
        for (Cell cell : cells) {
            if (cell.isFor(name)) {
                return cell;
            }
        }
        return null;
    }

    /** Sets a column, in place of any value that it had. */
    void put(Cell cell) {
        for (int i = 0; i < cells.size(); i++) {
            if (cells.get(i).isFor(cell.name())) {
                cells.set(i, cell);
                return;
            }
        }
        cells.add(cell);
    }

    /** Whether it is an update that sets nothing. */
    boolean isEmpty() {
        return kind == Kind.UPDATE && cells.isEmpty();
    }

    boolean hasColumnsOf(RowWrite other) {
        if (cells.size() != other.cells.size()) {
            return false;
        }
        for (int i = 0; i < cells.size(); i++) {
            if (!cells.get(i).isFor(other.cells.get(i).name())) {
                return false;
            }
        }
        return true;
    }

    /** How many cells its statement tests: those that find the row, and then the version. */
    int conditionCount() {
        return kind == Kind.INSERT ? 0 : where.size() + (expectedVersion == null ? 0 : 1);
    }

    Cell condition(int index) {
        return index < where.size() ? where.get(index) : requireNonNull(expectedVersion);
    }

    /** A further update of the same row. */
    RowWrite companion() {
        return new RowWrite(Kind.UPDATE, table, entity, where);
    }

    @Override
    public String toString() {
        return kind.name().toLowerCase(Locale.ROOT) + " of " + Articles.a(entity.type);
    }
}
