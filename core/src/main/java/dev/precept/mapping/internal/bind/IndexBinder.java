package dev.precept.mapping.internal.bind;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.IndexDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.Table.IndexColumn;
import dev.precept.sql.Identifier;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds the indexes, unique constraints and checks that a mapping states for a table, once its columns are there. */
final class IndexBinder {
    /** One item of an index or an ordering: a name, perhaps with a direction. */
    record Item(String name, boolean descending) {
        private static final Pattern FORM = Pattern.compile("(?is)(.*?)(?:(?:^|\\s+)(asc|desc))?");

        static Item parse(String text) {
            Matcher matcher = FORM.matcher(text.strip());
            return matcher.matches()
                    ? new Item(matcher.group(1), "desc".equalsIgnoreCase(matcher.group(2)))
                    : new Item(text, false);
        }

        /** In an index, a direction that stands alone is the name of a column. */
        static Item parseNamed(String text) {
            Item item = parse(text);
            return item.name().isEmpty() ? new Item(text.strip(), false) : item;
        }
    }

    private final PhysicalNames names;
    private final IdBinder ids;
    private final Faults faults;

    IndexBinder(PhysicalNames names, IdBinder ids, Faults faults) {
        this.names = names;
        this.ids = ids;
        this.faults = faults;
    }

    /** For a link table or a counter table, which belongs to this entity but holds none of its attributes. */
    void bind(BoundTable table, BoundEntity owner) {
        bind(table.draft(), List.of(table), owner, false, table.owner());
    }

    void bind(BoundEntity entity) {
        bind(entity.draft.table, entity.tables(), entity, true, entity.name);
        entity.secondaryTables.forEach(table -> bind(table.draft(), List.of(table), entity, true, entity.name));
    }

    private void bind(
            TableDraft draft, List<BoundTable> candidates, BoundEntity entity, boolean attributes, String owner) {
        Place place = Place.inRowOf(entity);
        for (TableDraft.Check check : draft.checks) {
            candidates
                    .get(0)
                    .add(new Constraint(
                            new Constraint.Check(List.of(), check.condition(), check.options()),
                            place.constraintName(check.name()),
                            owner,
                            null));
        }
        for (IndexDraft index : draft.indexes) {
            faults.at(index.origin, () -> {
                List<Item> items = index.columns.stream().map(Item::parseNamed).toList();
                for (BoundTable table : items.isEmpty() ? List.<BoundTable>of() : candidates) {
                    List<List<IndexColumn>> found = items.stream()
                            .map(item -> resolve(item, index, table, attributes ? entity : null))
                            .toList();
                    if (found.stream().noneMatch(List::isEmpty)) {
                        List<IndexColumn> keys =
                                found.stream().flatMap(List::stream).toList();
                        if (keys.stream().map(IndexColumn::name).distinct().count() < keys.size()) {
                            throw new MappingException(
                                    owner + " has " + index + ", which names a column twice.", "Name each once.");
                        }
                        table.add(new Constraint(
                                new Constraint.Index(index.kind, keys, index.where, index.options),
                                place.constraintName(index.name),
                                owner,
                                null));
                        return;
                    }
                }
                throw unresolved(index, items, candidates, attributes ? entity : null, owner);
            });
        }
    }

    private List<IndexColumn> resolve(Item item, IndexDraft index, BoundTable table, @Nullable BoundEntity entity) {
        List<Identifier> byColumn = table.columnNames().stream()
                .filter(column -> names.refersTo(item.name(), column))
                .limit(1)
                .toList();
        List<Column> ofAttribute = entity == null || (!index.byAttribute && !byColumn.isEmpty())
                ? List.of()
                : entity.leavesAt(item.name()).stream()
                        .flatMap(leaf -> leaf.columns().stream())
                        .toList();
        List<Identifier> found =
                entity == null || ofAttribute.isEmpty() ? byColumn : inTable(ofAttribute, table, entity);
        return found.stream()
                .map(name -> new IndexColumn(name, item.descending()))
                .toList();
    }

    /** The names of the columns in this table, or none unless it has them all. Each table has the id. */
    private List<Identifier> inTable(List<Column> columns, BoundTable table, BoundEntity entity) {
        List<Identifier> found = new ArrayList<>();
        for (Column column : columns) {
            int inId = ids.keyOf(entity.root()).columns().indexOf(column);
            if (inId >= 0) {
                entity.lineage()
                        .flatMap(level -> Stream.concat(Stream.of(ids.keyOf(level)), level.optionalKeys.stream()))
                        .filter(key -> key.table() == table)
                        .findFirst()
                        .ifPresent(key -> found.add(key.columns().get(inId).name()));
            } else if (entity.isTablePerClass() || column.table().equals(table.name())) {
                found.add(column.name());
            }
        }
        return found.size() == columns.size() ? found : List.of();
    }

    private RuntimeException unresolved(
            IndexDraft index,
            List<Item> items,
            List<BoundTable> candidates,
            @Nullable BoundEntity entity,
            String owner) {
        List<String> known = new ArrayList<>(entity == null ? List.of() : entity.paths());
        candidates.forEach(table -> table.columnNames().forEach(column -> known.add(column.text())));
        for (Item item : items) {
            if (candidates.stream()
                    .allMatch(table -> resolve(item, index, table, entity).isEmpty())) {
                // The column may be missing only because its attribute has a fault of its own.
                boolean whole = entity == null
                        || entity.lineage().allMatch(level -> level.bound.size() == level.declared.size());
                return whole
                        ? new MappingException(
                                owner + " has " + index + ", but \"" + item.name()
                                        + "\" is no column of its table, and no attribute that has one.",
                                Faults.suggest(item.name(), known, "Name a column or an attribute."))
                        : new Faults.Consequence();
            }
        }
        return new MappingException(
                owner + " has " + index
                        + (items.isEmpty() ? ", which has no column." : ", whose columns are in different tables."),
                "Give it one or more columns of one table.");
    }
}
