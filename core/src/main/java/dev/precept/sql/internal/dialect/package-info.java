/** What differs between databases, as small parts. Each database has one class that assembles its parts. */
@NullMarked
package dev.precept.sql.internal.dialect;

import org.jspecify.annotations.NullMarked;
