package dev.precept.mapping.internal.draft;

import dev.precept.mapping.AssociationMapping;
import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.AttributeMapping;
import dev.precept.mapping.ChangeTrackingPolicy;
import dev.precept.mapping.EntityMapping;
import dev.precept.mapping.FieldMapping;
import dev.precept.mapping.IndexMapping;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.internal.model.Callback;
import dev.precept.mapping.internal.model.DeclaredQuery;
import dev.precept.mapping.internal.model.Table.IndexKind;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.InheritanceType;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;

/** One entity, with the attributes of its mapped superclasses as its own. A hierarchy's settings stand in its root. */
public final class EntityDraft extends Draft implements EntityMapping {

    public record Alternate(String entityName, String table) {}

    private final String name;
    private final String className;
    private final @Nullable Class<?> javaClass;
    private final NamingStrategy naming;
    public final @Nullable EntityDraft parent;

    /** Set when a driver or listener fails on it. Later stages pass it over, or they would report what follows from that. */
    public boolean broken;

    /** That of its module. */
    public @Nullable String alias;

    public boolean isAbstract;
    public TableDraft table = new TableDraft();
    public final List<TableDraft> secondaryTables = new ArrayList<>();
    public final List<Alternate> alternates = new ArrayList<>();
    public final Map<String, AttributeDraft> declared = new LinkedHashMap<>();
    public @Nullable Class<?> idClass;
    public GeneratorDraft generator = new GeneratorDraft.Assigned();
    public InheritanceType inheritance = InheritanceType.SINGLE_TABLE;
    /** Null unless the mapping asks for the column. */
    public @Nullable ColumnDraft discriminator;

    public DiscriminatorType discriminatorType = DiscriminatorType.STRING;
    public @Nullable String discriminatorValue;
    /** Null to follow the superclass, as is the policy. */
    public @Nullable Boolean readOnly;

    public boolean view;
    public @Nullable String uniqueWhileNull;
    public @Nullable ChangeTrackingPolicy changeTracking;
    /** Null to leave it to the naming strategy. */
    private @Nullable String prefix;
    /** With those of its superclasses. */
    public List<Callback> callbacks = List.of();

    public List<DeclaredQuery> queries = List.of();

    public EntityDraft(
            String name,
            String className,
            @Nullable Class<?> javaClass,
            @Nullable EntityDraft parent,
            NamingStrategy naming) {
        this.name = name;
        this.className = className;
        this.javaClass = javaClass;
        this.parent = parent;
        this.naming = naming;
    }

    public boolean isWhole() {
        return !broken && (parent == null || parent.isWhole());
    }

