/** The console, which runs on its own from mapping files, or inside an application with its beans. The way in is {@link dev.precept.cli.PreceptConsole}. */
@NullMarked
package dev.precept.cli;

import org.jspecify.annotations.NullMarked;
