package dev.precept.cli.internal;

import dev.precept.schema.Renames;
import dev.precept.schema.SchemaDiff;
import dev.precept.schema.SchemaMismatchException;
import dev.precept.schema.SchemaTool;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands of the schema tool. */
@Command(
        name = "schema",
        description = "Create, drop, update, validate or compare the mapped tables.",
        subcommands = {
            SchemaCommands.Create.class,
            SchemaCommands.Drop.class,
            SchemaCommands.Update.class,
            SchemaCommands.Validate.class,
            SchemaCommands.Diff.class
        })
final class SchemaCommands {
    /** A command that can print its statements in place of running them. */
    abstract static class Changing extends Task {
        @Option(names = "--dump-sql", description = "Print the statements, and run none.")
        boolean dumpSql;

        SchemaTool schema() {
            return workspace().precept(report()).schema();
        }

        int print(List<String> statements) {
            statements.forEach(sql -> out().println(sql + ";"));
            out().flush();
            return 0;
        }
    }

    /** A command that compares, and so must know of renames and of consent. */
    abstract static class Comparing extends Changing {
        @Option(
                names = {"--allow-data-loss", "--force"},
                description = "Consent to statements that can lose data.")
        boolean consent;

        @Option(names = "--rename-table", paramLabel = "OLD=NEW", description = "A table that has a new name. Repeats.")
        Map<String, String> tables = new LinkedHashMap<>();

        @Option(
                names = "--rename-column",
                paramLabel = "TABLE.OLD=NEW",
                description = "A column that has a new name, after its table's new one. Repeats.")
        Map<String, String> columns = new LinkedHashMap<>();

        @Option(
                names = "--rename-sequence",
                paramLabel = "OLD=NEW",
                description = "A sequence that has a new name. Repeats.")
        Map<String, String> sequences = new LinkedHashMap<>();

        @Option(
                names = "--rename-prefix",
                paramLabel = "OLD=NEW",
                description = "A change of prefix. Either may be empty.")
        Map<String, String> prefixes = new LinkedHashMap<>();

        @Override
        SchemaTool schema() {
            Renames renames = and(
                    and(and(Renames.none(), prefixes, Renames::prefix), tables, Renames::table),
                    sequences,
                    Renames::sequence);
            renames = and(renames, columns, (known, from, to) -> {
                int dot = from.lastIndexOf('.');
                if (dot < 0) {
                    throw new Refusal(
                            "--rename-column needs the table, as in --rename-column=bug." + from + "=" + to + ".");
                }
                return known.column(from.substring(0, dot), from.substring(dot + 1), to);
            });
            return renames.all().isEmpty() ? super.schema() : super.schema().withRenames(renames);
        }

        private interface Declaration {
            Renames add(Renames known, String from, String to);
        }

        private static Renames and(Renames known, Map<String, String> pairs, Declaration declaration) {
            Renames all = known;
            for (Map.Entry<String, String> pair : pairs.entrySet()) {
                all = declaration.add(all, pair.getKey(), pair.getValue());
            }
            return all;
        }

        SchemaDiff diff(SchemaTool schema) {
            return report().during("Comparing the schema", schema::diff);
        }

        int print(SchemaDiff diff) {
            diff.changes().forEach(change -> out().println(marked(change)));
            out().flush();
            return 0;
        }

        static String marked(SchemaDiff.Change change) {
            return change.sql() + ";" + (change.losesData() ? " -- can lose data" : "");
        }

        SchemaDiff consented(SchemaDiff diff) {
            if (diff.losesData() && !consent) {
                throw new Refusal(diff.changes().stream()
                        .filter(SchemaDiff.Change::losesData)
                        .map(SchemaDiff.Change::sql)
                        .collect(Collectors.joining(
                                ";\n  ",
                                "Nothing was done, as these statements can lose data:\n  ",
                                ";\nDeclare a rename if it is one, or add --allow-data-loss.")));
            }
            return diff.allowingDataLoss();
        }
    }

    @Command(name = "create", description = "Create the tables and sequences that are missing.")
    static final class Create extends Changing {
        @Override
        public Integer call() {
            SchemaTool schema = schema();
            if (dumpSql) {
                return print(schema.createSql());
            }
            boolean fresh = schema.dropSql().isEmpty();
            report().during("Creating the schema", schema::create);
            report().say(
                            fresh
                                    ? "Created the schema."
                                    : "Created what was missing. The tables that were there are unchanged; see \"schema diff\".");
            return 0;
        }
    }

