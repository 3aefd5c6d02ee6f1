package dev.precept.mapping.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.bind.ColumnBinder.Target;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.JoinDraft;
import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.Attribute.Site;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.type.internal.Codec;
import jakarta.persistence.InheritanceType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;

/** Binds ids and the keys of tables. It does so on demand, because an id can be made of other entities' ids. */
final class IdBinder {
    private final PhysicalNames names;
    private final Hierarchies entities;
    private final ColumnBinder columns;
    private final Map<BoundEntity, Key> keys = new HashMap<>();
    private final Set<BoundEntity> attempted = new HashSet<>();
    private final List<BoundEntity> waiting = new ArrayList<>();

    IdBinder(PhysicalNames names, Hierarchies entities, ColumnBinder columns) {
        this.names = names;
        this.entities = entities;
        this.columns = columns;
    }

    Target target(BoundEntity entity) {
        return new Target(entity, keyOf(entity), keyOf(entity.root()));
    }

    /** The key of the entity's own table. */
    Key keyOf(BoundEntity entity) {
        Key known = keys.get(entity);
        if (known != null) {
            return known;
        }
        if (waiting.contains(entity)) {
            List<BoundEntity> circle = waiting.subList(waiting.indexOf(entity), waiting.size());
            throw new MappingException(
                    "The id of " + entity + " is derived from itself, by way of " + circle + ".",
                    "Give one of them an id of its own.");
        }
        if (!attempted.add(entity)) {
            throw new Faults.Consequence();
        }
        waiting.add(entity);
        try {
            Key key = entity.parent == null ? bindId(entity) : subclassKey(entity, entity.parent);
            keys.put(entity, key);
            return key;
        } finally {
            waiting.remove(entity);
        }
    }

    private Key subclassKey(BoundEntity entity, BoundEntity parent) {
        return entity.inheritance() == InheritanceType.JOINED
                ? dependentKey(
                        entity,
                        entity.table,
                        entity.draft.table.owner,
                        entity.draft.table.doctrine ? entity.root() : parent,
                        UnaryOperator.identity(),
                        "The key of " + entity)
                : new Key(entity.table, keyOf(parent).parts());
    }

    /** The key of a table whose rows extend those of another. */
    Key dependentKey(
            BoundEntity entity,
            BoundTable table,
            JoinDraft join,
            BoundEntity extended,
            UnaryOperator<String> referrer,
            String owner) {
        Key key = columns.foreignKey(
                new Place(entity, null, table, Place.Role.ID), join, target(extended), referrer, true, owner);
        table.add(IndexKind.PRIMARY_KEY, key.columns(), entity.name);
        return key;
    }

    static List<AttributeDraft> idAttributes(EntityDraft draft) {
        return draft.declared.values().stream().filter(AttributeDraft::isId).toList();
    }

