/** Measures Precept beside its peers. {@link dev.precept.benchmarks.Benchmarks} runs it all and prints the tables. */
@NullMarked
package dev.precept.benchmarks;

import org.jspecify.annotations.NullMarked;
