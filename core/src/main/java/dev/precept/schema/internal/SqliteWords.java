package dev.precept.schema.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Walks through a piece of SQLite's DDL. All that stands in a pair of parentheses is one word. */
final class SqliteWords {
    private static final String QUOTED = "[xX]?'(?:[^']++|'')*+'|\"(?:[^\"]++|\"\")*+\"|`(?:[^`]++|``)*+`|\\[[^]]*+]";
    private static final Pattern COMMENT = Pattern.compile("(?s)(" + QUOTED + ")|--[^\\n]*+|/\\*.*?(?:\\*/|$)");
    private static final Pattern TOKEN = Pattern.compile(
            QUOTED + "|[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?\\w*+|[\\w$[^\\x00-\\x7f]]++|\\S");

    private final String sql;
    private final List<int[]> spans = new ArrayList<>();
    private int next;

    SqliteWords(String text) {
        this.sql = COMMENT.matcher(text).replaceAll(found -> found.group(1) == null ? " " : "$1");
        int depth = 0;
        int start = 0;
        for (Matcher token = TOKEN.matcher(sql); token.find(); ) {
            start = depth == 0 ? token.start() : start;
            depth += token.group().equals("(") ? 1 : token.group().equals(")") ? -1 : 0;
            if (depth == 0) {
                spans.add(new int[] {start, token.end()});
            }
        }
    }

    /** An expression without the parentheses that enclose all of it. */
    static String bare(String expression) {
        SqliteWords words = new SqliteWords(expression);
        return words.isAtGroup() && words.peek().equals(words.rest()) ? bare(words.group()) : words.rest();
    }

    boolean hasMore() {
        return next < spans.size();
    }

    /** The next word, or an empty one at the end. */
    String peek() {
        return text(next, next + 1);
    }

    boolean isAt(String... keywords) {
        return Stream.of(keywords).anyMatch(peek()::equalsIgnoreCase);
    }

    /** Whether these words come next, in which case they are passed. */
    boolean accept(String... keywords) {
        for (int i = 0; i < keywords.length; i++) {
            if (!text(next + i, next + i + 1).equalsIgnoreCase(keywords[i])) {
                return false;
            }
        }
        next += keywords.length;
        return true;
    }

    String take() {
        return text(next, ++next);
    }

    /** The next word, without its quotes. */
    String name() {
        String word = take();
        return word.startsWith("[")
                ? inside(word)
                : word.startsWith("'") ? inside(word).replace("''", "'") : Expressions.unquoted(word);
    }

    boolean isAtGroup() {
        return peek().startsWith("(");
    }

    /** What the next pair of parentheses holds. */
    String group() {
        while (hasMore() && !isAtGroup()) {
            next++;
        }
        return inside(take()).strip();
    }

    /** The same, split at its commas. */
    List<SqliteWords> list() {
        SqliteWords all = new SqliteWords(group());
        List<SqliteWords> items = new ArrayList<>();
        while (all.hasMore()) {
            int start = all.next;
            while (all.hasMore() && !all.isAt(",")) {
                all.next++;
            }
            items.add(new SqliteWords(all.since(start)));
            all.next++;
        }
        return items;
    }

    int position() {
        return next;
    }

    /** The text of the words that were passed since a position. */
    String since(int position) {
        return text(position, next);
    }

    String rest() {
        return text(next, spans.size());
    }

    private String text(int from, int to) {
        int end = Math.min(to, spans.size());
        return from >= end ? "" : sql.substring(spans.get(from)[0], spans.get(end - 1)[1]);
    }

    private static String inside(String word) {
        return word.substring(1, word.length() - 1);
    }
}
