package dev.precept.mapping.internal.declared;

import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.sql.Identifier;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An entity's table or a join table. What is null is left to a default. */
public final class DeclaredTable {
    /** The options that MySQL and MariaDB take, with their words in SQL. */
    public static final Map<String, String> MYSQL_OPTIONS = Map.of(
            "charset",
            "default character set",
            "collate",
            "collate",
            "collation",
            "collate",
            "engine",
            "engine",
            "row_format",
            "row_format");

    public final Map<String, String> options = new TreeMap<>();
    public @Nullable String name;
    public @Nullable String schema;
    public @Nullable String comment;

    /** Fills a draft, under the derived name unless one is stated. */
    void describe(TableDraft draft, String derived, boolean mySql) {
        Identifier whole = Identifier.of(name == null ? derived : name);

        // Backticks may stand around the whole name, or around either part.
        boolean quoted = whole.quoted() && !whole.text().contains("`");
        String text = quoted || name == null ? whole.text() : name;
        int dot = text.indexOf('.');
        draft.doctrine = true;
        draft.name = quoted ? '`' + text.substring(dot + 1) + '`' : text.substring(dot + 1);
        draft.schema = dot < 0 ? schema : text.substring(0, dot);
        draft.comment = comment;
        if (mySql && !options.isEmpty()) {
            draft.options = options.entrySet().stream()
                    .map(option -> MYSQL_OPTIONS.get(option.getKey()) + " " + option.getValue())
                    .collect(Collectors.joining(" "));
        }
    }
}
