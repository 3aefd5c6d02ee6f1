package dev.precept.cli.internal;

import dev.precept.Precept;
import dev.precept.cli.internal.generate.FileModel;
import dev.precept.mapping.Metadata;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** What commands work on. Its options are those of every command. */
public interface Workspace {

    Precept precept(Report report);

    /** The mapping, for which no database may be needed. Unless {@code strict}, a fault without bearing on the schema may be a mere warning. */
    Metadata metadata(boolean strict, Report report);

    DataSource dataSource(Report report);

    /** The mapping files to generate classes from, or null if there are none. */
    @Nullable
    FileModel files(Report report);

    /** What stands before the names of tables, as far as the console knows. */
    String prefix();
}
