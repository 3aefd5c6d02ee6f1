package dev.precept.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.cli.internal.generate.FileModel;
import dev.precept.cli.internal.generate.FromDatabase;
import dev.precept.cli.internal.generate.FromFiles;
import dev.precept.cli.internal.generate.JavaClass;
import dev.precept.cli.internal.generate.JavaNames;
import dev.precept.cli.internal.generate.SourceWriter;
import dev.precept.schema.DatabaseSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.util.PatternMatchUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands that write source files. */
@Command(name = "generate", description = "Write annotated entities.", subcommands = GenerateCommands.Entities.class)
final class GenerateCommands {
    @Command(
            name = "entities",
            description =
                    "Write annotated Java classes for the mapping files or, without any, for the database's tables.")
    static final class Entities extends Task {
        @Option(
                names = "--output",
                paramLabel = "DIR",
                description = "The root of the sources. Default: src/main/java.")
        Path output = Path.of("src", "main", "java");

        @Option(
                names = "--package",
                paramLabel = "NAME",
                description = "Their package. Default: the PHP namespace in small letters, or \"domain\".")
        @Nullable
        String packageName;

        @Option(
                names = "--table",
                paramLabel = "PATTERN",
                description = "Only these tables of the database; * stands for anything. Repeats.")
        List<String> tables = new ArrayList<>();

        @Option(names = "--force", description = "Overwrite files that exist.")
        boolean force;

        @Override
        public Integer call() {
            if (packageName != null && !Stream.of(packageName.split("\\.", -1)).allMatch(JavaNames::isValid)) {
                throw new Refusal(
                        "\"" + packageName + "\" cannot be a Java package. Give a name such as com.shop.domain.");
            }
            Map<Path, String> sources = new TreeMap<>();
            List<JavaClass> classes = classes();
            classes.forEach(type -> sources.put(
                    output.resolve(type.name.replace('.', '/') + ".java"), new SourceWriter(type, classes).write()));
            List<Path> existing =
                    sources.keySet().stream().filter(Files::exists).toList();
            if (!existing.isEmpty() && !force) {
                throw new Refusal("Nothing was written, as " + existing.get(0)
                        + (existing.size() == 1 ? " exists" : " and " + (existing.size() - 1) + " more exist")
                        + ". Choose another --output, or add --force.");
            }
            sources.forEach(this::write);
            report().say("Wrote " + Report.count(sources.size(), "class") + ".");
            return 0;
        }

        private List<JavaClass> classes() {
            FileModel files = workspace().files(report());
            if (files != null && !tables.isEmpty()) {
                throw new Refusal(
                        "--table chooses among a database's tables, but --mappings makes the files the source. Leave out one of them.");
            }
            if (files != null) {
                return new FromFiles(files, packageName, report()::warn).classes();
            }
            DataSource dataSource = workspace().dataSource(report());
            DatabaseSchema schema = report().during("Reading the schema", () -> DatabaseSchema.read(dataSource));
            List<JavaClass> classes = new FromDatabase(
                            schema,
                            Objects.requireNonNullElse(packageName, "domain"),
                            workspace().prefix(),
                            name -> tables.isEmpty()
                                    || tables.stream()
                                            .anyMatch(
                                                    pattern -> PatternMatchUtils.simpleMatchIgnoreCase(pattern, name)),
                            report()::warn)
                    .classes();
            if (classes.isEmpty()) {
                throw new Refusal(
                        "The database has no table to generate an entity for. Check --url, --table and --prefix.");
            }
            return classes;
        }

        private void write(Path file, String source) {
            try {
                Files.createDirectories(requireNonNull(file.getParent()));
                Files.writeString(file, source);
            } catch (IOException e) {
                throw new Refusal(file + " could not be written: " + e + ".", e);
            }
            out().println(file);
        }
    }
}
