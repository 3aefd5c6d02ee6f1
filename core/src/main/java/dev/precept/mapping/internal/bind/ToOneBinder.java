package dev.precept.mapping.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Site;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.Table.IndexKind;
import jakarta.persistence.CascadeType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Binds many-to-ones and one-to-ones outside ids. */
final class ToOneBinder {
    private final PhysicalNames names;
    private final Hierarchies entities;
    private final IdBinder ids;
    private final ColumnBinder columns;
    private final LinkTables links;

    ToOneBinder(PhysicalNames names, Hierarchies entities, IdBinder ids, ColumnBinder columns, LinkTables links) {
        this.names = names;
        this.entities = entities;
        this.ids = ids;
        this.columns = columns;
        this.links = links;
    }

    static ToOne leaf(
            Site site, int slot, AssociationDraft draft, BoundEntity target, List<Column> columns, boolean optional) {
        return new ToOne(
                site,
                slot,
                target.link(),
                columns,
                null,
                draft.kind() == AttributeKind.ONE_TO_ONE,
                optional,
                draft.fetch != Attribute.Fetch.EAGER,
                cascade(draft),
                draft.orphanRemoval,
                draft.join.onDelete);
    }

    static Set<CascadeType> cascade(AssociationDraft draft) {
        Set<CascadeType> operations = EnumSet.noneOf(CascadeType.class);
        operations.addAll(draft.cascade.contains(CascadeType.ALL) ? EnumSet.allOf(CascadeType.class) : draft.cascade);
        operations.remove(CascadeType.ALL);
        if (draft.orphanRemoval) {
            operations.add(CascadeType.REMOVE);
        }
        return Collections.unmodifiableSet(operations);
    }

    /** The inverse side of an alternate table shows what refers to the first table, so it must not act on that. */
    static boolean onlyShows(BoundEntity entity, AssociationDraft draft) {
        return entity.original != null && draft.mappedBy != null;
    }

    ToOne owning(Place place, Site site, int slot, AssociationDraft draft) {
        BoundEntity target = entities.target(draft, site);
        if (draft.mapsId != null) {
            throw new MappingException(
                    site + " has @MapsId, but the id belongs to "
                            + place.owner().root() + ".",
                    "Move the association there, or remove @MapsId.");
        }
        if (draft.joinsById) {
            return joinedById(place, site, slot, draft, target);
        }
        TableDraft joinTable = draft.joinTable;
        Place home = joinTable == null ? place : inJoinTable(place.owner(), site, draft, joinTable, target);
        Key key = columns.foreignKey(
                home,
                draft.join,
                ids.target(target),
                column -> names.strategy().joinColumnName(site.path(), column),
                !draft.optional || joinTable != null,
                site.toString());
        if (draft.kind() == AttributeKind.ONE_TO_ONE
                && draft.uniqueKey
                && key.columns().stream()
                        .anyMatch(column -> column.insertable() || key.table().draft().doctrine)) {
            key.table().add(IndexKind.UNIQUE_CONSTRAINT, key.columns(), site.toString());
        }
        boolean required =
                !draft.join.columns.isEmpty() && draft.join.columns.stream().noneMatch(column -> column.nullable);
        return leaf(site, slot, draft, target, key.columns(), draft.optional && (joinTable != null || !required));
    }

    private Place inJoinTable(
            BoundEntity entity, Site site, AssociationDraft draft, TableDraft joinTable, BoundEntity target) {
        if (entity.isTablePerClass() || draft.join.onDelete != OnDeleteAction.NO_ACTION) {
            throw new MappingException(
                    site
                            + " has a join table, which a many-to-one or one-to-one cannot have under TABLE_PER_CLASS or with an on-delete rule.",
                    "Use a join column.");
        }
        BoundTable table = links.joinTable(entity, site, joinTable, target);
        entity.optionalKeys.add(ids.dependentKey(
                entity, table, joinTable.owner, entity, UnaryOperator.identity(), "The owner of " + site));
        return new Place(entity, null, table, Place.Role.ATTRIBUTE);
    }

