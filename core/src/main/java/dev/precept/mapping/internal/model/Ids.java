package dev.precept.mapping.internal.model;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.Attribute.Embedded;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Converts between an entity, its id as users write it, and the values of its id columns. */
public final class Ids {

    private Ids() {}

    /** The values of an entity's id columns; null for each that it does not have yet. */
    public static @Nullable Object[] valuesOf(EntityModel entity, Object instance) {
        IdModel id = entity.id();
        List<@Nullable Object> values = new ArrayList<>();
        for (Leaf leaf : id.leaves()) {
            Object value = States.get(entity, leaf, instance);
            if (leaf instanceof ToOne parent) {
                values.addAll(Arrays.asList(
                        value == null ? new Object[parent.columns().size()] : valuesOf(parent.target(), value)));
            } else {
                values.add(isUnset(id, leaf, value) ? null : value);
            }
        }
        for (ToOne parent : id.derivedFrom()) {
            Object source = States.get(entity, parent, instance);
            if (source != null) {
                Object[] derived = valuesOf(parent.target(), source);
                for (int i = 0; i < derived.length; i++) {
                    values.set(positionOf(entity, parent.columns().get(i)), derived[i]);
                }
            }
        }
        return values.toArray();
    }

    /** Whether the value is the 0 that a generated primitive id starts with. */
    public static boolean isUnset(IdModel id, Leaf leaf, @Nullable Object value) {
        return leaf.site().javaType().isPrimitive()
                && !(id.generation() instanceof IdModel.Generation.Assigned)
                && value instanceof Number number
                && number.longValue() == 0;
    }

    /** Where a column of a {@code @MapsId} association stands among the id columns. */
    public static int positionOf(EntityModel entity, Column column) {
        return entity.idColumns().stream().map(Column::name).toList().indexOf(column.name());
    }

    /** The values of the id columns for an id that a user passed in. */
    public static Object[] valuesOfId(EntityModel entity, @Nullable Object id) {
        if (id == null) {
            throw new InvalidDataAccessApiUsageException("The id of " + Articles.a(entity) + " must not be null.");
        }
        IdModel model = entity.id();
        Class<?> idClass = model.idClass();
        List<Object> values = new ArrayList<>();
        if (idClass == null) {
            add(entity, model.attributes().get(0), id, values);
        } else if (idClass == Map.class) {
            List<String> names =
                    model.attributes().stream().map(part -> part.site().name()).toList();
            if (!(id instanceof Map<?, ?> parts) || !parts.keySet().equals(Set.copyOf(names))) {
                throw new InvalidDataAccessApiUsageException(
                        "The id of " + entity + " is a Map with the keys " + names + ".");
            }
            model.attributes()
                    .forEach(part -> add(entity, part, parts.get(part.site().name()), values));
        } else {
            expect(entity, idClass, id);
            for (Attribute part : model.attributes()) {
                add(entity, part, ReflectionUtils.getField(field(idClass, part), id), values);
            }
        }
        return values.toArray();
    }

    private static void add(EntityModel entity, Attribute part, @Nullable Object value, List<Object> values) {
        if (value == null) {
            throw new InvalidDataAccessApiUsageException(part.site() + " is part of the id, and must not be null.");
        }
        if (part instanceof Embedded embedded) {
            expect(entity, embedded.site().javaType(), value);
            for (Attribute child : embedded.children()) {
                add(entity, child, requireNonNull(child.site().accessor()).get(value), values);
            }
        } else if (part instanceof ToOne parent) {
            EntityModel target = parent.target();
            values.addAll(Arrays.asList(
                    target.javaClass().isInstance(value) ? valuesOf(target, value) : valuesOfId(target, value)));
        } else {
            Class<?> expected = ((Basic) part).column().codec().javaClass();
            Object widened =
                    expected == Long.class && value instanceof Integer small ? (Object) small.longValue() : value;
            expect(entity, expected, widened);
            values.add(widened);
        }
    }

    private static void expect(EntityModel entity, Class<?> expected, Object value) {
        if (!expected.isInstance(value)) {
            throw new InvalidDataAccessApiUsageException("The id of " + entity + " is a " + expected.getName()
                    + ", but a " + value.getClass().getName() + " was given.");
        }
    }

