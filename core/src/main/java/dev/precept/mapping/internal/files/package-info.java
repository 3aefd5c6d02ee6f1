/** Finds mapping files, and reads Doctrine's XML and YAML through one tree into declarations. Not part of the API. */
@NullMarked
package dev.precept.mapping.internal.files;

import org.jspecify.annotations.NullMarked;
