package dev.precept.mapping.internal.draft;

import dev.precept.mapping.AttributeMapping;
import dev.precept.mapping.internal.model.Attribute;
import java.lang.annotation.Annotation;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** One attribute, or the element or key of a collection. */
public abstract sealed class AttributeDraft extends Draft implements AttributeMapping
        permits FieldDraft, EmbeddedDraft, AssociationDraft, ElementsDraft {

    private final String name;
    /** Null for a column without a field, and in a mapping without its classes. */
    public final @Nullable JavaMember member;

    public boolean id;
    public Attribute.Fetch fetch = Attribute.Fetch.EAGER;

    AttributeDraft(String name, @Nullable JavaMember member) {
        this.name = name;
        this.member = member;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public ResolvableType javaType() {
        return member == null ? ResolvableType.NONE : member.type();
    }

    @Override
    public <A extends Annotation> @Nullable A annotation(Class<A> type) {
        return member == null ? null : member.annotations().getAnnotation(type);
    }

    @Override
    public boolean isId() {
        return id;
    }

    @Override
    public List<AttributeMapping> attributes() {
        return List.copyOf(children());
    }

    public List<AttributeDraft> children() {
        return List.of();
    }

    @Override
    void freeze() {
        super.freeze();
        children().forEach(AttributeDraft::freeze);
    }

    @Override
    public String toString() {
        return member == null ? name : member.owner().getSimpleName() + "." + name;
    }
}
