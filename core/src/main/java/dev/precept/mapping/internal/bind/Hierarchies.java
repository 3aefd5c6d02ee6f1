package dev.precept.mapping.internal.bind;

import dev.precept.mapping.ChangeTrackingPolicy;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.NotifiesChanges;
import dev.precept.mapping.internal.bind.BoundTable.Role;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.sql.Identifier;
import dev.precept.type.internal.Codec;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.InheritanceType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The entities of a mapping with their tables and discriminators, before any attribute is bound. */
final class Hierarchies {
    private static final int DISCRIMINATOR_LENGTH = 31;

    private final PhysicalNames names;
    private final Tables tables;
    private final Map<String, String> resolvedTargets;
    private final Faults faults;
    private final List<BoundEntity> all = new ArrayList<>();
    private final Map<String, BoundEntity> byClassName = new HashMap<>();
    private final Map<String, BoundEntity> byName = new HashMap<>();
    private final Map<String, Integer> namesakes = new HashMap<>();

    Hierarchies(PhysicalNames names, Tables tables, Map<String, String> resolvedTargets, Faults faults) {
        this.names = names;
        this.tables = tables;
        this.resolvedTargets = resolvedTargets;
        this.faults = faults;
    }

    /** Each after its superclass. */
    List<BoundEntity> all() {
        return all;
    }

    List<BoundEntity> whole() {
        return all.stream().filter(entity -> entity.draft.isWhole()).toList();
    }

    /** The entity that an association's target stands for, or null. */
    @Nullable
    BoundEntity find(String className) {
        return byClassName.get(resolvedTargets.getOrDefault(className, className));
    }

    BoundEntity target(AssociationDraft association, Attribute.Site site) {
        BoundEntity target = find(association.target);
        if (target == null) {
            throw resolvedTargets.containsKey(association.target)
                    ? new Faults.Consequence()
                    : new MappingException(
                            site + " refers to " + association.target + ", which is no entity of this entity manager.",
                            "Mark the class @Entity and map its package. For an interface, name the class that stands for it, with targetEntity or among the target entities of the entity manager.");
        }
        if (!target.draft.isWhole()) {
            throw new Faults.Consequence();
        }
        JavaMember member = association.member;
        Class<?> javaClass = target.draft.javaClass();
        if (member != null && javaClass != null) {
            Class<?> declared = (association.rows == null ? member.type() : member.elementType()).toClass();
            if (!declared.isAssignableFrom(javaClass)) {
                throw new MappingException(
                        site + " is declared with " + declared.getName() + ", so it cannot hold its target "
                                + javaClass.getName() + ".",
                        "Correct the target or the declaration.");
            }
        }
        return target;
    }

    void addAll(List<EntityDraft> drafts) {
        for (EntityDraft draft : drafts) {
            namesakes.merge(draft.name(), 1, Integer::sum);
            draft.alternates.forEach(alternate -> namesakes.merge(alternate.entityName(), 1, Integer::sum));
        }
        drafts.forEach(draft -> faults.at(draft.origin, () -> add(draft)));
    }

    /** An entity gives up a name that another has too if it has an alias, or else if it follows Doctrine, which goes by full names. */
    private String uniqueName(EntityDraft draft, String name) {
        if (namesakes.getOrDefault(name, 0) < 2) {
            return name;
        }
        return draft.alias != null ? draft.alias + ":" + name : draft.table.doctrine ? draft.className() : name;
    }

    private void add(EntityDraft draft) {
        BoundEntity parent = draft.parent == null ? null : byClassName.get(draft.parent.className());
        if (draft.parent != null && parent == null) {
            throw new Faults.Consequence();
        }
        String prefix = draft.prefix();
        BoundEntity entity = new BoundEntity(
                draft,
                uniqueName(draft, draft.name()),
                prefix,
                parent,
                null,
                parent == null || draft.ownsTable() ? ownTable(draft, prefix, parent) : sharedTable(draft, parent));
        byClassName.put(draft.className(), entity);
        register(entity);
        for (TableDraft secondary : draft.secondaryTables) {
            if (secondary.name == null) {
                throw new MappingException("A secondary table of " + draft + " has no name.", "Give it one.");
            }
            entity.secondaryTables.add(tables.open(
                    tables.name(secondary, prefix, secondary.name, true),
                    draft.name(),
                    roleOf(draft),
                    secondary,
                    null));
        }
        for (EntityDraft.Alternate alternate : parent == null ? draft.alternates : List.<EntityDraft.Alternate>of()) {
            if (alternate.entityName().isBlank() || alternate.table().isBlank()) {
                throw new MappingException(
                        "An alternate table of " + draft + " has an empty name.",
                        "Give it an entity name and a table.");
            }
            BoundTable table = tables.open(
                    tables.name(draft.table, prefix, alternate.table(), true),
                    alternate.entityName(),
                    roleOf(draft),
                    draft.table,
                    null);
            register(new BoundEntity(draft, uniqueName(draft, alternate.entityName()), prefix, null, entity, table));
        }
    }

