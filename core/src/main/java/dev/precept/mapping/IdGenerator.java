package dev.precept.mapping;

/**
 * Makes the ids of new entities. A bean of this type is named in {@code @GeneratedValue(generator = "beanName")}, and
 * is created on first use. It must be thread-safe.
 */
@FunctionalInterface
public interface IdGenerator {

    /** A new id for the entity, of the id field's class. */
    Object generate(Object entity);
}
