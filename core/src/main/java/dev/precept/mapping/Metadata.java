package dev.precept.mapping;

import java.util.List;
import java.util.Optional;

/** The frozen mappings of one entity manager. Precept implements it; it is immutable and thread-safe. */
public interface Metadata {

    /** Every entity, each after its superclass. */
    List<ClassMetadata> entities();

    /** The entity of this class, or of the class that a lazy reference extends. */
    Optional<ClassMetadata> find(Class<?> javaClass);

    /** The entity with this name, or with this full class name. A {@linkplain MappingModule#alias(String) module's alias} may stand before the name. */
    Optional<ClassMetadata> find(String name);

    /** As {@link #find(Class)}, for a class that must be an entity. */
    ClassMetadata get(Class<?> javaClass);

    /** As {@link #find(String)}, for an entity that must exist. */
    ClassMetadata get(String name);
}
