package dev.precept.mapping.internal.declared;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.Declarations;
import dev.precept.mapping.DoctrineSettings;
import dev.precept.mapping.FieldDeclaration;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.Components;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.IndexDraft;
import dev.precept.mapping.internal.model.DeclaredQuery;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Platform;
import dev.precept.type.internal.Codecs;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.InheritanceType;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns declared classes into the drafts of entities, with Doctrine's rules of inheritance. */
public final class DeclaredEntities {
    private final DeclaredClasses classes;
    private final NamingStrategy naming;
    private final Platform platform;
    private final Faults faults;
    private final FieldDrafts fields;
    private final AssociationDrafts associations;
    private final IdDrafts ids;
    private final DeclaredCallbacks callbacks;
    private final Map<DeclaredClass, EntityDraft> drafts = new LinkedHashMap<>();

    public DeclaredEntities(
            DeclaredClasses classes, NamingStrategy naming, Codecs codecs, Components components, Faults faults) {
        this.classes = classes;
        this.naming = naming;
        this.platform = codecs.platform();
        this.faults = faults;
        this.fields = new FieldDrafts(codecs, classes.settings().types());
        this.associations = new AssociationDrafts(classes, platform);
        this.ids = new IdDrafts(classes, components, platform);
        this.callbacks = new DeclaredCallbacks(classes, components, faults);
    }

    /** Each after its superclass. */
    public List<EntityDraft> read() {
        classes.all().stream().filter(DeclaredEntities::isEntity).forEach(this::draftOf);
        drafts.forEach((declared, draft) -> {
            if (draft.parent == null && draft.discriminator != null) {
                faults.at(declared.origin, () -> discriminate(draft));
            }
        });
        return List.copyOf(drafts.values());
    }

    private static boolean isEntity(DeclaredClass declared) {
        return declared.kind == Declarations.Kind.ENTITY;
    }

    private EntityDraft draftOf(DeclaredClass declared) {
        EntityDraft known = drafts.get(declared);
        if (known != null) {
            return known;
        }
        List<DeclaredClass> lineage = classes.lineage(declared);
        DeclaredClass above = lineage.stream()
                .filter(level -> level != declared && isEntity(level))
                .reduce((upper, lower) -> lower)
                .orElse(null);
        EntityDraft superclass = above == null ? null : draftOf(above);
        EntityDraft parent = superclass != null && superclass.root().discriminator != null ? superclass : null;
        EntityDraft draft = new EntityDraft(
                declared.toString(), classes.nameOf(declared), classes.classOf(declared), parent, naming);
        drafts.put(declared, draft);
        draft.origin = declared.origin;
        List<DeclaredClass> own = lineage.subList(parent == null ? 0 : lineage.indexOf(above) + 1, lineage.size());
        draft.broken = !faults.succeeds(() -> faults.at(declared.origin, () -> {
            describe(draft, declared, own);
            fill(draft, own);
            dropServedIndexes(draft);
            if (declared.readOnly) {
                // Unlike a read-only entity of Precept's, Doctrine's can be stored and removed.
                draft.declared.values().stream()
                        .filter(attribute -> !(attribute instanceof FieldDraft field && field.version))
                        .flatMap(attribute -> AttributeDrafts.columnsOf(attribute).stream())
                        .forEach(column -> column.updatable = false);
            }
            if (superclass != null && parent == null) {
                separate(draft, superclass);
            }
            Class<?> type = draft.javaClass();
            if (type != null) {
                draft.callbacks = callbacks.of(type, lineage);
                draft.queries = queries(draft, lineage);
            }
        }));
        return draft;
    }

    private void describe(EntityDraft draft, DeclaredClass declared, List<DeclaredClass> own) {
        Class<?> type = draft.javaClass();
        draft.table.doctrine = true;
        draft.table.origin = declared.origin;
        draft.isAbstract = type != null && Modifier.isAbstract(type.getModifiers());
        draft.extensions =
                own.stream().flatMap(level -> level.extensions.stream()).toList();

        for (DeclaredClass level : own) {
            draft.changeTracking = level.changeTracking == null ? draft.changeTracking : level.changeTracking;
            if (draft.parent == null && level.inheritance != null) {
                draft.inheritance = level.inheritance;
                discriminatorColumn(draft, level.discriminator);
            } else if (level.inheritance != null && level.inheritance != draft.root().inheritance) {
                throw new MappingException(
                        level + " has the inheritance type " + level.inheritance + " within the "
                                + draft.root().inheritance + " hierarchy of " + draft.root() + ".",
                        "Keep one type for a hierarchy.");
            }
        }
        if (type != null && (type.isRecord() || type.isEnum() || type.isInterface())) {
            throw new MappingException(
                    type.getName() + " is an entity, but no ordinary class, so its fields cannot be set in place.",
                    "Make it a class.");
        }
        if (draft.inheritance == InheritanceType.TABLE_PER_CLASS) {
            throw new MappingException(
                    draft + " has the inheritance type TABLE_PER_CLASS, which Doctrine never implemented.",
                    "Use JOINED or SINGLE_TABLE, or map the classes with annotations.");
        }
        if (draft.ownsTable()) {
            declared.table.describe(
                    draft.table, classes.settings().naming().tableName(draft.name()), DoctrineType.isMySql(platform));
        }
        addIndexes(draft, own);
    }

