package dev.precept.mapping.internal.draft;

import dev.precept.mapping.AttributeKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A collection of values or embeddables. */
public final class ElementsDraft extends AttributeDraft {

    public final RowsDraft rows;
    public final AttributeDraft element;
    public TableDraft table = new TableDraft();

    public ElementsDraft(String name, @Nullable JavaMember member, RowsDraft rows, AttributeDraft element) {
        super(name, member);
        this.rows = rows;
        this.element = element;
    }

    @Override
    public AttributeKind kind() {
        return AttributeKind.ELEMENT_COLLECTION;
    }

    @Override
    public List<AttributeDraft> children() {
        return element.children();
    }
}
