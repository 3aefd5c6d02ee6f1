package dev.precept.mapping;

/**
 * Changes mappings before they are named, checked and frozen. Each listener sees every entity before the next listener
 * sees any: a superclass before its subclasses, and otherwise in the order of their class names.
 */
@FunctionalInterface
public interface MetadataListener {

    /** Called once for each entity, whose draft holds all that it declares and inherits. */
    void onMapping(EntityMapping entity);
}
