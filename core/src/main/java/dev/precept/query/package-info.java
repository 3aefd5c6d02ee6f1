/**
 * Queries, from text to a syntax tree to an SQL plan. Finders, repositories and lazy loads all compile through here.
 */
@NullMarked
package dev.precept.query;

import org.jspecify.annotations.NullMarked;
