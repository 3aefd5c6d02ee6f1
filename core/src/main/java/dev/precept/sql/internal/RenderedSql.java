package dev.precept.sql.internal;

import java.util.List;

/** SQL text, with the slot of each {@code ?} in order. */
public record RenderedSql(String text, List<Object> slots) {}
