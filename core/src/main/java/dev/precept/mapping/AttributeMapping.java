package dev.precept.mapping;

import java.lang.annotation.Annotation;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** The draft of one attribute. Precept implements it. */
public interface AttributeMapping {

    /** The name within its entity or embeddable. */
    String name();

    /** What it maps. A field is a {@link FieldMapping}, and an association an {@link AssociationMapping}. */
    AttributeKind kind();

    /** The declared type with its generics resolved, or {@link ResolvableType#NONE} if there is no Java field. */
    ResolvableType javaType();

    /** An annotation of the field or getter, or null. */
    <A extends Annotation> @Nullable A annotation(Class<A> type);

    /** What its mapping file says of it that is not Doctrine's. */
    List<MappingExtension> extensions();

    /** Whether it is the entity's id, or one of its {@code @Id} attributes. */
    boolean isId();

    /** The attributes of an embedded value, or of the embeddables in an element collection; otherwise none. */
    List<AttributeMapping> attributes();
}
