/**
 * Names, column types and the database platform, as types and mappings see them. This layer renders and runs SQL, and
 * knows no entities.
 */
@NullMarked
package dev.precept.sql;

import org.jspecify.annotations.NullMarked;
