package dev.precept.mapping.internal.declared;

import org.jspecify.annotations.Nullable;

/** One use of an embeddable. */
public final class DeclaredEmbedded extends DeclaredAttribute {
    public @Nullable String className;
    /** Null to derive one; empty for none. */
    public @Nullable String prefix;

    public DeclaredEmbedded(DeclaredClass owner, String name) {
        super(owner, name);
    }

    @Override
    int rank() {
        return 2;
    }
}
