package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Files as people save them, and as they get them wrong. */
class MappingFileTest {
    private static final String XML = """
            <?xml version="1.0" encoding="UTF-8"?>
            <!-- <entity name="Gone"> -->
            <doctrine-mapping xmlns="http://doctrine-project.org/schemas/orm/doctrine-mapping" xmlns:x="urn:extra">
              <entity name="Acme\\Bug" table="größe">
                <id name="id" type="integer"><generator strategy="IDENTITY"/></id>
                <field name="title"
                       nullable="false"
                       length="40"/>
                <many-to-one field="parent" target-entity="Bug" fetch="LAZY"><join-column on-delete="SET NULL"/></many-to-one>
              </entity>
            </doctrine-mapping>
            """;
    private static final String YAML = """
            # A comment
            Acme\\Bug:
              type: entity
              table: größe
              id:
                id: { type: integer, generator: { strategy: IDENTITY } }
              fields:
                title:
                  nullable: false
                  length: 40
              manyToOne:
                parent: { targetEntity: Bug, fetch: LAZY, joinColumn: { onDelete: SET NULL } }
            """;

    @TempDir
    Path temporary;

    private MappingFolder folder;

    @BeforeEach
    void open() {
        folder = new MappingFolder(temporary);
    }

    static Stream<Arguments> savedForms() {
        Stream<Arguments> common = Stream.of(XML, YAML)
                .flatMap(text -> Stream.of(
                        saved(text, "UTF-8"),
                        saved("\uFEFF" + text, "UTF-8"),
                        saved("\uFEFF" + text, "UTF-16LE"),
                        saved("\uFEFF" + text, "UTF-16BE"),
                        saved(text, "UTF-16LE"),
                        saved("\uFEFF" + text, "UTF-32LE"),
                        saved(text.replace("\n", "\r\n"), "UTF-8"),
                        saved(text.replace("\n", "\r"), "UTF-8"),
                        saved("\n\t\n" + text.replace("\n", " \t\n"), "UTF-8"),
                        saved(text.replace("false", "0"), "UTF-8"),
                        saved(text.replace("false", "FALSE"), "UTF-8"),
                        saved(
                                text.replace("IDENTITY", "identity")
                                        .replace("LAZY", "lazy")
                                        .replace("SET NULL", "set null")
                                        .replace("integer", "Integer"),
                                "UTF-8")));
        return Stream.concat(
                common,
                Stream.of(
                        saved(XML.replace("UTF-8", "ISO-8859-1"), "ISO-8859-1"),
                        saved(XML.replace("UTF-8", "UTF-16"), "UTF-8"),
                        saved(XML.replace("http:", "https:"), "UTF-8"),
                        saved("---\n_text: &text { length: 40 }\n" + YAML.replace("length: 40", "<<: *text"), "UTF-8"),
                        saved(YAML.replace("length: 40", "type:\tstring(40)"), "UTF-8")));
    }

    private static Arguments saved(String text, String charset) {
        return arguments(
                text.contains("<?xml") ? "Bug.orm.xml" : "Bug.orm.yml", text.getBytes(Charset.forName(charset)));
    }