    private Key bindId(BoundEntity root) {
        List<AttributeDraft> attributes = idAttributes(root.draft);
        if (attributes.isEmpty()) {
            throw new MappingException(
                    root + " has no id.", "Mark a field with @Id from jakarta.persistence, or with @EmbeddedId.");
        }
        if (attributes.size() > 1 && root.draft.idClass == null && root.draft.javaClass() != null) {
            throw new MappingException(
                    root + " has several @Id attributes, but no class for its id.",
                    "Add @IdClass with a class or record that has a field for each.");
        }
        Map<String, AttributeDraft> leaves = new LinkedHashMap<>();
        attributes.forEach(attribute -> BoundEntity.flatten(attribute, attribute.name(), leaves));
        String holder = attributes.size() == 1 && (root.draft.idClass == null || isParentsIdClass(root))
                ? attributes.get(0).name()
                : "";
        Place place = Place.inRowOf(root).as(Place.Role.ID);
        Map<String, Key.Part> derived = new HashMap<>();
        Map<String, List<String>> derivations = new LinkedHashMap<>();
        root.declared.forEach((path, attribute) -> {
            if (attribute instanceof AssociationDraft association && association.mapsId != null) {
                derivations.put(path, derive(place, path, association, holder, leaves, derived));
            }
        });
        List<Key.Part> parts = new ArrayList<>();
        leaves.forEach((path, leaf) -> {
            String within = holder.isEmpty() ? path : path.substring(Math.min(path.length(), holder.length() + 1));
            Site site = root.site(path, leaf);
            if (leaf instanceof FieldDraft field) {
                Key.Part part = derived.containsKey(path)
                        ? derived.get(path)
                        : columns.value(place, field, site, names.strategy().columnName(path));
                root.bound.put(path, new Basic(site, root.slotOf(path), part.column(), false));
                parts.add(part.at(within));
            } else {
                bindParent(place, path, leaf).parts().forEach(part -> parts.add(part.at(below(within, part.path()))));
            }
        });
        derivations.forEach((path, idPaths) -> {
            AssociationDraft association = (AssociationDraft) requireNonNull(root.declared.get(path));
            Site site = root.site(path, association);
            List<Column> shared = idPaths.stream()
                    .map(idPath -> readOnly(root.leaf(idPath).columns().get(0)))
                    .toList();
            root.bound.put(
                    path,
                    ToOneBinder.leaf(
                            site, root.slotOf(path), association, entities.target(association, site), shared, false));
        });
        Key key = new Key(root.table, List.copyOf(parts));
        root.table.add(IndexKind.PRIMARY_KEY, key.columns(), root.name);
        return key;
    }

    private Key bindParent(Place place, String path, AttributeDraft leaf) {
        BoundEntity root = place.owner();
        Site site = root.site(path, leaf);
        if (!(leaf instanceof AssociationDraft association)
                || !isForeignKey(association)
                || association.mapsId != null) {
            throw new MappingException(
                    site + " is part of an id, but is neither a value nor a foreign key in the entity's table.",
                    "Keep to fields, and to owning many-to-ones and one-to-ones without a join table or @MapsId.");
        }
        BoundEntity parent = entities.target(association, site);
        Key key = foreignKey(place, path, association, parent);
        root.bound.put(path, ToOneBinder.leaf(site, root.slotOf(path), association, parent, key.columns(), false));
        return key;
    }

    private static boolean isForeignKey(AssociationDraft association) {
        return association.rows == null && association.mappedBy == null && association.joinTable == null;
    }

    private Key foreignKey(Place place, String path, AssociationDraft association, BoundEntity parent) {
        String owner = place.owner() + "." + path;
        Key key = columns.foreignKey(
                place,
                association.join,
                target(parent),
                column -> names.strategy().joinColumnName(path, column),
                true,
                owner);
        if (association.kind() == AttributeKind.ONE_TO_ONE && association.uniqueKey) {
            key.table().add(IndexKind.UNIQUE_CONSTRAINT, key.columns(), owner);
        }
        return key;
    }

    /** Makes the join columns of a {@code @MapsId} association the columns of id attributes, whose paths it returns. */
    private List<String> derive(
            Place place,
            String path,
            AssociationDraft association,
            String holder,
            Map<String, AttributeDraft> leaves,
            Map<String, Key.Part> derived) {
        Site site = place.owner().site(path, association);
        String named = requireNonNull(association.mapsId);
        String aim = named.equals(holder) && leaves.containsKey(holder) ? holder : below(holder, named);
        Set<String> covered = leaves.keySet().stream()
                .filter(leaf -> aim.isEmpty() || leaf.equals(aim) || leaf.startsWith(aim + "."))
                .collect(Collectors.toCollection(TreeSet::new));
        if (!isForeignKey(association) || covered.isEmpty()) {
            throw new MappingException(
                    site
                            + (covered.isEmpty()
                                    ? " maps \"" + named + "\", which is no part of the id " + leaves.keySet() + "."
                                    : " has @MapsId, but no foreign key in the entity's table."),
                    "Put @MapsId on a many-to-one or one-to-one without a join table, and name an attribute of the embedded id, or none for the whole id.");
        }
        BoundEntity parent = entities.target(association, site);
        Key key = foreignKey(place, path, association, parent);
        List<String> idPaths = key.parts().stream()
                .map(part -> covered.size() == 1 && key.parts().size() == 1
                        ? covered.iterator().next()
                        : below(aim, part.path()))
                .toList();
        for (int i = 0; i < idPaths.size(); i++) {
            Key.Part part = key.parts().get(i);
            AttributeDraft leaf = leaves.get(idPaths.get(i));
            boolean fits = leaf instanceof FieldDraft
                    && (leaf.member == null
                            || Codec.boxed(leaf.javaType()).toClass()
                                    == part.column().codec().javaClass());
            if (!fits || covered.size() != idPaths.size() || derived.put(idPaths.get(i), part) != null) {
                throw new MappingException(
                        site + " maps " + covered + " to the id of " + parent
                                + ", but they differ in their shape or classes, or another association maps them too.",
                        "Declare that part of the id with the class of the id of " + parent + ".");
            }
        }
        return idPaths;
    }

