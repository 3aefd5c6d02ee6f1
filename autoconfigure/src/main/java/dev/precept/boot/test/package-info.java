/** A test slice for entities and repositories. It needs {@code spring-boot-starter-jdbc-test}. */
@NullMarked
package dev.precept.boot.test;

import org.jspecify.annotations.NullMarked;
