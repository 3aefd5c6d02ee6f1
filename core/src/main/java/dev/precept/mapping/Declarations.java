package dev.precept.mapping;

/**
 * Takes the classes that a {@link MappingDriver} declares, in any order. A class's name is its full one, in Java or in PHP,
 * and may be declared once. Precept implements it; it is not thread-safe.
 */
public interface Declarations {
    /** What a class is mapped as. */
    enum Kind {
        ENTITY,
        MAPPED_SUPERCLASS,
        EMBEDDABLE
    }

    /** Declares a class. */
    ClassDeclaration declare(Kind kind, String className);

    /** Declares an entity. */
    default ClassDeclaration entity(Class<?> type) {
        return declare(Kind.ENTITY, type.getName());
    }

    /** Declares a class that hands its attributes down to entities, and has no table. */
    default ClassDeclaration mappedSuperclass(Class<?> type) {
        return declare(Kind.MAPPED_SUPERCLASS, type.getName());
    }

    /** Declares a class whose fields are stored in the row of the entity that holds it. */
    default ClassDeclaration embeddable(Class<?> type) {
        return declare(Kind.EMBEDDABLE, type.getName());
    }

    /** The full name that a class has in Java, by the entity manager's {@linkplain DoctrineSettings#namespace namespaces}. */
    String javaName(String className);

    /** Where classes and class path resources are found. */
    ClassLoader classLoader();

    /** Reports something in the source that has no effect, but does not stop start-up. */
    void warn(String message);
}