    @Command(name = "drop", description = "Drop the mapped tables and sequences, with their data.")
    static final class Drop extends Changing {
        @Option(
                names = {"--allow-data-loss", "--force"},
                description = "Consent to it.")
        boolean consent;

        @Override
        public Integer call() {
            SchemaTool schema = schema();
            List<String> statements = schema.dropSql();
            if (dumpSql) {
                return print(statements);
            }
            if (!statements.isEmpty() && !consent) {
                throw new Refusal(
                        "Nothing was dropped. Add --force to drop the mapped tables with their data, or --dump-sql to see the statements.");
            }
            if (!statements.isEmpty()) {
                report().during("Dropping the schema", schema::drop);
            }
            report().say(statements.isEmpty() ? "There is nothing to drop." : "Dropped the schema.");
            return 0;
        }
    }

    @Command(
            name = "update",
            description = "Add what the database lacks, and widen what is too narrow. It drops nothing unless told to.")
    static final class Update extends Comparing {
        @Option(
                names = "--complete",
                description = "Apply the whole diff, also what drops or converts. --allow-data-loss implies it.")
        boolean complete;

        @Override
        public Integer call() {
            SchemaTool schema = schema();
            boolean whole = complete || consent;
            if (dumpSql) {
                return whole ? print(diff(schema)) : print(report().during("Comparing the schema", schema::updateSql));
            }
            int run;
            if (whole) {
                SchemaDiff diff = consented(diff(schema));
                run = diff.changes().size();
                report().during("Updating the schema", diff::apply);
            } else {
                run = report().during("Comparing the schema", schema::updateSql).size();
                report().during("Updating the schema", schema::update);
            }
            List<SchemaDiff.Change> left = whole ? List.of() : diff(schema).changes();
            String flag = left.stream().anyMatch(SchemaDiff.Change::losesData) ? "--allow-data-loss" : "--complete";
            report().say("Ran " + Report.count(run, "statement")
                    + (left.isEmpty()
                            ? ". The database matches the mapping."
                            : left.stream()
                                    .map(Comparing::marked)
                                    .collect(Collectors.joining(
                                            "\n  ",
                                            ". These drop or convert something, and need " + flag + ":\n  ",
                                            ""))));
            return 0;
        }
    }

    @Command(name = "validate", description = "Check that the entities can be read and written. Exits with 1 if not.")
    static final class Validate extends Task {
        @Override
        public Integer call() {
            SchemaTool schema = workspace().precept(report()).schema();
            try {
                report().during("Validating the schema", schema::validate);
            } catch (SchemaMismatchException e) {
                report().error(e);
                return Launcher.DIFFERENT;
            }
            report().say("The database fits the mapping.");
            return 0;
        }
    }

    @Command(
            name = "diff",
            description =
                    "Print the statements that would make the database match the mapping, or write them as a migration.")
    static final class Diff extends Comparing {
        @Option(names = "--check", description = "Exit with 1 if there is a difference.")
        boolean check;

        @Option(names = "--flyway", paramLabel = "DIR", description = "Write a Flyway migration into this folder.")
        @Nullable
        Path flyway;

        @Option(names = "--description", paramLabel = "TEXT", description = "What the Flyway migration is called.")
        String description = "update schema";

        @Option(
                names = "--liquibase",
                paramLabel = "FILE",
                description = "Add a changeset to this Liquibase changelog in formatted SQL.")
        @Nullable
        Path liquibase;

        @Option(names = "--author", paramLabel = "NAME", description = "The changeset's author.")
        String author = "precept";

        @Override
        public Integer call() {
            SchemaDiff diff = diff(schema());
            print(diff);
            if (diff.isEmpty()) {
                report().say("The database matches the mapping.");
                return 0;
            }
            if (flyway != null && !dumpSql) {
                consented(diff)
                        .writeFlywayMigration(flyway, description)
                        .ifPresent(file -> report().say("Wrote " + file + "."));
            }
            if (liquibase != null && !dumpSql) {
                consented(diff)
                        .writeLiquibaseChangelog(liquibase, author)
                        .ifPresent(file -> report().say("Wrote " + file + "."));
            }
            return check ? Launcher.DIFFERENT : 0;
        }
    }
}
