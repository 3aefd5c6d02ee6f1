package dev.precept.type;

import java.util.Set;
import org.springframework.core.ResolvableType;

/** Knows the custom types of an entity manager by name, and creates each when asked. Must be thread-safe. */
public interface TypeLocator {

    /** The names of all custom types. Creates no type. */
    Set<String> names();

    /** The declared class of a type with its generics, which say what Java class it stores. Creates no type. */
    ResolvableType signature(String name);

    /** The type, created on the first call. Calls that race for it must get the same instance. */
    Type<?> get(String name);

    /** What makes the type, such as the name of its bean. Names of the same origin are one type. Creates no type. */
    default String origin(String name) {
        return name;
    }
}
