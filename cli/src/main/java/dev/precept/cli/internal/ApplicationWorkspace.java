package dev.precept.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.Precept;
import dev.precept.cli.internal.generate.FileModel;
import dev.precept.mapping.Metadata;
import java.util.Map;
import java.util.TreeSet;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The entity managers of a running application. */
public final class ApplicationWorkspace implements Workspace {
    private final Map<String, Precept> managers;
    private final @Nullable Precept primary;

    @Option(
            names = "--manager",
            paramLabel = "NAME",
            scope = ScopeType.INHERIT,
            description = "The entity manager, if not the default one.")
    @Nullable
    String manager;

    public ApplicationWorkspace(Map<String, Precept> managers, @Nullable Precept primary) {
        this.managers = managers;
        this.primary = primary;
    }

    private Precept chosen() {
        Precept chosen = manager == null ? primary : managers.get(manager);
        if (chosen == null) {
            throw new Refusal(
                    managers.isEmpty()
                            ? "The application has no entity manager. Add the starter and a data source."
                            : "Choose an entity manager with --manager, from " + new TreeSet<>(managers.keySet())
                                    + ".");
        }
        return chosen;
    }

    @Override
    public Precept precept(Report report) {
        return chosen();
    }

    @Override
    public Metadata metadata(boolean strict, Report report) {
        return chosen().metadata();
    }

    @Override
    public DataSource dataSource(Report report) {
        return requireNonNull(((DataSourceTransactionManager) chosen().transactionManager()).getDataSource());
    }

    @Override
    public @Nullable FileModel files(Report report) {
        return null;
    }

    @Override
    public String prefix() {
        return "";
    }
}
