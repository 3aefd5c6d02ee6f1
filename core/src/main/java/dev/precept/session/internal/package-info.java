/** The unit of work and its ties to Spring's transactions. Nothing here is part of the API. */
@NullMarked
package dev.precept.session.internal;

import org.jspecify.annotations.NullMarked;
