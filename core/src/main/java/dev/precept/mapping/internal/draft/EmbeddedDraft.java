package dev.precept.mapping.internal.draft;

import dev.precept.mapping.AttributeKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One use of an embeddable, with its own copy of the embeddable's attributes. */
public final class EmbeddedDraft extends AttributeDraft {

    private final List<AttributeDraft> children;

    public EmbeddedDraft(String name, @Nullable JavaMember member, List<AttributeDraft> children) {
        super(name, member);
        this.children = List.copyOf(children);
    }

    @Override
    public AttributeKind kind() {
        return AttributeKind.EMBEDDED;
    }

    @Override
    public List<AttributeDraft> children() {
        return children;
    }
}
