package dev.precept.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.AttributeMetadata;
import dev.precept.mapping.ClassMetadata;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.Metadata;
import dev.precept.mapping.internal.declared.ClassNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands that show and check a mapping. None needs a database. */
@Command(
        name = "mapping",
        description = "List, check or draw the entities.",
        subcommands = {MappingCommands.Info.class, MappingCommands.Validate.class, MappingCommands.Diagram.class})
final class MappingCommands {
    private static ClassMetadata named(Metadata metadata, String name) {
        return metadata.get(ClassNames.dotted(name));
    }

    private static String tableOf(ClassMetadata entity) {
        return entity.tables().isEmpty() ? "" : entity.table().toString();
    }

    private static String words(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    @Command(name = "info", description = "List the entities, or show all of some.")
    static final class Info extends Task {
        @Parameters(paramLabel = "ENTITY", description = "The name of an entity or of its class.")
        List<String> names = List.of();

        @Override
        public Integer call() {
            Metadata metadata = workspace().metadata(false, report());
            if (names.isEmpty()) {
                TextTable.print(
                        out(),
                        List.of("Entity", "Class", "Table"),
                        metadata.entities().stream()
                                .sorted(Comparator.comparing(ClassMetadata::className))
                                .map(entity -> List.of(entity.name(), entity.className(), tableOf(entity)))
                                .toList());
                report().say(Report.count(metadata.entities().size(), "entity") + ".");
            }
            names.stream().map(name -> named(metadata, name)).toList().forEach(this::describe);
            return 0;
        }

        private void describe(ClassMetadata entity) {
            out().println(entity.className() + (entity.superclass() == null ? "" : " extends " + entity.superclass()));
            out().println("Table: " + tableOf(entity));
            out().println("Id: "
                    + entity.idAttributes().stream()
                            .map(AttributeMetadata::name)
                            .collect(Collectors.joining(", ")) + " (" + words(entity.idGeneration())
                    + (entity.idSource() == null ? "" : " " + entity.idSource()) + ")");
            if (entity.discriminatorColumn() != null && !entity.isAbstract()) {
                out().println("Discriminator: " + entity.discriminatorColumn() + " = " + entity.discriminatorValue()
                        + " (" + words(entity.inheritance()) + ")");
            }
            entity.indexes()
                    .forEach(index -> out().println(
                                    (index.unique() ? "Unique: " : "Index: ") + index.name() + " " + index.columns()));
            out().println();
            TextTable.print(
                    out(),
                    List.of("Attribute", "Type", "Stored in", "Notes"),
                    leaves(entity.attributes())
                            .map(attribute -> row(entity, attribute))
                            .toList());
            out().println();
        }

        private static List<String> row(ClassMetadata entity, AttributeMetadata attribute) {
            List<String> notes = new ArrayList<>();
            if (!attribute.kind().isCollection() && attribute.isOptional()) {
                notes.add("optional");
            }
            if (attribute == entity.version()) {
                notes.add("version");
            }
            if (attribute.mappedBy() != null) {
                notes.add("mapped by " + attribute.mappedBy());
            }
            attribute.cascade().forEach(operation -> notes.add(words(operation)));
            if (attribute.removesOrphans()) {
                notes.add("removes orphans");
            }
            return List.of(
                    attribute.path(),
                    attribute.kind() == AttributeKind.FIELD
                            ? attribute.columns().get(0).typeName()
                            : words(attribute.kind()) + (attribute.target() == null ? "" : " " + attribute.target()),
                    attribute.linkTable() != null
                            ? "table " + attribute.linkTable()
                            : attribute.columns().stream()
                                    .map(column -> column.name().text())
                                    .collect(Collectors.joining(", ")),
                    String.join(", ", notes));
        }
    }

    private static Stream<AttributeMetadata> leaves(List<AttributeMetadata> attributes) {
        return attributes.stream()
                .flatMap(attribute -> attribute.kind() == AttributeKind.EMBEDDED
                        ? leaves(attribute.attributes())
                        : Stream.of(attribute));
    }

    @Command(name = "validate", description = "Check the mapping, and list every fault. Exits with 1 if there is one.")
    static final class Validate extends Task {
        @Override
        public Integer call() {
            try {
                report().say("The mapping of "
                        + Report.count(
                                workspace().metadata(true, report()).entities().size(), "entity") + " is valid.");
                return 0;
            } catch (MappingException e) {
                report().error(e);
                return Launcher.DIFFERENT;
            }
        }
    }

    @Command(name = "diagram", description = "Print the entities and their associations as a Mermaid diagram.")
    static final class Diagram extends Task {
        @Parameters(paramLabel = "ENTITY", description = "Draw only these, with their associations.")
        List<String> names = List.of();

        @Override
        public Integer call() {
            Metadata metadata = workspace().metadata(false, report());
            List<ClassMetadata> drawn = names.isEmpty()
                    ? metadata.entities()
                    : names.stream().map(name -> named(metadata, name)).toList();
            out().println("erDiagram");
            drawn.forEach(this::box);
            for (ClassMetadata entity : metadata.entities()) {
                ClassMetadata parent = entity.superclass();
                if (parent != null && (drawn.contains(entity) || drawn.contains(parent))) {
                    out().println("    " + id(entity) + " |o--|| " + id(parent) + " : \"extends\"");
                }
                own(entity)
                        .filter(attribute -> attribute.kind().isAssociation() && attribute.mappedBy() == null)
                        .forEach(attribute -> {
                            ClassMetadata target = requireNonNull(attribute.target());
                            boolean oneOwner = attribute.kind() == AttributeKind.ONE_TO_ONE
                                    || attribute.kind() == AttributeKind.ONE_TO_MANY;
                            if (drawn.contains(entity) || drawn.contains(target)) {
                                out().println("    " + id(entity) + (oneOwner ? " |o--" : " }o--")
                                        + (attribute.kind().isCollection()
                                                ? "o{ "
                                                : attribute.isOptional() ? "o| " : "|| ")
                                        + id(target) + " : \"" + attribute.path() + '"');
                            }
                        });
            }
            return 0;
        }

        private void box(ClassMetadata entity) {
            out().println("    " + id(entity) + " {");
            Set<AttributeMetadata> id = leaves(entity.idAttributes()).collect(Collectors.toSet());
            own(entity).filter(attribute -> !attribute.columns().isEmpty()).forEach(attribute -> {
                boolean reference = attribute.kind().isAssociation();
                out().println("        " + word(attribute.columns().get(0).typeName()) + " " + word(attribute.path())
                        + (id.contains(attribute) ? (reference ? " PK, FK" : " PK") : reference ? " FK" : ""));
            });
            out().println("    }");
        }

        private static Stream<AttributeMetadata> own(ClassMetadata entity) {
            ClassMetadata parent = entity.superclass();
            return leaves(entity.attributes())
                    .filter(attribute -> parent == null
                            || parent.findAttribute(attribute.path()).isEmpty());
        }

        /** Mermaid has keywords, such as "class" and "to", in any letter case. */
        private static String id(ClassMetadata entity) {
            return entity.name().matches("(?i)(?!(class|classDef|style|to|one|many|u|end|direction|title)$)[a-z]\\w*")
                    ? entity.name()
                    : '"' + entity.name() + '"';
        }

        private static String word(String text) {
            return text.replaceAll("[^\\p{L}\\w]", "_").replaceFirst("(?i)^(pk|fk|uk)$", "$1_");
        }
    }
}
