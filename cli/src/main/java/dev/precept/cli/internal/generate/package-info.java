/** Writes annotated Java classes for mapping files or for a database. Not part of the API. */
@NullMarked
package dev.precept.cli.internal.generate;

import org.jspecify.annotations.NullMarked;
