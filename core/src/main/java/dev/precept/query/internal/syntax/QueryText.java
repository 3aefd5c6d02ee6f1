package dev.precept.query.internal.syntax;

import dev.precept.query.QueryException;
import java.util.Map;

/** The text of a query, which makes errors that point into it. */
public record QueryText(String text) {

    /** The position of whatever was not written in the text. */
    public static final int NOWHERE = -1;

    private static final int CONTEXT = 80;
    private static final int MAX_MESSAGE = 400;

    /** This text with another line after it, whose parameters stand for these keys. */
    public Fragment followedBy(String addition, Map<String, ?> parameters) {
        String before = text.isEmpty() ? "" : text + "\n";
        return new Fragment(new QueryText(before + addition), before.length(), parameters);
    }

    public QueryException error(int at, String message) {
        String brief = message.length() <= MAX_MESSAGE
                ? message
                : message.substring(0, MAX_MESSAGE / 2) + "..." + message.substring(message.length() - MAX_MESSAGE / 2);
        int place = Math.max(0, Math.min(at, text.length()));
        int lineStart = text.lastIndexOf('\n', place - 1) + 1;
        int lineEnd = text.indexOf('\n', place) < 0 ? text.length() : text.indexOf('\n', place);
        int from = Math.max(lineStart, place - CONTEXT);
        int to = Math.min(lineEnd, place + CONTEXT);
        String before = "  " + (from > lineStart ? "..." : "") + text.substring(from, place);
        String excerpt = (before + text.substring(place, to) + (to < lineEnd ? "..." : ""))
                .replaceAll("\\p{Cntrl}", " ")
                .stripTrailing();
        if (at == NOWHERE) {
            return new QueryException(brief + "\n" + excerpt, 0, 0);
        }
        int line = 1 + (int) text.chars().limit(place).filter(c -> c == '\n').count();
        int column = 1 + text.codePointCount(lineStart, place);
        String indent = " ".repeat(before.codePointCount(0, before.length()));
        return new QueryException(
                brief + "\n" + excerpt + "\n" + indent + "^ line " + line + ", column " + column, line, column);
    }
}
