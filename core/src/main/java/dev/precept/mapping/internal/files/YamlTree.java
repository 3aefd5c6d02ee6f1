package dev.precept.mapping.internal.files;

import dev.precept.mapping.FileDriver;
import dev.precept.mapping.MappingException;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/** Parses YAML into entries. It only composes nodes, so no tag can build an object. */
final class YamlTree {
    private static final int MAX_ENTRIES = 200_000;
    private static final Set<Tag> PLAIN_TAGS =
            Set.of(Tag.MAP, Tag.SEQ, Tag.STR, Tag.INT, Tag.FLOAT, Tag.BOOL, Tag.NULL, Tag.MERGE, Tag.TIMESTAMP);

    private final String location;
    private final String text;
    private final Set<String> anchored = new HashSet<>();
    private int entries;

    YamlTree(FileDriver.Source file) {
        this.location = file.location();
        // Symfony's parser takes tabs wherever they do not indent a key, and SnakeYAML does not.
        this.text = file.text()
                .replaceAll("(?m)^[ \t]++(?=#|$)|(?<![ \t])[ \t]++$", "")
                .replaceAll("(?m)^( *+[\\w\\\\]++:)[ \t]++", "$1 ");
    }

    /** Whether a key at the top is there for aliases to refer to. */
    boolean hasAnchor(Entry top) {
        return anchored.contains(top.name);
    }

    Entry parse() {
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(Integer.MAX_VALUE);
        options.setMaxAliasesForCollections(MAX_ENTRIES);
        options.setNestingDepthLimit(2 * Entry.MAX_DEPTH);
        options.setTagInspector(tag -> true);
        ParserImpl parser = new ParserImpl(new StreamReader(text), options);
        Entry root = new Entry(Entry.Form.KEY, "", "the file", location + ":1");
        try {
            Node document = new Composer(parser, new Resolver(), options).getSingleNode();
            if (document != null) {
                fill(root, document, 0);
            }
            return root;
        } catch (MarkedYAMLException e) {
            Mark mark =
                    e.getContextMark() != null && String.valueOf(e.getContext()).startsWith("while scanning")
                            ? e.getContextMark()
                            : e.getProblemMark();
            String problem = String.valueOf(e.getProblem());
            throw new MappingException(
                    originOf(mark) + ": The YAML is not well-formed: "
                            + problem.replaceFirst("\\.? \\(Do not use.*", "") + ".",
                    cureFor(problem));
        } catch (ReaderException e) {
            long line = text.substring(0, Math.max(0, text.indexOf(e.getCodePoint())))
                            .chars()
                            .filter(c -> c == '\n')
                            .count()
                    + 1;
            throw new MappingException(
                    location + ":" + line + ": The line has the control character U+"
                            + HexFormat.of().withUpperCase().toHexDigits((char) e.getCodePoint()) + ".",
                    "Remove it.");
        } catch (YAMLException e) {
            throw String.valueOf(e.getMessage()).contains("Nesting")
                    ? tooDeep(originOf(parser.peekEvent().getStartMark()))
                    : tooMany(originOf(parser.peekEvent().getStartMark()));
        }
    }

    private static String cureFor(String problem) {
        if (problem.contains("TAB")) {
            return "Indent with spaces.";
        }
        if (problem.contains("escape") || problem.contains("cannot start any token")) {
            return "Put the value in single quotes.";
        }
        if (problem.contains("another document")) {
            return "Keep one document in a file.";
        }
        return problem.contains("alias")
                ? "Define the anchor above its use."
                : "Check the indentation, colons and quotes there and just before.";
    }

    private String originOf(@Nullable Mark mark) {
        return location + ":" + (mark == null ? 1 : mark.getLine() + 1);
    }

    private static MappingException tooDeep(String origin) {
        return new MappingException(
                origin + ": Keys are nested deeper than the limit of " + Entry.MAX_DEPTH + ".",
                "Check for an alias that refers to itself.");
    }

    private static MappingException tooMany(String origin) {
        return new MappingException(
                origin + ": With its aliases written out, the file has more than the limit of " + MAX_ENTRIES
                        + " values.",
                "Use fewer aliases within anchors, or split the file.");
    }

    private void fill(Entry entry, Node node, int depth) {
        if (depth > Entry.MAX_DEPTH) {
            throw tooDeep(entry.origin);
        }
        if (++entries > MAX_ENTRIES) {
            throw tooMany(entry.origin);
        }
        checkTag(node);
        if (node instanceof ScalarNode scalar) {
            entry.text = scalar.getTag().equals(Tag.NULL) ? null : scalar.getValue();
        } else if (node instanceof SequenceNode list) {
            list.getValue().forEach(item -> entry.children.add(entry("", item, item, depth)));
        } else if (node instanceof MappingNode map) {
            fillKeys(entry, map, depth);
        }
    }

    private void checkTag(Node node) {
        if (!PLAIN_TAGS.contains(node.getTag())) {
            throw new MappingException(
                    originOf(node.getStartMark()) + ": The tag "
                            + node.getTag().getValue().replace(Tag.PREFIX, "!!") + " is not read.",
                    "Write the plain value.");
        }
    }

    private void fillKeys(Entry entry, MappingNode map, int depth) {
        Map<String, Entry> keys = new LinkedHashMap<>();
        Set<String> stated = new HashSet<>();
        for (NodeTuple pair : map.getValue()) {
            Node value = pair.getValueNode();
            checkTag(pair.getKeyNode());
            if (!(pair.getKeyNode() instanceof ScalarNode key)) {
                throw new MappingException(
                        originOf(pair.getKeyNode().getStartMark()) + ": A key is no plain name.",
                        "Check the brackets and braces.");
            }
            if (key.getTag().equals(Tag.MERGE)) {
                for (Node source : value instanceof SequenceNode list ? list.getValue() : List.of(value)) {
                    entry("<<", key, source, depth)
                            .withKeys()
                            .children
                            .forEach(merged -> keys.putIfAbsent(merged.name, merged));
                }
                continue;
            }
            Entry child = entry(key.getValue(), key, value, depth);
            Entry earlier = keys.put(child.name, child);
            if (!stated.add(child.name) && earlier != null && (earlier.text != null || !earlier.children.isEmpty())) {
                throw child.fault(
                        "The key " + child + " is there twice, also at " + earlier.origin + ".",
                        "Keep one, or check the indentation.");
            }
            if (depth == 0 && definesAnchor(value, 0)) {
                anchored.add(child.name);
            }
        }
        entry.children.addAll(keys.values());
    }

    private static boolean definesAnchor(Node node, int depth) {
        return node.getAnchor() != null
                || (depth == 0
                        && node instanceof MappingNode map
                        && map.getValue().stream().allMatch(pair -> definesAnchor(pair.getValueNode(), 1)));
    }

    private Entry entry(String name, Node position, Node value, int depth) {
        Entry entry = new Entry(Entry.Form.KEY, "", name, originOf(position.getStartMark()));
        fill(entry, value, depth + 1);
        return entry;
    }
}
