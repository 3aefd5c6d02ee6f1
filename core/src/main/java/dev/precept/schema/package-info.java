/**
 * Creates a mapping's tables, checks them, and keeps them in step with it. The way in is {@link
 * dev.precept.schema.SchemaTool}.
 */
@NullMarked
package dev.precept.schema;

import org.jspecify.annotations.NullMarked;