    @ParameterizedTest(name = "{index} {0}")
    @MethodSource("savedForms")
    void everySavedFormGivesTheSameSchema(String name, byte[] content) {
        assertThat(folder.file(name, content).schema())
                .containsExactly(
                        "größe.id integer not null identity",
                        "größe.title varchar(40) not null",
                        "größe.parent_id integer",
                        "größe primary [id]",
                        "größe index [parent_id]",
                        "größe [parent_id] -> größe SET_NULL");
        assertThat(folder.warnings).isEmpty();
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                arguments(XML, "nullable=", "nulable=", 7, "Did you mean \"nullable\"?"),
                arguments(XML, "nullable=", "colour=", 7, "\"colour\" is unknown in <field>."),
                arguments(XML, "<field ", "<feild ", 6, "Did you mean \"field\"?"),
                arguments(XML, "\"false\"", "\"no\"", 7, "Write true or false."),
                arguments(XML, "\"40\"", "\"-4\"", 8, "Write a whole number"),
                arguments(XML, "IDENTITY", "IDENTTY", 5, "Did you mean \"IDENTITY\"?"),
                arguments(XML, "name=\"title\"", "nme=\"title\"", 6, "Did you mean \"name\"?"),
                arguments(XML, "name=\"title\"", "name=\"id\"", 6, "Bug.id is mapped twice"),
                arguments(XML, "length=\"40\"", "type=\"strng\"", 6, "Did you mean \"string\"?"),
                arguments(XML, "entity=\"Bug\"", "entity=\"Bag\"", 9, "Did you mean \"Acme.Bug\"?"),
                arguments(XML, "on-delete", "referenced-column-name=\"title\" on-delete", 9, "must refer to the id"),
                arguments(
                        XML,
                        "<id name=\"id\" type=\"integer\"><generator strategy=\"IDENTITY\"/></id>",
                        "",
                        4,
                        "Bug has no id."),
                arguments(
                        XML,
                        "</entity>",
                        "<indexes><index columns=\"titel\"/></indexes></entity>",
                        10,
                        "Did you mean \"title\"?"),
                arguments(
                        XML,
                        "</entity>",
                        "<one-to-many field=\"all\" target-entity=\"Bug\" mapped-by=\"parnt\"/></entity>",
                        10,
                        "Did you mean \"parent\"?"),
                arguments(XML, "</entity>", "</entty>", 10, "not well-formed"),
                arguments(XML, "</entity>", "<y:tree/></entity>", 10, "The prefix of y:tree is not declared."),
                arguments(XML, "</entity>", "<x:a>".repeat(40) + "</x:a>".repeat(40) + "</entity>", 10, "limit of 32"),
                arguments(
                        XML,
                        "<doctrine-mapping ",
                        "<!DOCTYPE d [<!ENTITY e SYSTEM \"absent.txt\">]><doctrine-mapping ",
                        3,
                        "Remove the DOCTYPE"),
                arguments(XML, "UTF-8", "UTF-9", 1, "is unknown"),
                arguments(XML, "<!-- ", "<!-- " + " ".repeat(4 << 20), 1, "limit of 4 MiB"),
                arguments(YAML, "nullable", "nulable", 9, "Did you mean \"nullable\"?"),
                arguments(YAML, "manyToOne", "manyToone", 11, "Did you mean \"manyToOne\"?"),
                arguments(YAML, "false", "no", 9, "Doctrine takes this word for true."),
                arguments(YAML, "type: entity", "type: entitty", 3, "Did you mean \"entity\"?"),
                arguments(YAML, "      length", "\tlength", 10, "Indent with spaces."),
                arguments(YAML, "größe", "`order`", 4, "Put the value in single quotes."),
                arguments(YAML, "length: 40", "nullable: true", 10, "is there twice"),
                arguments(YAML, "length: 40", "length: [40]", 10, "needs a single value"),
                arguments(YAML, "{ strategy: IDENTITY }", "IDENTITY", 6, "where keys are expected"),
                arguments(
                        YAML,
                        "40",
                        "!!java.lang.StringBuilder [x]",
                        10,
                        "The tag !!java.lang.StringBuilder is not read."),
                arguments(YAML, "40", "!php/const Acme\\Bug::LENGTH", 10, "The tag !php/const is not read."),
                arguments(YAML, "40", "*missing", 10, "Define the anchor"),
                arguments(YAML, "40", "&self [*self]", 10, "limit of 32"),
                arguments(YAML, "40", "[".repeat(500) + "]".repeat(500), 10, "limit of 32"),
                arguments(YAML, "40", "4\u00010", 10, "U+0001"),
                arguments(
                        YAML,
                        "40",
                        IntStream.range(1, 20)
                                .mapToObj(i -> "&a" + i + " [*a" + (i - 1) + ", *a" + (i - 1) + "]")
                                .collect(Collectors.joining(", ", "[&a0 [x], ", "]")),
                        10,
                        "limit of 200000 values"));
    }

    @ParameterizedTest(name = "{index} {4}")
    @MethodSource("faults")
    void aFaultNamesFileLineAndCure(String text, String right, String wrong, int line, String message) {
        String name = text.equals(XML) ? "Bug.orm.xml" : "Bug.orm.yml";

        assertThat(folder.file(name, text.replace(right, wrong)).fault())
                .startsWith(name + ":" + line + ": ")
                .contains(message);
    }

    @Test
    void anUndeclaredCodePageIsNotGuessed() {
        assertThat(folder.file("Bug.orm.yml", YAML.getBytes(StandardCharsets.ISO_8859_1))
                        .fault())
                .startsWith("Bug.orm.yml:4: The line is not valid UTF-8.");
    }

    @Test
    void theFaultsOfAllFilesAreReportedAtOnce() {
        folder.file("a/Bug.orm.xml", XML.replace("\"40\"", "\"x\"").replace("LAZY", "SOON"))
                .file("Tag.orm.yml", "");

        assertThat(folder.mappings().faults()).hasSize(3);
    }

    @Test
    void whatDoctrinePassesOverIsAWarning() {
        folder.file("Bug.orm.yml", YAML.replace("length", "lentgh").replace("onDelete", "onUpdate"));

        assertThat(folder.schema()).contains("größe.title varchar(255) not null");
        assertThat(folder.warnings)
                .containsExactly(
                        "Bug.orm.yml:10: As in Doctrine, \"lentgh\" has no effect in \"title\". Did you mean \"length\"?",
                        "Bug.orm.yml:12: As in Doctrine, \"onUpdate\" has no effect in \"joinColumn\".");
    }

    @Test
    void foreignXmlGoesToListeners() {
        folder.file(
                "Bug.orm.xml",
                XML.replace("length=\"40\"/>", "x:note=\"n\"><x:slug on=\"create\">text</x:slug></field><x:tree/>"));
        List<MappingExtension> seen = new ArrayList<>();

        folder.mappings()
                .listener(bug -> {
                    seen.addAll(bug.extensions());
                    seen.addAll(bug.field("title").extensions());
                })
                .model();

        assertThat(seen)
                .extracting(MappingExtension::namespace, MappingExtension::name, MappingExtension::text)
                .containsExactly(
                        tuple("urn:extra", "tree", null),
                        tuple("urn:extra", "note", "n"),
                        tuple("urn:extra", "slug", "text"));
        assertThat(seen.get(2).child("on")).map(MappingExtension::text).contains("create");
    }

    @Test
    void anUnknownYamlKeyGoesToListeners() {
        folder.file("Bug.orm.yml", YAML.replace("length: 40", "gedmo: { timestampable: { on: create } }"));

        Metadata metadata = folder.mappings()
                .listener(bug -> bug.field("title")
                        .extensions()
                        .forEach(extension -> bug.field("title")
                                .columnName(extension.name() + "_"
                                        + extension
                                                .child("timestampable")
                                                .flatMap(key -> key.child("on"))
                                                .orElseThrow()
                                                .text())))
                .metadata();

        assertThat(metadata.get("Bug").attribute("title").columns().get(0).name())
                .hasToString("gedmo_create");
        assertThat(folder.warnings).isEmpty();
    }
}
