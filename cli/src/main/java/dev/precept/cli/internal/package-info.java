/** The console's commands, and the two workspaces that they run in. Not part of the API. */
@NullMarked
package dev.precept.cli.internal;

import org.jspecify.annotations.NullMarked;
