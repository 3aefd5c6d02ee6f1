/** The same work, written once for each library. */
@NullMarked
package dev.precept.benchmarks.contenders;

import org.jspecify.annotations.NullMarked;
