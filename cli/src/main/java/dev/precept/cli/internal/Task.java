package dev.precept.cli.internal;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that does something. Its result is the exit code. */
abstract class Task implements Callable<Integer> {
    @Spec
    @Nullable
    CommandSpec spec;

    private Launcher launcher() {
        return (Launcher) requireNonNull(spec).root().userObject();
    }

    final Workspace workspace() {
        return launcher().workspace;
    }

    final Report report() {
        return launcher().report;
    }

    /** For results alone, so that they can be piped. */
    final PrintWriter out() {
        return requireNonNull(spec).commandLine().getOut();
    }
}
