/** The schema model, its comparison and its DDL. Nothing here is part of the contract. */
@NullMarked
package dev.precept.schema.internal;

import org.jspecify.annotations.NullMarked;