    private void discriminatorColumn(EntityDraft root, @Nullable DeclaredField stated) {
        ColumnDraft column = ColumnDraft.named(stated == null ? "dtype" : stated.name);
        root.discriminator = column;
        column.length = stated == null || stated.length == null ? 255 : stated.length;
        if (stated == null) {
            return;
        }
        DoctrineType type = DoctrineType.named(fields.unaliased(Objects.requireNonNullElse(stated.type, "string")));
        if (type == null || !(type.isWhole() || type == DoctrineType.STRING || type == DoctrineType.TEXT)) {
            throw new MappingException(
                    "The discriminator of " + root + " has the type \"" + stated.type + "\".",
                    "Make it a string or a whole number, or say which of those the type stands for.");
        }
        root.discriminatorType = type.isWhole() ? DiscriminatorType.INTEGER : DiscriminatorType.STRING;
        column.definition = stated.definition != null || type == DoctrineType.STRING || type == DoctrineType.INTEGER
                ? stated.definition
                : platform.declare(requireNonNull(type.usual(column)));
        column.nullable = stated.definition != null && FieldDrafts.takesNull(stated.definition);
        column.literal = true;
    }

    private void addIndexes(EntityDraft draft, List<DeclaredClass> own) {
        List<IndexDraft> indexes = draft.table.indexes;
        for (DeclaredClass level : own) {
            for (DeclaredClass.TableIndex stated :
                    level.kind == Declarations.Kind.ENTITY && level != own.get(own.size() - 1)
                            ? List.<DeclaredClass.TableIndex>of()
                            : level.indexes) {
                IndexDraft index = stated.draft().copy();
                index.origin = index.origin == null ? level.origin : index.origin;
                if (!draft.ownsTable()) {
                    classes.warn(
                            index.origin,
                            "As in Doctrine, " + index + " has no effect in " + draft + ". Declare it in "
                                    + draft.root() + ", whose table it is.");
                } else if (stated.special() && DoctrineType.isMySql(platform)) {
                    classes.warn(
                            index.origin,
                            "Precept neither creates nor drops " + index
                                    + ", which is a full-text or spatial one. Keep it in a migration.");
                } else {
                    index.kind = index.isUnique() && index.where == null ? IndexKind.UNIQUE_CONSTRAINT : index.kind;
                    if (index.where != null
                            && (DoctrineType.isMySql(platform)
                                    || platform.name().equals("sqlite"))) {
                        classes.warn(
                                index.origin,
                                "As in Doctrine, " + index + " covers all rows on " + platform.name()
                                        + ". To keep its condition, add the index with a metadata listener instead.");
                        index.where = null;
                    }
                    indexes.removeIf(other -> index.name != null
                            && index.name.equals(other.name)
                            && index.isUnique() == other.isUnique());
                    indexes.add(index);
                }
            }
        }
    }

    /** A unique constraint takes the place of a plain index on its columns, as does a one-to-one with several columns. */
    private static void dropServedIndexes(EntityDraft draft) {
        List<IndexDraft> unique = draft.table.indexes.stream()
                .filter(IndexDraft::isUnique)
                .collect(Collectors.toCollection(ArrayList::new));
        for (AttributeDraft attribute : draft.declared.values()) {
            if (attribute instanceof AssociationDraft one
                    && one.kind() == AttributeKind.ONE_TO_ONE
                    && one.uniqueKey
                    && one.join.columns.size() > 1) {
                unique.add(new IndexDraft(
                        IndexKind.UNIQUE_CONSTRAINT,
                        one.join.columns.stream()
                                .map(column -> requireNonNull(column.name))
                                .toList(),
                        false));
            }
        }
        draft.table.indexes.removeIf(index -> !index.isUnique()
                && unique.stream()
                        .anyMatch(other ->
                                other.columns.equals(index.columns) && Objects.equals(other.where, index.where)));
    }

    private void fill(EntityDraft draft, List<DeclaredClass> own) {
        AttributeDrafts attributes = new AttributeDrafts(classes, fields, associations, faults, draft);
        if (!faults.succeeds(() -> attributes.fill(own))) {
            throw new Faults.Consequence();
        }
        List<AttributeDraft> id = draft.root().declared.values().stream()
                .filter(AttributeDraft::isId)
                .toList();
        if (draft.parent != null) {
            if (draft.ownsTable()) {
                joinToRoot(draft, id);
            }
            return;
        }
        if (id.isEmpty()) {
            throw new MappingException(
                    draft + " has no id.",
                    classes.names().hasClasses()
                            ? "Map one, here or in a mapped superclass."
                            : "Map one. If it inherits its id, state its superclass: in the console, --extends=CHILD=PARENT.");
        }
        draft.idClass = id.size() > 1 ? Map.class : null;
        attributes.ids().forEach((field, declared) -> {
            if (declared.strategy != FieldDeclaration.Strategy.NONE) {
                if (id.size() > 1 || attributes.ids().size() > 1 || (field != id.get(0) && draft.javaClass() != null)) {
                    throw new MappingException(
                            declared + " is generated, but is part of a composite or embedded id.",
                            "Remove its generator, or make it the entity's only id field.");
                }
                faults.at(
                        declared.position(),
                        () -> draft.generator = ids.generator(draft, (FieldDraft) field, declared));
            }
        });
    }

