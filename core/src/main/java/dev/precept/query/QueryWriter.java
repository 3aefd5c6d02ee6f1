package dev.precept.query;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes the text of a built query. Names are quoted unless they are plain, and values become parameters. */
final class QueryWriter {

    private static final Pattern PLAIN = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");
    private static final int MAX_DEPTH = 1000;

    private final StringBuilder text = new StringBuilder();
    private final Map<String, @Nullable Object> values = new LinkedHashMap<>();
    private final Deque<String> variables = new ArrayDeque<>();
    private String subject = "this";
    private int depth;

    QueryWriter append(String words) {
        text.append(words);
        return this;
    }

    /** Writes a part inside another. */
    QueryWriter nest(Consumer<QueryWriter> part) {
        if (++depth > MAX_DEPTH) {
            throw new QueryException(
                    "The built query is nested more than " + MAX_DEPTH + " levels deep. Flatten it.", 0, 0);
        }
        part.accept(this);
        depth--;
        return this;
    }

    QueryWriter list(String separator, List<Consumer<QueryWriter>> parts) {
        for (int i = 0; i < parts.size(); i++) {
            append(i == 0 ? "" : separator).nest(parts.get(i));
        }
        return this;
    }

    QueryWriter value(@Nullable Object value) {
        String name = "$" + (values.size() + 1);
        values.put(name, value);
        return append(":" + name);
    }

    /** For a name that could be taken for a keyword. */
    QueryWriter quoted(String name) {
        return append(name.equals("this") ? name : "`" + name.replace("`", "``") + "`");
    }

    /** Writes a path from a variable, or else from the subject, for which the empty path stands. */
    QueryWriter path(String dotted, String dot) {
        if (dotted.isEmpty()) {
            return quoted(subject);
        }
        List<String> names = List.of(dotted.split("\\.", -1));
        boolean qualified = variables.contains(names.get(0));
        quoted(qualified ? names.get(0) : subject);
        for (String name : names.subList(qualified ? 1 : 0, names.size())) {
            append(dot).append(PLAIN.matcher(name).matches() ? name : "`" + name.replace("`", "``") + "`");
        }
        return this;
    }

    /** Writes a part in which these variables are known, and in which other paths start from the first. */
    QueryWriter within(List<String> declared, Consumer<QueryWriter> part) {
        String outer = subject;
        declared.forEach(variables::push);
        subject = declared.get(0);
        nest(part);
        subject = outer;
        declared.forEach(name -> variables.pop());
        return this;
    }

    String unusedVariable() {
        return "$e" + variables.size();
    }

    QueryBuilder.Built result() {
        return new QueryBuilder.Built(text.toString(), Collections.unmodifiableMap(values));
    }
}
