package dev.precept.type;

import java.lang.reflect.AnnotatedElement;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/**
 * Picks the type of a field whose mapping names none. Mappers form a chain, and the first answer counts: the
 * application's mappers in their order, then {@code precept.typed-fields}, then the default.
 */
@FunctionalInterface
public interface TypedFieldMapper {

    /** The name of a registered type, or null to leave the field to the next mapper. */
    @Nullable
    String typeOf(TypedField field);

    /**
     * A field in need of a type.
     *
     * @param owner the entity or embeddable that has the field
     * @param name the field's name
     * @param javaType its declared type, with generics resolved; a primitive is given as its wrapper
     * @param annotations the field or getter, for its annotations
     */
    record TypedField(Class<?> owner, String name, ResolvableType javaType, AnnotatedElement annotations) {}
}
