package dev.precept.query.internal.syntax;

import java.util.Map;

/**
 * A part of a statement that a filter or a rewriter has written.
 *
 * @param start where it begins in the text, which it ends
 * @param parameters the key that each of its parameters stands for
 */
public record Fragment(QueryText text, int start, Map<String, ?> parameters) {}