    private void register(BoundEntity entity) {
        BoundEntity namesake = byName.putIfAbsent(entity.name, entity);
        if (namesake != null) {
            faults.add(
                    namesake.draft.className() + " and " + entity.draft.className() + " both have the entity name "
                            + entity + ".",
                    "Give one of them another, with @Entity(name = ...), or put it in a module with an alias.");
        }
        if (entity.parent != null) {
            entity.parent.children.add(entity);
        }
        all.add(entity);
    }

    private static Role roleOf(EntityDraft draft) {
        return draft.view ? Role.VIEW : draft.isReadOnly() ? Role.READ : Role.WRITTEN;
    }

    private BoundTable ownTable(EntityDraft draft, String prefix, @Nullable BoundEntity parent) {
        boolean perClass = draft.root().inheritance == InheritanceType.TABLE_PER_CLASS;
        // In an error, only their classes can tell two entities of one name apart.
        String owner = namesakes.getOrDefault(draft.name(), 0) > 1 ? draft.className() : draft.name();
        return tables.open(
                tables.name(draft.table, prefix, draft.tableName(), draft.table.name != null),
                owner,
                perClass && draft.isAbstract ? Role.ABSTRACT : roleOf(draft),
                draft.table,
                perClass && parent != null ? parent.table : null);
    }

    private BoundTable sharedTable(EntityDraft draft, BoundEntity parent) {
        TableDraft own = draft.table;
        TableDraft shared = parent.table.draft();
        if ((own.name != null && !isNamed(parent.table, own.name))
                || (own.schema != null && !own.schema.equals(shared.schema))
                || own.options != null
                || own.comment != null
                || (draft.view && parent.table.role() != Role.VIEW)) {
            faults.add(
                    draft + " describes a table of its own, but its rows are in the table of " + draft.root() + ".",
                    "Describe the table there, or give that class @Inheritance(strategy = JOINED).");
        }
        return parent.table;
    }

    /** Whether the mapping can mean the table by this name. */
    boolean isNamed(BoundTable table, String name) {
        return Identifier.of(name).matches(table.stem())
                || names.spell(NamingStrategy.Kind.TABLE, name, true).matches(table.stem());
    }

    /** Runs once all entities are there. */
    void check() {
        new TreeMap<>(resolvedTargets).forEach((from, to) -> {
            if (!byClassName.containsKey(to)) {
                faults.add(
                        from + " is to be resolved to " + to + ", which is no entity of this entity manager.",
                        Faults.suggest(to, byClassName.keySet(), "Name the class of an entity."));
            } else if (byClassName.containsKey(from) && !from.equals(to)) {
                faults.add(
                        from + " is to be resolved to " + to + ", but is an entity itself.",
                        "Resolve only interfaces and classes that are no entities.");
            }
        });
        whole().stream()
                .filter(entity -> entity.original == null)
                .forEach(entity -> faults.at(entity.draft.origin, () -> check(entity)));
    }

