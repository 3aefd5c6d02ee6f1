package dev.precept.mapping.internal.model;

import dev.precept.mapping.ChangeTrackingPolicy;
import dev.precept.sql.QualifiedName;
import jakarta.persistence.InheritanceType;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** The frozen mapping of one entity. */
public final class EntityModel {

    /**
     * One of the tables that hold an entity's row.
     *
     * @param key its columns that hold the entity's id, in the order of the id's columns
     * @param optional whether the row exists only when one of its other columns is not null: a secondary table
     */
    public record EntityTable(QualifiedName name, List<Column> key, boolean optional) {}

    /**
     * The parts of a mapping. Every list includes what is inherited.
     *
     * @param name the name in queries
     * @param javaClass null when the mapping was loaded without its classes
     * @param alternate whether this maps its class to a second table of the same shape, and is found by name only
     * @param tables under joined inheritance the root's table first; under table-per-class the entity's own alone, and
     *     none if it is abstract; the same instances as in the superclass
     * @param discriminator null if the hierarchy has no such column
     * @param discriminatorValue a string or an integer, distinct within the hierarchy even without a column
     * @param uniqueWhileNull a column that takes a row out of the unique constraints unless it is null
     * @param callbacks in the order in which they run
     */
    public record Parts(
            String name,
            String className,
            @Nullable Class<?> javaClass,
            boolean isAbstract,
            boolean alternate,
            InheritanceType inheritance,
            List<EntityTable> tables,
            @Nullable Column discriminator,
            Object discriminatorValue,
            List<Attribute> attributes,
            IdModel id,
            Attribute.@Nullable Basic version,
            @Nullable Column uniqueWhileNull,
            boolean readOnly,
            ChangeTrackingPolicy changeTracking,
            List<Callback> callbacks) {}

    private final Parts parts;
    private final @Nullable EntityModel parent;
    private final EntityModel root;
    private final List<Attribute.Leaf> leaves;
    private final List<Column> idColumns;
    private final Map<String, Attribute> byPath = new LinkedHashMap<>();
    private List<EntityModel> subclasses = List.of();

    /** Makes the model and enters it among its superclasses' subclasses, so a hierarchy is built from the root down. */
    public EntityModel(Parts parts, @Nullable EntityModel parent) {
        this.parts = parts;
        this.parent = parent;
        this.root = parent == null ? this : parent.root;
        this.leaves = Attribute.leavesOf(parts.attributes()).stream()
                .sorted(Comparator.comparingInt(Attribute.Leaf::slot))
                .toList();
        this.idColumns = parts.id().columns();
        index(parts.attributes());
        for (EntityModel above = parent; above != null; above = above.parent) {
            above.subclasses =
                    Stream.concat(above.subclasses.stream(), Stream.of(this)).toList();
        }
    }

    private void index(List<Attribute> attributes) {
        for (Attribute attribute : attributes) {
            byPath.put(attribute.site().path(), attribute);
            if (attribute instanceof Attribute.Embedded embedded) {
                index(embedded.children());
            }
        }
    }

    public Parts parts() {
        return parts;
    }

    public String name() {
        return parts.name();
    }

    public Class<?> javaClass() {
        Class<?> javaClass = parts.javaClass();
        if (javaClass == null) {
            throw new InvalidDataAccessApiUsageException(
                    "The class " + parts.className() + " is mapped, but is not on the class path.");
        }
        return javaClass;
    }

    /** The class, or what stands for it in a mapping without its classes. */
    public Class<?> classOr(Class<?> standIn) {
        return Objects.requireNonNullElse(parts.javaClass(), standIn);
    }

    public @Nullable EntityModel parent() {
        return parent;
    }

    public EntityModel root() {
        return root;
    }

    /** All entities below this one, each after its superclass. */
    public List<EntityModel> subclasses() {
        return subclasses;
    }

    /** This entity and those below it. */
    public List<EntityModel> family() {
        return Stream.concat(Stream.of(this), subclasses.stream()).toList();
    }

    /** The classes that a row of this entity can have. */
    public List<EntityModel> concreteClasses() {
        return family().stream().filter(entity -> !entity.parts.isAbstract()).toList();
    }

    public boolean isA(EntityModel other) {
        return this == other || (parent != null && parent.isA(other));
    }

    public IdModel id() {
        return parts.id();
    }

    public List<Column> idColumns() {
        return idColumns;
    }

    public List<EntityTable> tables() {
        return parts.tables();
    }

    /** The table in which a row of exactly this class keeps the column. */
    public QualifiedName tableOf(Column column) {
        return isTablePerClass() ? tables().get(0).name() : column.table();
    }

    public boolean isTablePerClass() {
        return parts.inheritance() == InheritanceType.TABLE_PER_CLASS && (parent != null || !subclasses.isEmpty());
    }

    public List<Attribute> attributes() {
        return parts.attributes();
    }

    /** The leaves, each at the index of its slot. */
    public List<Attribute.Leaf> leaves() {
        return leaves;
    }

    /** The attribute at a path, which may lead into embeddables. */
    public @Nullable Attribute attribute(String path) {
        return byPath.get(path);
    }

    public Set<String> paths() {
        return Collections.unmodifiableSet(byPath.keySet());
    }

    @Override
    public String toString() {
        return name();
    }
}
