package dev.precept.mapping;

/**
 * Supplies the application's objects that a mapping names. Precept asks for each one once, when it is first needed, and
 * never while it loads the mapping. Must be thread-safe.
 */
public interface ComponentLocator {

    /** An attribute converter, an entity listener, or an id generator that a mapping file names by its class. */
    <T> T get(Class<T> type);

    /** Whether {@code @GeneratedValue(generator = name)} means an {@link IdGenerator}. It must create none. */
    boolean hasIdGenerator(String name);

    /** The generator of this name. */
    IdGenerator idGenerator(String name);

    /** A locator that calls constructors without arguments, and has no id generators. */
    static ComponentLocator byConstructor() {
        return new dev.precept.mapping.internal.ConstructorLocator();
    }
}
