package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.internal.Schema.Check;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Index;
import dev.precept.schema.internal.Schema.Table;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills a table from the answer to {@code show create table}. */
final class ShownTable {
    private static final Set<String> KEY_WORDS = Set.of("PRIMARY", "UNIQUE", "KEY", "FULLTEXT", "SPATIAL", "VECTOR");

    private final Table table;
    private final Names names;

    ShownTable(Table table, Names names) {
        this.table = table;
        this.names = names;
    }

    void read(String statement) {
        for (String part : split(inside(firstGroup(split(statement, ' '))), ',')) {
            List<String> words = split(part, ' ');
            if (words.get(0).equals("CONSTRAINT")) {
                table.constraints().add(constraint(words));
            } else if (KEY_WORDS.contains(words.get(0))) {
                table.constraints().add(index(words));
            } else if (!words.get(0).equals("PERIOD")) {
                table.columns().add(column(words));
            }
        }
    }

    private Column column(List<String> words) {
        Deque<String> rest = new ArrayDeque<>(words);
        String name = rest.remove();
        StringBuilder type = new StringBuilder(rest.remove());
        StringJoiner collation = new StringJoiner(" ");
        StringJoiner options = new StringJoiner(" ");
        boolean json =
                words.contains("(json_valid(" + name + "))") && type.toString().equals("longtext");
        Map<String, String> stated = new HashMap<>();
        while (!rest.isEmpty()) {
            String word = rest.remove();
            switch (word) {
                case "unsigned", "zerofill" -> type.append(' ').append(word);
                case "CHARACTER", "SET" -> collation.add(word + (word.equals("SET") ? " " + rest.remove() : ""));
                case "COLLATE" -> collation.add(word).add(rest.remove());
                case "NOT", "DEFAULT", "AS", "COMMENT" -> stated.put(word, rest.remove());
                case "NULL", "AUTO_INCREMENT", "GENERATED", "ALWAYS", "VIRTUAL", "STORED" -> stated.put(word, word);
                case "CHECK" -> options.add(word + " " + rest.remove());
                default -> options.add(word);
            }
        }
        String generated = stated.get("AS");
        String comment = stated.get("COMMENT");
        return new Column(
                name(name),
                json ? "json" : type.toString(),
                json || collation.length() == 0 ? null : collation.toString(),
                !stated.containsKey("NOT"),
                Catalog.unlessNull(stated.get("DEFAULT")),
                generated == null ? null : inside(generated),
                stated.containsKey("AUTO_INCREMENT"),
                json || options.length() == 0 ? null : options.toString(),
                comment == null ? null : text(comment));
    }

    private Index index(List<String> words) {
        String first = words.get(0);
        boolean special = !Set.of("PRIMARY", "UNIQUE", "KEY").contains(first);
        List<Schema.Key> keys = new ArrayList<>();
        for (String key : split(inside(firstGroup(words)), ',')) {
            String column = split(key, ' ').get(0);
            special |= column.endsWith(")");
            keys.add(new Schema.Key(name(column.replaceFirst("\\(\\d+\\)$", "")), key.endsWith(" DESC")));
        }
        IndexKind kind = first.equals("PRIMARY")
                ? IndexKind.PRIMARY_KEY
                : first.equals("UNIQUE") ? IndexKind.UNIQUE_INDEX : IndexKind.INDEX;
        return new Index(
                name(kind == IndexKind.PRIMARY_KEY ? first : words.get(words.indexOf("KEY") + 1)),
                kind,
                keys,
                null,
                special ? Catalog.SPECIAL : null);
    }

    private Schema.Constraint constraint(List<String> words) {
        Name name = name(words.get(1));
        if (words.get(2).equals("CHECK")) {
            return new Check(name, inside(words.get(3)), null);
        }
        List<String> target =
                split(words.get(6), '.').stream().map(Expressions::unquoted).toList();
        Matcher rule = Pattern.compile("ON DELETE (CASCADE|SET \\w+)")
                .matcher(String.join(" ", words.subList(8, words.size())));
        return new ForeignKey(
                name,
                columns(words.get(4)),
                names.stored(
                        target.size() > 1 ? target.get(0) : names.schemaOf(table.name()),
                        target.get(target.size() - 1)),
                columns(words.get(7)),
                Catalog.onDelete(rule.find() ? rule.group(1) : "no action"),
                null,
                null);
    }

    private List<Name> columns(String group) {
        return split(inside(group), ',').stream().map(this::name).toList();
    }

    private Name name(String word) {
        return names.stored(Expressions.unquoted(word));
    }

    private static String firstGroup(List<String> words) {
        return words.stream().filter(word -> word.startsWith("(")).findFirst().orElseThrow();
    }

    private static String inside(String group) {
        return group.substring(1, group.length() - 1);
    }

    private static String text(String literal) {
        return Pattern.compile("(?s)''|\\\\(.)").matcher(inside(literal)).replaceAll(escape -> {
            String escaped = escape.group(1) == null ? "'" : escape.group(1);
            int control = "nr0".indexOf(escaped);
            return Matcher.quoteReplacement(control < 0 ? escaped : "\n\r\0".substring(control, control + 1));
        });
    }

    /** Splits at each separator that is outside quotes and parentheses. Any white space counts as a blank. */
    private static List<String> split(String text, char separator) {
        List<String> parts = new ArrayList<>();
        int start = 0;
        int depth = 0;
        char quote = 0;
        boolean escaped = false;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (quote != 0) {
                quote = c == quote && !escaped ? 0 : quote;
                escaped = !escaped && c == '\\' && quote == '\'';
            } else if (c == '\'' || c == '`' || c == '"') {
                quote = c;
            } else if (c == '(' || c == ')') {
                depth += c == '(' ? 1 : -1;
            } else if (depth == 0 && (Character.isWhitespace(c) ? ' ' : c) == separator) {
                parts.add(text.substring(start, i));
                start = i + 1;
            }
        }
        parts.add(text.substring(start));
        return parts.stream().map(String::strip).filter(part -> !part.isEmpty()).toList();
    }
}
