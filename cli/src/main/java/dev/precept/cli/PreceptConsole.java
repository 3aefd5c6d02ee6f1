package dev.precept.cli;

import dev.precept.Precept;
import dev.precept.cli.internal.ApplicationWorkspace;
import dev.precept.cli.internal.Launcher;
import dev.precept.cli.internal.StandaloneWorkspace;
import dev.precept.cli.internal.Workspace;
import java.io.PrintWriter;
import java.util.Map;
import java.util.function.Supplier;

/** Runs the console's commands. A Spring Boot application needs no code for that: start it with {@code precept} before the command. */
public final class PreceptConsole {
    private final Supplier<Workspace> workspace;

    private PreceptConsole(Supplier<Workspace> workspace) {
        this.workspace = workspace;
    }

    /** A console that takes the database and the mapping files from its flags, and a password from these variables. */
    public static PreceptConsole standalone(Map<String, String> environment) {
        return new PreceptConsole(() -> new StandaloneWorkspace(environment));
    }

    /** A console on an entity manager that exists. */
    public static PreceptConsole of(Precept precept) {
        return new PreceptConsole(() -> new ApplicationWorkspace(Map.of("default", precept), precept));
    }

    /** Runs one command, and ends the process with its exit code. */
    public static void main(String[] args) {
        // A driver's log would repeat an error, perhaps with the URL and its password.
        System.setProperty("mariadb.logging.disable", "true");
        System.setProperty("slf4j.internal.verbosity", "ERROR");
        java.util.logging.LogManager.getLogManager().reset();
        System.exit(Launcher.runOnTerminal(new StandaloneWorkspace(System.getenv()), args));
    }

    /**
     * Runs one command. Results go to {@code out}; progress, warnings and errors to {@code err}.
     *
     * @return 0, or 1 if a check found a difference or a fault, or 2 if the command could not do its work
     */
    public int run(PrintWriter out, PrintWriter err, String... args) {
        return Launcher.run(workspace.get(), out, err, args);
    }
}
