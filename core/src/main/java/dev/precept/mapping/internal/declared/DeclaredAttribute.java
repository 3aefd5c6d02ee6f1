package dev.precept.mapping.internal.declared;

import dev.precept.mapping.MappingExtension;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One attribute as a driver describes it. */
public abstract sealed class DeclaredAttribute permits DeclaredField, DeclaredEmbedded, DeclaredAssociation {
    public final String name;
    public final DeclaredClass owner;
    public final List<MappingExtension> extensions = new ArrayList<>();
    public @Nullable String origin;
    public boolean id;

    DeclaredAttribute(DeclaredClass owner, String name) {
        this.owner = owner;
        this.name = name;
    }

    /** Its place in Doctrine's order of attributes, which is also that of a composite key. */
    abstract int rank();

    @Nullable
    String position() {
        return origin != null ? origin : owner.origin;
    }

    @Override
    public String toString() {
        return owner + "." + name;
    }
}
