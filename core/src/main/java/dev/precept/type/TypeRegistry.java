package dev.precept.type;

import dev.precept.type.internal.BuiltInTypes;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Spelling;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.core.ResolvableType;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** The types of one entity manager: the built-ins, and custom types, which override them by name. Thread-safe. */
public final class TypeRegistry {

    private final TypeLocator locator;
    private final Set<String> customNames;
    private final Map<String, Type<?>> created = new ConcurrentHashMap<>();

    /** A registry of the built-ins and of the locator's types, none of which it creates yet. */
    public TypeRegistry(TypeLocator locator) {
        this.locator = locator;
        this.customNames = Set.copyOf(locator.names());
    }

    /** Whether a type has this name. Creates no type. */
    public boolean has(String name) {
        return customNames.contains(name) || BuiltInTypes.has(name);
    }

    /** The names of all types, in alphabetical order. Creates no type. */
    public Set<String> names() {
        Set<String> names = new TreeSet<>(BuiltInTypes.names());
        names.addAll(customNames);
        return Collections.unmodifiableSet(names);
    }

    /**
     * The type of this name, which is created if this is its first use.
     *
     * @throws InvalidDataAccessApiUsageException if no type has the name
     */
    public Type<?> get(String name) {
        if (!isCustom(name)) {
            return BuiltInTypes.get(known(name));
        }
        Type<?> type = created.get(name);
        if (type != null) {
            return type;
        }
        // No lock is held here: creating a bean takes the container's lock, and its holder may be waiting for this
        // type.
        Type<?> located = locator.get(name);
        Type<?> earlier = created.putIfAbsent(name, located);
        return earlier == null ? located : earlier;
    }

    /** Whether the name stands for a custom type, which may be one that overrides a built-in. */
    public boolean isCustom(String name) {
        return customNames.contains(name);
    }

    /** Whether this registry has the type at hand: it is a built-in, or has been used. */
    public boolean isCreated(String name) {
        return isCustom(name) ? created.containsKey(name) : has(name);
    }

    /** The Java class that the type stores, or {@link ResolvableType#NONE} if its declaration does not say. */
    public ResolvableType javaType(String name) {
        if (!isCustom(name)) {
            return ResolvableType.forClass(BuiltInTypes.javaType(known(name)));
        }
        ResolvableType stored = locator.signature(name).as(Type.class).getGeneric(0);
        return stored.resolve() == null ? ResolvableType.NONE : stored;
    }

    /** Whether the type can store every value of a field, and the field every value read. Creates no type. */
    public boolean canHold(String name, ResolvableType fieldType) {
        ResolvableType stored = javaType(name);
        Class<?> storedClass = stored.resolve();
        if (storedClass == null) {
            return true;
        }
        ResolvableType field = Codec.boxed(fieldType);
        if (!isCustom(name)) {
            return BuiltInTypes.canHold(name, field);
        }
        if (storedClass == field.toClass()) {
            return stored.isAssignableFromResolvedPart(field);
        }
        // A full type is told the field's class and can read into a subclass. A conversion is not.
        return storedClass.isAssignableFrom(field.toClass())
                && !ConvertedType.class.isAssignableFrom(locator.signature(name).toClass());
    }

    /** The custom types that store exactly this class, each under the first of its names. Creates no type. */
    public List<String> customTypesFor(ResolvableType fieldType) {
        Class<?> raw = Codec.boxed(fieldType).toClass();
        Set<String> origins = new HashSet<>();
        return customNames.stream()
                .sorted()
                .filter(name -> javaType(name).resolve() == raw
                        && canHold(name, fieldType)
                        && origins.add(locator.origin(name)))
                .toList();
    }

    private String known(String name) {
        if (!has(name)) {
            throw new InvalidDataAccessApiUsageException(
                    "There is no type named \"" + name + "\"." + Spelling.suggest(name, names()));
        }
        return name;
    }
}