    /** The id as users write it, or null if the entity has none of it yet. */
    public static @Nullable Object idOf(EntityModel entity, Object instance) {
        Class<?> idClass = entity.id().idClass();
        if (idClass == null) {
            Attribute only = entity.id().attributes().get(0);
            Object value = partOf(entity, only, instance, Object.class);
            return only instanceof Leaf leaf && isUnset(entity.id(), leaf, value) ? null : value;
        }
        return ofParts(
                entity,
                entity.id().attributes().stream()
                        .map(part -> partOf(entity, part, instance, classOf(idClass, part)))
                        .toArray());
    }

    /** The id as users write it, from the next values, which are those of the id columns. */
    public static Object ofValues(EntityModel entity, Iterator<?> values) {
        Class<?> idClass = entity.id().idClass();
        List<Attribute> parts = entity.id().attributes();
        return requireNonNull(
                idClass == null
                        ? partFrom(parts.get(0), Object.class, values)
                        : ofParts(
                                entity,
                                parts.stream()
                                        .map(part -> partFrom(part, classOf(idClass, part), values))
                                        .toArray()));
    }

    private static @Nullable Object partFrom(Attribute part, Class<?> wanted, Iterator<?> values) {
        if (part instanceof ToOne parent) {
            if (wanted != part.site().javaType()) {
                return ofValues(parent.target(), values);
            }
            // This id holds an entity, of which only the id counts.
            Object target = Instantiator.of(parent.target().javaClass()).create();
            for (Attribute own : parent.target().id().attributes()) {
                requireNonNull(own.site().accessor())
                        .set(target, partFrom(own, own.site().javaType(), values));
            }
            return target;
        }
        if (part instanceof Embedded) {
            List<Leaf> leaves = Attribute.leavesOf(List.of(part));
            @Nullable
            Object[] state =
                    new Object[leaves.stream().mapToInt(Leaf::slot).max().orElse(0) + 1];
            leaves.forEach(
                    leaf -> state[leaf.slot()] = partFrom(leaf, leaf.site().javaType(), values));
            return States.assemble(part, state);
        }
        return values.next();
    }

    /** An instance of the {@code @IdClass} from a value for each attribute of the id, or null if one of them is null. */
    public static @Nullable Object ofParts(EntityModel entity, @Nullable Object[] values) {
        Class<?> idClass = idClass(entity);
        Map<String, @Nullable Object> parts = new HashMap<>();
        for (int i = 0; i < values.length; i++) {
            Attribute part = entity.id().attributes().get(i);
            if (values[i] != null && !ClassUtils.isAssignableValue(classOf(idClass, part), values[i])) {
                throw new InvalidDataAccessApiUsageException("The id class of " + entity
                        + " holds an entity, so it cannot be made from columns. Select its fields.");
            }
            parts.put(part.site().name(), values[i]);
        }
        if (parts.containsValue(null)) {
            return null;
        }
        if (idClass == Map.class) {
            return Collections.unmodifiableMap(parts);
        }
        if (idClass.isRecord()) {
            return Instantiator.of(idClass).createRecord(parts::get);
        }
        Object id = Instantiator.of(idClass).create();
        entity.id()
                .attributes()
                .forEach(part -> ReflectionUtils.setField(
                        field(idClass, part), id, parts.get(part.site().name())));
        return id;
    }

    private static @Nullable Object partOf(EntityModel entity, Attribute part, Object instance, Class<?> wanted) {
        Object value = States.get(entity, part, instance);
        return value != null
                        && part instanceof ToOne parent
                        && wanted != part.site().javaType()
                ? idOf(parent.target(), value)
                : value;
    }

    /** The class of the id as users write it. */
    public static Class<?> idClass(EntityModel entity) {
        Class<?> idClass = entity.id().idClass();
        if (idClass != null) {
            return idClass;
        }
        Attribute only = entity.id().attributes().get(0);
        return only instanceof ToOne parent
                ? idClass(parent.target())
                : ClassUtils.resolvePrimitiveIfNecessary(only.site().javaType());
    }

    private static Class<?> classOf(Class<?> idClass, Attribute part) {
        return idClass == Map.class ? Object.class : field(idClass, part).getType();
    }

    private static Field field(Class<?> idClass, Attribute part) {
        Field field =
                requireNonNull(ReflectionUtils.findField(idClass, part.site().name()));
        ReflectionUtils.makeAccessible(field);
        return field;
    }
}