    public EntityDraft root() {
        return parent == null ? this : parent.root();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String className() {
        return className;
    }

    @Override
    public @Nullable Class<?> javaClass() {
        return javaClass;
    }

    @Override
    public boolean isA(Class<?> type) {
        return javaClass != null
                ? type.isAssignableFrom(javaClass)
                : className.equals(type.getName()) || (parent != null && parent.isA(type));
    }

    @Override
    public @Nullable EntityMapping superclass() {
        return parent;
    }

    @Override
    public boolean ownsTable() {
        return parent == null || root().inheritance != InheritanceType.SINGLE_TABLE;
    }

    @Override
    public String tableName() {
        if (!ownsTable()) {
            return root().tableName();
        }
        return table.name != null ? table.name : naming.tableName(name);
    }

    @Override
    public EntityMapping tableName(String value) {
        return change(this, () -> ownTable().name = named(value));
    }

    @Override
    public EntityMapping schema(String value) {
        return change(this, () -> ownTable().schema = named(value));
    }

    @Override
    public String prefix() {
        return prefix != null ? prefix : naming.prefix(className);
    }

    @Override
    public EntityMapping prefix(String value) {
        return change(this, () -> prefix = value);
    }

    @Override
    public boolean isReadOnly() {
        return readOnly != null ? readOnly : parent != null && parent.isReadOnly();
    }

    @Override
    public EntityMapping readOnly(boolean value) {
        return change(this, () -> readOnly = value);
    }

    @Override
    public ChangeTrackingPolicy changeTracking() {
        if (changeTracking != null) {
            return changeTracking;
        }
        return parent == null ? ChangeTrackingPolicy.IMPLICIT : parent.changeTracking();
    }

    @Override
    public EntityMapping changeTracking(ChangeTrackingPolicy policy) {
        return change(this, () -> changeTracking = policy);
    }

    @Override
    public <A extends Annotation> @Nullable A annotation(Class<A> type) {
        return javaClass == null ? null : AnnotatedElementUtils.findMergedAnnotation(javaClass, type);
    }

    private TableDraft ownTable() {
        if (!ownsTable()) {
            throw new MappingException(
                    "A listener names a table for " + name + ", whose rows are in the table of " + root() + ".",
                    "Name it only where ownsTable() is true.");
        }
        return table;
    }

    @Override
    public List<AttributeMapping> attributes() {
        return parent == null
                ? declaredAttributes()
                : Stream.concat(parent.attributes().stream(), declared.values().stream())
                        .toList();
    }

    @Override
    public List<AttributeMapping> declaredAttributes() {
        return List.copyOf(declared.values());
    }

    public @Nullable AttributeDraft find(String path) {
        int dot = path.lastIndexOf('.');
        if (dot < 0) {
            AttributeDraft own = declared.get(path);
            return own != null || parent == null ? own : parent.find(path);
        }
        AttributeDraft holder = find(path.substring(0, dot));
        return holder == null
                ? null
                : holder.children().stream()
                        .filter(child -> child.name().equals(path.substring(dot + 1)))
                        .findAny()
                        .orElse(null);
    }

    @Override
    public boolean hasAttribute(String path) {
        return find(path) != null;
    }

    @Override
    public FieldMapping field(String path) {
        return existing(path, FieldMapping.class, "field");
    }

    @Override
    public AssociationMapping association(String path) {
        return existing(path, AssociationMapping.class, "association");
    }

    private <T> T existing(String path, Class<T> type, String noun) {
        AttributeDraft attribute = find(path);
        if (!type.isInstance(attribute)) {
            List<String> names = attributes().stream()
                    .filter(type::isInstance)
                    .map(AttributeMapping::name)
                    .toList();
            throw new MappingException(
                    "A listener asks for the " + noun + " \"" + path + "\", which " + name + " does not have.",
                    Faults.suggest(path, names, "Check hasAttribute() and kind() first."));
        }
        return type.cast(attribute);
    }

    @Override
    public FieldMapping addField(String field) {
        return (FieldMapping)
                add(field, AttributeKind.FIELD, () -> new FieldDraft(field, javaClass == null ? null : member(field)));
    }

    @Override
    public FieldMapping addColumn(String column, String typeName) {
        AttributeDraft known = find(named(column));
        if (known != null && known.member != null) {
            throw new MappingException(
                    "A listener adds the column \"" + column + "\" to " + name
                            + ", which has an attribute of that name.",
                    "Choose another name, or check hasAttribute() first.");
        }
        return ((FieldMapping) add(column, AttributeKind.FIELD, () -> new FieldDraft(column, null))).typeName(typeName);
    }

    @Override
    public AssociationMapping addManyToOne(String field) {
        return addAssociation(field, AttributeKind.MANY_TO_ONE);
    }

    @Override
    public AssociationMapping addOneToOne(String field) {
        return addAssociation(field, AttributeKind.ONE_TO_ONE);
    }

    @Override
    public AssociationMapping addOneToMany(String field) {
        return addAssociation(field, AttributeKind.ONE_TO_MANY);
    }

    @Override
    public AssociationMapping addManyToMany(String field) {
        return addAssociation(field, AttributeKind.MANY_TO_MANY);
    }

    private AssociationMapping addAssociation(String field, AttributeKind kind) {
        return (AssociationMapping) add(field, kind, () -> {
            JavaMember member = member(field);
            AssociationDraft association = AssociationDraft.of(member, kind);
            if (association.rows != null && association.rows.isMap()) {
                association.rows.index = new FieldDraft(field, member.part(member.keyType()));
            }
            return association;
        });
    }

    private AttributeDraft add(String field, AttributeKind kind, Supplier<AttributeDraft> source) {
        checkOpen();
        AttributeDraft known = find(field);
        if (known != null && known.kind() == kind) {
            return known;
        }
        if (known != null && !declared.containsKey(field)) {
            throw new MappingException(
                    "A listener maps " + name + "." + field + " as a " + kind + ", but it is inherited as a "
                            + known.kind() + ".",
                    "Change it in the entity that declares it.");
        }
        AttributeDraft added = source.get();
        added.id = known != null && known.id;
        declared.put(field, added);
        return added;
    }

    private JavaMember member(String field) {
        AttributeDraft known = declared.get(field);
        if (known != null && known.member != null) {
            return known.member;
        }
        Map<String, Field> fields = new HashMap<>();
        if (javaClass != null) {
            ReflectionUtils.doWithFields(
                    javaClass,
                    found -> fields.putIfAbsent(found.getName(), found),
                    found -> !Modifier.isStatic(found.getModifiers()));
        }
        Field found = fields.get(field);
        if (found == null) {
            throw new MappingException(
                    "A listener maps " + name + "." + field + ", but the class has no such field.",
                    Faults.suggest(field, fields.keySet(), "For a column without a field, use addColumn."));
        }
        return JavaMember.of(ResolvableType.forClass(javaClass), found);
    }

    @Override
    public void removeAttribute(String attribute) {
        checkOpen();
        if (declared.remove(attribute) == null) {
            throw new MappingException(
                    "A listener removes \"" + attribute + "\", which " + name + " does not declare.",
                    Faults.suggest(
                            attribute, declared.keySet(), "Remove an attribute from the entity that declares it."));
        }
    }

    @Override
    public List<IndexMapping> indexes() {
        return List.copyOf(table.indexes);
    }

    @Override
    public IndexMapping addIndex(String... attributes) {
        IndexDraft index = new IndexDraft(IndexKind.INDEX, List.of(attributes), true);
        return change(index, () -> table.indexes.add(index));
    }

    @Override
    public EntityMapping uniqueWhileNull(String field) {
        field(field);
        if (parent != null) {
            throw new MappingException(
                    "A listener limits the unique constraints of " + name + ", which is not the root of its hierarchy.",
                    "Do that where superclass() is null.");
        }
        return change(this, () -> uniqueWhileNull = field);
    }

    @Override
    public void removeIndex(IndexMapping index) {
        checkOpen();
        if (!table.indexes.removeIf(known -> known == index)) {
            throw new MappingException(
                    "A listener removes " + index + ", which " + name + " does not declare.",
                    "Pass one of its indexes().");
        }
    }

    @Override
    public void freeze() {
        super.freeze();
        declared.values().forEach(AttributeDraft::freeze);
        table.indexes.forEach(IndexDraft::freeze);
    }

    @Override
    public String toString() {
        return name;
    }
}
