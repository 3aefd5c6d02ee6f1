package dev.precept.mapping.internal.bind;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.bind.Place.Role;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.ElementsDraft;
import dev.precept.mapping.internal.draft.EmbeddedDraft;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.JoinDraft;
import dev.precept.mapping.internal.draft.RowsDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.Attribute.Container;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.Site;
import dev.precept.mapping.internal.model.Attribute.Storage;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Identifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds collections of entities and of values. */
final class CollectionBinder {
    /** Where a collection's rows are, with the place for its index. */
    private record Layout(Storage storage, List<Column> owner, Attribute element, Place index) {}

    private final NamingStrategy naming;
    private final Hierarchies entities;
    private final IdBinder ids;
    private final ColumnBinder columns;
    private final ToOneBinder toOnes;
    private final LinkTables links;

    CollectionBinder(
            NamingStrategy naming,
            Hierarchies entities,
            IdBinder ids,
            ColumnBinder columns,
            ToOneBinder toOnes,
            LinkTables links) {
        this.naming = naming;
        this.entities = entities;
        this.ids = ids;
        this.columns = columns;
        this.toOnes = toOnes;
        this.links = links;
    }

    Plural elements(BoundEntity entity, Site site, ElementsDraft draft) {
        Place link = new Place(entity, null, links.collectionTable(entity, site, draft.table), Role.LINK_KEY);
        List<Column> owner = ownerKey(link, draft.table.owner, entity.draft.name(), site);
        Attribute element = part(
                link.as(Role.ELEMENT), draft.element, site.path(), naming.columnName(site.path()), new AtomicInteger());
        Attribute index = index(link, site, draft.rows, element);
        if (index != null) {
            link.table().add(IndexKind.PRIMARY_KEY, concat(owner, index), site.toString());
        } else if (draft.rows.container != Container.LIST
                && element instanceof Basic value
                && columns.fitsKey(value.column())) {
            link.table().add(IndexKind.UNIQUE_CONSTRAINT, concat(owner, element), site.toString());
        }
        Arrangements.check(site, draft, draft.rows, null);
        return new Plural(
                site,
                entity.slotOf(site.path()),
                draft.rows.container,
                Storage.LINK_TABLE,
                owner,
                element,
                index,
                null,
                null,
                Arrangements.ofValues(site, draft.rows, element),
                draft.fetch,
                Set.of(),
                false);
    }

    Plural association(BoundEntity entity, Site site, AssociationDraft draft, RowsDraft rows) {
        BoundEntity target = entities.target(draft, site);
        Layout layout = draft.mappedBy != null
                ? inverse(entity, site, draft, rows, target)
                : draft.kind() == AttributeKind.ONE_TO_MANY && draft.joinTable == null && draft.join.isStated()
                        ? inTarget(entity, site, draft, target)
                        : inJoinTable(entity, site, draft, target);
        Attribute index = index(layout.index(), site, rows, layout.element());
        boolean linked = draft.mappedBy == null && layout.storage() == Storage.LINK_TABLE;
        if (linked
                && (index != null
                        || rows.container != Container.LIST
                        || layout.index().table().draft().doctrine)) {
            layout.index()
                    .table()
                    .add(
                            IndexKind.PRIMARY_KEY,
                            concat(layout.owner(), index != null ? index : layout.element()),
                            site.toString());
        }
        Arrangements.check(site, draft, rows, target);
        boolean shows = ToOneBinder.onlyShows(entity, draft);
        return new Plural(
                site,
                entity.slotOf(site.path()),
                rows.container,
                layout.storage(),
                layout.owner(),
                layout.element(),
                index,
                rows.derivedKey,
                draft.mappedBy,
                Arrangements.ofEntities(site, rows, target, ids, entities),
                draft.fetch,
                shows ? Set.of() : ToOneBinder.cascade(draft),
                draft.orphanRemoval && !shows);
    }

    private Layout inJoinTable(BoundEntity entity, Site site, AssociationDraft draft, BoundEntity target) {
        TableDraft table = draft.joinTable == null ? new TableDraft() : draft.joinTable;
        Place link = new Place(entity, null, links.joinTable(entity, site, table, target), Role.LINK_KEY);
        List<Column> owner = ownerKey(link, table.owner, referrer(entity, site, target), site);
        List<Column> element = columns.foreignKey(
                        link,
                        draft.join,
                        ids.target(target),
                        column -> naming.joinColumnName(site.path(), column),
                        true,
                        site.toString())
                .columns();
        if (draft.kind() == AttributeKind.ONE_TO_MANY) {
            link.table().add(IndexKind.UNIQUE_CONSTRAINT, element, site.toString());
        }
        return new Layout(Storage.LINK_TABLE, owner, element(site, draft, target, element), link);
    }

    /** What the columns that refer to the owner are named after: the inverse side if there is one, or else the entity. */
    private String referrer(BoundEntity entity, Site site, BoundEntity target) {
        return target.family()
                .flatMap(BoundEntity::lineage)
                .flatMap(level -> level.declared.entrySet().stream())
                .filter(entry -> entry.getValue() instanceof AssociationDraft other
                        && site.path().equals(other.mappedBy)
                        && refersTo(other, entity))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(entity.draft.name());
    }

    private List<Column> ownerKey(Place link, JoinDraft join, String referrer, Site site) {
        return columns.foreignKey(
                        link,
                        join,
                        ids.target(link.owner()),
                        column -> naming.joinColumnName(referrer, column),
                        true,
                        "The owner of " + site)
                .columns();
    }

