package dev.precept.boot.test;

import org.springframework.boot.test.autoconfigure.TestSliceTestContextBootstrapper;

/** Reads the properties of {@link PreceptTest}. */
final class PreceptTestBootstrapper extends TestSliceTestContextBootstrapper<PreceptTest> {}