    private ToOne joinedById(Place place, Site site, int slot, AssociationDraft draft, BoundEntity target) {
        BoundEntity entity = place.owner();
        if (draft.optional) {
            throw new MappingException(
                    site + " joins by its id and is optional, so no column tells whether its target exists.",
                    "Set optional = false, or put @MapsId on the other side and mappedBy on this one.");
        }
        List<Column> own = ids.keyOf(entity.root()).columns();
        ColumnBinder.Target to = ids.target(target);
        List<Integer> positions = new ArrayList<>();
        for (ColumnDraft column : columns.align(draft.join, to, site.toString())) {
            String name = column.name;
            int position = name == null
                    ? positions.size()
                    : IntStream.range(0, own.size())
                            .filter(i -> names.refersTo(name, own.get(i).name()))
                            .findFirst()
                            .orElse(-1);
            if (position < 0
                    || own.size() != to.id().parts().size()
                    || own.get(position).codec().javaClass()
                            != to.id().columns().get(positions.size()).codec().javaClass()) {
                throw new MappingException(
                        site + " joins by its id, but the id columns " + own + " do not match those of " + target + ".",
                        "Name id columns of the same classes, or use @JoinColumn.");
            }
            positions.add(position);
        }
        if (entity.draft.ownsTable()) {
            Key key = ids.keyOf(entity);
            columns.constrain(
                    place,
                    new Key(
                            key.table(),
                            positions.stream().map(key.parts()::get).toList()),
                    draft.join,
                    to,
                    site.toString());
        }
        return leaf(
                site,
                slot,
                draft,
                target,
                positions.stream().map(own::get).map(IdBinder::readOnly).toList(),
                false);
    }

    ToOne inverse(BoundEntity entity, Site site, int slot, AssociationDraft draft) {
        BoundEntity target = entities.target(draft, site);
        owningSide(entity, site, draft, target);
        boolean shows = onlyShows(entity, draft);
        return new ToOne(
                site,
                slot,
                target.link(),
                List.of(),
                draft.mappedBy,
                true,
                draft.optional,
                draft.fetch != Attribute.Fetch.EAGER,
                shows ? Set.of() : cascade(draft),
                draft.orphanRemoval && !shows,
                OnDeleteAction.NO_ACTION);
    }

    /** The attribute that an inverse side of any kind is mapped by. */
    Attribute.Leaf owningSide(BoundEntity entity, Site site, AssociationDraft draft, BoundEntity target) {
        String path = requireNonNull(draft.mappedBy);
        if (draft.join.isStated() || draft.joinTable != null || draft.join.onDelete != OnDeleteAction.NO_ACTION) {
            throw new MappingException(
                    site + " is an inverse side, but describes a join.", "Describe it on the owning side.");
        }
        String subject = site + " is mapped by " + target + "." + path;
        if (!target.paths().contains(path)) {
            throw new MappingException(
                    subject + ", which does not exist.",
                    Faults.suggest(
                            path,
                            target.paths(),
                            "Name the attribute of " + target + " that refers to " + entity + "."));
        }
        AttributeDraft other = requireNonNull(target.draft.find(path));
        Set<AttributeKind> kinds = draft.kind() == AttributeKind.MANY_TO_MANY
                ? EnumSet.of(AttributeKind.MANY_TO_MANY)
                : EnumSet.of(AttributeKind.MANY_TO_ONE, AttributeKind.ONE_TO_ONE);
        if (!(other instanceof AssociationDraft owning) || !kinds.contains(other.kind())) {
            throw new MappingException(
                    subject + ", which is a " + other.kind() + ", but a " + draft.kind() + " needs one of " + kinds
                            + ".",
                    other instanceof FieldDraft
                            ? "Map that column as an association, or replace mappedBy with @JoinColumn(insertable = false, updatable = false)."
                            : "Change one of the two.");
        }
        if (owning.mappedBy != null) {
            throw new MappingException(
                    subject + ", which is an inverse side too.",
                    "Remove mappedBy from the side that owns the association.");
        }
        Attribute.Leaf leaf = target.leaf(path);
        BoundEntity referred = requireNonNull(entities.find(owning.target));
        if (!entity.first().isA(referred)) {
            throw new MappingException(
                    subject + ", which refers to " + referred + " and not to " + entity + ".",
                    "Name the attribute of " + target + " that refers to " + entity + ".");
        }
        return leaf;
    }
}