    private void check(BoundEntity entity) {
        EntityDraft draft = entity.draft;
        if (!draft.alternates.isEmpty()
                && (entity.parent != null || !entity.children.isEmpty() || !draft.secondaryTables.isEmpty())) {
            faults.add(
                    entity + " has an alternate table, but also a superclass, a subclass or a secondary table.",
                    "Keep alternate tables for entities that have one table to themselves.");
        }
        if (entity.isTablePerClass() && !draft.secondaryTables.isEmpty()) {
            faults.add(
                    entity + " has a secondary table, but under TABLE_PER_CLASS each class has exactly one table.",
                    "Remove it, or use JOINED.");
        }
        if (entity.table.role() == Role.ABSTRACT && entity.family().allMatch(member -> member.draft.isAbstract)) {
            faults.add(
                    entity + " is abstract and has no concrete subclass, so under TABLE_PER_CLASS it has no table.",
                    "Map a subclass, or make it a @MappedSuperclass.");
        }
        Class<?> javaClass = draft.javaClass();
        if (draft.changeTracking() == ChangeTrackingPolicy.NOTIFY
                && javaClass != null
                && !draft.isAbstract
                && !NotifiesChanges.class.isAssignableFrom(javaClass)) {
            faults.add(
                    entity + " is tracked by notification, but has no way to notify.",
                    "Implement NotifiesChanges, or choose another policy.");
        }
        for (String name : draft.declared.keySet()) {
            if (draft.parent != null && draft.parent.hasAttribute(name)) {
                faults.add(
                        entity + "." + name + " hides a mapped attribute of " + draft.parent + ".",
                        "Remove or rename it.");
            }
        }
    }

    /** Gives each class of a hierarchy its value, and the hierarchy its column if it needs or asks for one. */
    void bindDiscriminator(BoundEntity root, TypeChooser types) {
        ColumnDraft stated = root.draft.discriminator;
        boolean stored =
                stated != null || (root.inheritance() == InheritanceType.SINGLE_TABLE && !root.children.isEmpty());
        DiscriminatorType type = root.draft.discriminatorType;
        Integer statedLength =
                type == DiscriminatorType.CHAR ? Integer.valueOf(1) : stated == null ? null : stated.length;
        Map<Object, BoundEntity> byValue = new HashMap<>();
        int length = statedLength == null ? DISCRIMINATOR_LENGTH : statedLength;
        for (BoundEntity entity : root.family().toList()) {
            Object value = discriminatorValue(entity, type);
            entity.discriminatorValue = value;
            BoundEntity other = byValue.putIfAbsent(value, entity);
            if (other != null) {
                faults.add(
                        other + " and " + entity + " both have the discriminator value \"" + value + "\".",
                        "Give each its own @DiscriminatorValue.");
            }
            if (value instanceof String text && text.length() > length && !entity.draft.isAbstract) {
                if (statedLength != null) {
                    faults.add(
                            "The discriminator value \"" + text + "\" of " + entity + " is longer than its column of "
                                    + statedLength + ".",
                            "Give it a shorter @DiscriminatorValue, or widen the column.");
                }
                length = text.length();
            }
        }
        if (stored) {
            ColumnDraft draft = stated == null ? new ColumnDraft() : stated;
            Codec codec = type == DiscriminatorType.INTEGER
                    ? types.builtIn("integer", null)
                    : types.builtIn("string", length);
            Identifier name = root.table.spelling(names.in(root.draft.table)
                    .column(Objects.requireNonNullElse(draft.name, "DTYPE"), draft.name != null));
            Column column = new Column(
                    root.table.name(),
                    name,
                    codec,
                    draft.literal && draft.nullable,
                    true,
                    false,
                    Column.Generated.NEVER,
                    new Column.Definition(draft.definition, null, null, false, draft.options, null));
            root.table.add(new BoundTable.Use(column, "The discriminator of " + root, null, false));
            root.discriminator = column;
        }
    }

    private Object discriminatorValue(BoundEntity entity, DiscriminatorType type) {
        String stated = entity.draft.discriminatorValue;
        if ("null".equals(stated) || "not null".equals(stated)) {
            faults.add(
                    entity + " has the discriminator value \"" + stated
                            + "\", which only Hibernate reads as a condition.",
                    "Give the class a value, and its rows too.");
        }
        if (type != DiscriminatorType.INTEGER) {
            return stated == null ? entity.plainName() : stated;
        }
        try {
            // Without a value, Hibernate stores the hash of the entity's name.
            return stated == null ? entity.draft.name().hashCode() : Integer.parseInt(stated);
        } catch (NumberFormatException e) {
            faults.add(
                    "The discriminator value \"" + stated + "\" of " + entity + " is no integer, but its column is.",
                    "Give it a number.");
            return entity.name;
        }
    }
}
