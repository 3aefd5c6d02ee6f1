package dev.precept.session.internal;

import dev.precept.mapping.internal.model.Attribute;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The entities that came in one result, or through one of its associations. They load their lazy parts together. */
final class Siblings {

    /** The association that led to them, if one did. */
    final Attribute.@Nullable Leaf origin;

    final List<Managed> members = new ArrayList<>();

    Siblings(Object source) {
        this.origin = source instanceof Attribute.Leaf leaf ? leaf : null;
    }
}