    private static void joinToRoot(EntityDraft draft, List<AttributeDraft> id) {
        draft.table.owner.onDelete = OnDeleteAction.CASCADE;
        draft.table.owner.columns = id.stream()
                .flatMap(part -> AttributeDrafts.columnsOf(part).stream())
                .map(column -> {
                    ColumnDraft copy = ColumnDraft.named(requireNonNull(column.name));
                    copy.literal = true;
                    return copy;
                })
                .toList();
    }

    /** An entity that extends one without an inheritance type. Doctrine 2 gives it a whole table, without the associations. */
    private void separate(EntityDraft draft, EntityDraft superclass) {
        List<String> lost = superclass.declared.values().stream()
                .filter(attribute -> attribute instanceof AssociationDraft && !attribute.id)
                .map(AttributeDraft::name)
                .toList();
        String problem = draft + " extends the entity " + superclass + ", which has no inheritance type";
        if (!lost.isEmpty() && classes.settings().scope() != DoctrineSettings.Scope.LENIENT) {
            throw new MappingException(
                    problem + ", so it has no columns for " + lost + ".",
                    "Give " + superclass + " an inheritance type, or make it a mapped superclass.");
        }
        classes.warn(
                draft.origin,
                problem + ", so it gets a table with all its fields, and no query for " + superclass + " finds it."
                        + (lost.isEmpty() ? "" : " It lacks " + lost + "."));
        lost.forEach(draft.declared::remove);
        draft.generator = superclass.generator;
    }

    private void discriminate(EntityDraft root) {
        Map<String, EntityDraft> family = new LinkedHashMap<>();
        Set<DeclaredClass> levels = new LinkedHashSet<>();
        drafts.forEach((declared, draft) -> {
            if (draft.root() == root) {
                family.put(draft.className(), draft);
                levels.addAll(classes.lineage(declared));
            }
        });
        if (levels.stream().allMatch(level -> level.discriminatorMap.isEmpty())) {
            family.values()
                    .forEach(member -> member.discriminatorValue = member.name().toLowerCase(Locale.ROOT));
            return;
        }
        levels.forEach(level -> level.discriminatorMap.forEach(entry -> faults.at(entry.origin(), () -> {
            String className = classes.resolve(entry.className(), level);
            EntityDraft member = family.get(className);
            if (member == null) {
                throw new MappingException(
                        "The discriminator map of " + level + " names " + className + ", which is no entity below it.",
                        Faults.suggest(className, family.keySet(), "Correct the name, or add its mapping."));
            }
            if (member.discriminatorValue != null
                    && !member.discriminatorValue.equals(entry.value())
                    && classes.settings().scope() != DoctrineSettings.Scope.LENIENT) {
                throw new MappingException(
                        member + " has the discriminator values \"" + member.discriminatorValue + "\" and \""
                                + entry.value() + "\".",
                        "Keep one, and give it to the rows that have the other.");
            }
            member.discriminatorValue = entry.value();
        })));
        for (EntityDraft member : family.values()) {
            if (member.discriminatorValue == null
                    && member != root
                    && member.javaClass() != null
                    && !member.isAbstract) {
                faults.add(
                        member + " is not in the discriminator map of " + root + ".",
                        "Add it there, or make the class abstract.");
            }
            member.isAbstract |= member.discriminatorValue == null;
        }
    }

    private List<DeclaredQuery> queries(EntityDraft draft, List<DeclaredClass> lineage) {
        Map<String, DeclaredQuery> byName = new LinkedHashMap<>();
        for (DeclaredClass level : lineage) {
            for (DeclaredQuery query : level.queries) {
                DeclaredQuery.Result result = query.result();
                byName.put(
                        query.name(),
                        new DeclaredQuery(
                                draft.name() + "." + query.name(),
                                query.text().replace("__CLASS__", '`' + draft.className() + '`'),
                                result == null
                                        ? null
                                        : new DeclaredQuery.Result(
                                                result.entities().stream()
                                                        .map(entity -> new DeclaredQuery.OfEntity(
                                                                entity.className()
                                                                                .equals("__CLASS__")
                                                                        ? draft.className()
                                                                        : classes.resolve(entity.className(), level),
                                                                entity.labels(),
                                                                entity.discriminator()))
                                                        .toList(),
                                                result.columns())));
            }
        }
        return List.copyOf(byName.values());
    }
}