    static Column readOnly(Column column) {
        return new Column(
                column.table(),
                column.name(),
                column.codec(),
                column.nullable(),
                false,
                false,
                Column.Generated.NEVER,
                Column.Definition.PLAIN);
    }

    private static String below(String path, String name) {
        return path.isEmpty() || name.isEmpty() ? path + name : path + "." + name;
    }

    /** Whether the id is one association, and the id class merely repeats that of its target. */
    private boolean isParentsIdClass(BoundEntity root) {
        List<AttributeDraft> attributes = idAttributes(root.draft);
        return attributes.size() == 1
                && attributes.get(0) instanceof AssociationDraft association
                && root.draft.idClass != null
                && ReflectionUtils.findField(root.draft.idClass, association.name()) == null;
    }

    /** The id class of a root whose key is bound, if it has one of its own. */
    @Nullable
    Class<?> idClass(BoundEntity root) {
        Class<?> idClass = root.draft.idClass;
        List<AttributeDraft> attributes = idAttributes(root.draft);
        if (idClass == null || (isParentsIdClass(root) && classOfId(attributes.get(0)) == idClass)) {
            return null;
        }
        if (idClass == Map.class) {
            return idClass;
        }
        Map<String, Field> fields = new TreeMap<>();
        ReflectionUtils.doWithFields(
                idClass,
                field -> fields.put(field.getName(), field),
                field -> !field.isSynthetic() && (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0);
        Set<String> wanted =
                attributes.stream().map(AttributeDraft::name).collect(Collectors.toCollection(TreeSet::new));
        if (!fields.keySet().equals(wanted) || Modifier.isAbstract(idClass.getModifiers())) {
            throw new MappingException(
                    "The id class " + idClass.getSimpleName() + " has the fields " + fields.keySet()
                            + ", but the @Id attributes of " + root + " are " + wanted + ".",
                    "Make it a concrete class or a record with exactly those fields.");
        }
        for (AttributeDraft attribute : attributes) {
            Class<?> actual = Codec.boxed(
                            ResolvableType.forField(requireNonNull(fields.get(attribute.name())), idClass))
                    .toClass();
            Class<?> expected = classOfId(attribute);
            if (actual != expected && actual != attribute.javaType().toClass()) {
                throw new MappingException(
                        idClass.getSimpleName() + "." + attribute.name() + " is a " + actual.getSimpleName() + ", but "
                                + root + "." + attribute.name() + " needs a " + expected.getSimpleName() + ".",
                        "Change its class.");
            }
        }
        return idClass;
    }

    private Class<?> classOfId(AttributeDraft attribute) {
        if (!(attribute instanceof AssociationDraft association)) {
            return Codec.boxed(attribute.javaType()).toClass();
        }
        EntityDraft parent =
                requireNonNull(entities.find(association.target)).draft.root();
        return parent.idClass != null
                ? parent.idClass
                : classOfId(idAttributes(parent).get(0));
    }
}
