package dev.precept.sql.internal;

import java.util.List;

/** SQL text, with the slot of each {@code ?} in order. */
public record RenderedSql(String text, List<Object> slots) {

    /** The slot of an {@link Expr.Gap}, with the place in the text where its SQL has to be put. */
    public record Gap(int offset, Object slot) {}
}