    private Layout inTarget(BoundEntity entity, Site site, AssociationDraft draft, BoundEntity target) {
        if (entity.original != null) {
            throw new MappingException(
                    site + " keeps its foreign key in the table of " + target
                            + ", where it cannot tell the alternate tables of " + entity.original + " apart.",
                    "Use a join table, or a many-to-one in " + target + " with mappedBy here.");
        }
        Place place = new Place(entity, target, target.table, Role.IN_TARGET);
        List<Column> owner = columns.foreignKey(
                        place,
                        draft.join,
                        ids.target(entity),
                        column -> naming.joinColumnName(site.path(), column),
                        false,
                        site.toString())
                .columns();
        return new Layout(
                Storage.TARGET_TABLE,
                owner,
                element(site, draft, target, ids.keyOf(target.root()).columns()),
                place);
    }

    private Layout inverse(BoundEntity entity, Site site, AssociationDraft draft, RowsDraft rows, BoundEntity target) {
        Leaf owning = toOnes.owningSide(entity, site, draft, target);
        Place place = new Place(entity, target, target.table, entity.original == null ? Role.IN_TARGET : Role.BORROWED);
        if (!(owning instanceof Plural other)) {
            return new Layout(
                    Storage.TARGET_TABLE,
                    owning.columns(),
                    element(site, draft, target, ids.keyOf(target.root()).columns()),
                    place);
        }
        if (rows.index != null) {
            throw new MappingException(
                    site + " stores positions or keys, but as the inverse side of a many-to-many it writes no rows.",
                    "Make it the owning side, or use @OrderBy or @MapKey.");
        }
        return new Layout(
                Storage.LINK_TABLE,
                ((ToOne) other.element()).columns(),
                element(site, draft, target, other.ownerColumns()),
                place);
    }

    private static ToOne element(Site collection, AssociationDraft draft, BoundEntity target, List<Column> key) {
        Class<?> javaClass = Objects.requireNonNullElse(target.draft.javaClass(), Object.class);
        return new ToOne(
                new Site(collection.entity(), collection.path(), javaClass, null),
                0,
                target.link(),
                key,
                null,
                draft.kind() == AttributeKind.ONE_TO_MANY,
                false,
                true,
                Set.of(),
                false,
                OnDeleteAction.NO_ACTION);
    }

    private @Nullable Attribute index(Place place, Site site, RowsDraft rows, Attribute element) {
        AttributeDraft draft = rows.index;
        if (draft == null) {
            return null;
        }
        AtomicInteger slots =
                new AtomicInteger(Attribute.leavesOf(List.of(element)).size());
        String name = naming.columnName(site.path()) + (rows.isMap() ? "_KEY" : "_ORDER");
        if (draft instanceof AssociationDraft key) {
            Site keySite = place.owner().site(site.path() + ".key", key);
            BoundEntity target = entities.target(key, keySite);
            ColumnBinder.Target to = ids.target(target);
            if (to.key().parts().size() == 1 && key.join.columns.size() <= 1) {
                ColumnDraft only = key.join.columns.isEmpty() ? new ColumnDraft() : key.join.columns.get(0);
                only.name = only.name == null ? name : only.name;
                key.join.columns = List.of(only);
            }
            UnaryOperator<String> referrer = column -> naming.joinColumnName(name, column);
            return ToOneBinder.leaf(
                    keySite,
                    slots.get(),
                    key,
                    target,
                    columns.foreignKey(place, key.join, to, referrer, false, keySite.toString())
                            .columns(),
                    false);
        }
        return part(place, draft, site.path() + (rows.isMap() ? ".key" : ".index"), name, slots);
    }

    /** An element or key, or an attribute inside one. */
    private Attribute part(Place place, AttributeDraft draft, String path, String columnName, AtomicInteger slots) {
        Site site = place.owner().site(path, draft);
        if (draft instanceof EmbeddedDraft) {
            List<Attribute> children = new ArrayList<>();
            for (AttributeDraft child : draft.children()) {
                String below = path + "." + child.name();
                children.add(part(place, child, below, naming.columnName(below), slots));
            }
            return new Attribute.Embedded(site, List.copyOf(children));
        }
        if (draft instanceof FieldDraft field && !field.version) {
            return new Basic(
                    site,
                    slots.getAndIncrement(),
                    columns.value(place, field, site, columnName).column(),
                    false);
        }
        if (draft instanceof AssociationDraft reference
                && reference.rows == null
                && reference.mappedBy == null
                && reference.joinTable == null
                && !reference.joinsById
                && reference.cascade.isEmpty()
                && !reference.orphanRemoval) {
            return toOnes.owning(place, site, slots.getAndIncrement(), reference);
        }
        throw new MappingException(
                site
                        + " stands in the row of a collection, which can hold only values and plain foreign keys: no collection, version, inverse side, join table or cascade.",
                "Remove it, or make the embeddable an entity.");
    }

    private static List<Column> concat(List<Column> owner, Attribute rest) {
        Map<Identifier, Column> byName = new LinkedHashMap<>();
        Stream.concat(
                        owner.stream(),
                        Attribute.leavesOf(List.of(rest)).stream().flatMap(leaf -> leaf.columns().stream()))
                .forEach(column -> byName.putIfAbsent(column.name(), column));
        return List.copyOf(byName.values());
    }

    private boolean refersTo(AssociationDraft association, BoundEntity entity) {
        BoundEntity target = entities.find(association.target);
        return target != null && target.isA(entity.first());
    }
}
