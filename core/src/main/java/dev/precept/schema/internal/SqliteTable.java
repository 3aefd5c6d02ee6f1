package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.internal.Schema.Check;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.Constraint;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Index;
import dev.precept.schema.internal.Schema.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A table, read from the statements that made it, its indexes and its triggers. It remembers their words. */
final class SqliteTable {
    private static final String[] CONSTRAINT_STARTS = {"constraint", "primary", "unique", "check", "foreign"};
    private static final String[] COLUMN_CLAUSES = {"not", "null", "default", "collate", "generated", "as", "references"
    };

    private final Names names;
    private final Function<String, List<Name>> primaryKeys;
    private final Map<Object, String> written = new HashMap<>();
    private final List<String> triggers = new ArrayList<>();
    private Table table;
    private boolean autoincrement;

    /** Fills an empty table. {@code primaryKeys} gives the key of a table that a foreign key names without columns. */
    SqliteTable(Table table, Names names, Function<String, List<Name>> primaryKeys) {
        this.table = table;
        this.names = names;
        this.primaryKeys = primaryKeys;
    }

    Table table() {
        return table;
    }

    /** The SQL of each column, constraint and index. A constraint that stood in a column is worded as one of the table. */
    Map<Object, String> written() {
        return written;
    }

    List<String> triggers() {
        return triggers;
    }

    void read(String kind, String statement) {
        SqliteWords words = new SqliteWords(statement);
        switch (kind) {
            case "table" -> definition(words);
            case "index" -> index(words);
            default -> triggers.add(statement);
        }
    }

    private void definition(SqliteWords statement) {
        Map<Column, String> columns = new LinkedHashMap<>();
        for (SqliteWords part : statement.list()) {
            if (!part.isAt(CONSTRAINT_STARTS)) {
                column(part, columns);
            }
            // The comma between two constraints is optional.
            while (part.hasMore()) {
                constraint(part, constraintName(part), null);
            }
        }
        List<Name> key = table.primaryKey();
        columns.forEach((stated, text) -> {
            Column column = !key.contains(stated.name())
                    ? stated
                    : new Column(
                            stated.name(),
                            stated.type(),
                            stated.collation(),
                            false,
                            stated.defaultValue(),
                            null,
                            autoincrement,
                            null,
                            null);
            table.columns().add(column);
            written.put(column, text);
        });
        table = new Table(table.name(), false, table.columns(), table.constraints(), statement.rest(), null);
    }

    private void column(SqliteWords words, Map<Column, String> columns) {
        Name name = names.stored(words.name());
        while (words.hasMore() && !words.isAt(CONSTRAINT_STARTS) && !words.isAt(COLUMN_CLAUSES)) {
            words.take();
        }
        String type = words.since(1);
        StringJoiner text = new StringJoiner(" ").add(words.since(0));
        Map<String, String> stated = new HashMap<>();
        while (words.hasMore()) {
            int start = words.position();
            Name constraint = constraintName(words);
            if (words.isAt("primary", "unique", "check", "references")) {
                constraint(words, constraint, name);
                continue;
            }
            if (words.accept("not", "null")) {
                stated.put("not null", "");
            } else if (words.accept("default")) {
                stated.put(
                        "default",
                        words.isAtGroup()
                                ? SqliteWords.bare(words.group())
                                : words.isAt("-", "+") ? words.take() + words.take() : words.take());
            } else if (words.accept("collate")) {
                stated.put("collate", "collate " + words.take());
            } else if (words.accept("as")) {
                stated.put("as", words.group());
            } else {
                words.take();
            }
            text.add(words.since(start));
        }
        columns.put(
                new Column(
                        name,
                        type,
                        stated.get("collate"),
                        !stated.containsKey("not null"),
                        Catalog.unlessNull(stated.get("default")),
                        stated.get("as"),
                        false,
                        null,
                        null),
                text.toString());
    }

    private Name constraintName(SqliteWords words) {
        return words.accept("constraint")
                ? names.stored(words.name())
                : new Name("#" + table.constraints().size(), "", "");
    }

    /** Reads a constraint of the table, or one that stands in a column. */
    private void constraint(SqliteWords words, Name name, @Nullable Name column) {
        int start = words.position();
        String named = name.sql().isEmpty() ? "" : "constraint " + name + " ";
        if (words.accept("check")) {
            Check check = new Check(name, words.group(), null);
            conflictClause(words);
            add(check, named + words.since(start));
        } else if (words.isAt("foreign", "references")) {
            ForeignKey key = foreignKey(words, name, column == null ? columns(words) : List.of(column));
            add(key, named + (column == null ? "" : "foreign key (" + column + ") ") + words.since(start));
        } else if (words.accept("unique") || words.accept("primary", "key")) {
            String opening = words.since(start);
            IndexKind kind = opening.equalsIgnoreCase("unique") ? IndexKind.UNIQUE_CONSTRAINT : IndexKind.PRIMARY_KEY;
            if (column == null) {
                Index key = keys(name, kind, words.list(), null);
                conflictClause(words);
                add(key, named + words.since(start));
            } else {
                String direction = words.isAt("asc", "desc") ? " " + words.take() : "";
                String conflict = conflictClause(words);
                String keys = column + direction + (words.accept("autoincrement") ? " autoincrement" : "");
                add(
                        keys(name, kind, List.of(new SqliteWords(keys)), null),
                        named + opening + " (" + keys + ")" + conflict);
            }
        } else {
            words.take();
        }
    }

    private static String conflictClause(SqliteWords words) {
        return words.accept("on", "conflict") ? " on conflict " + words.take() : "";
    }

    private ForeignKey foreignKey(SqliteWords words, Name name, List<Name> columns) {
        words.take();
        String target = words.name();
        List<Name> targetColumns = words.isAtGroup() ? columns(words) : primaryKeys.apply(target);
        String onDelete = "no action";
        while (true) {
            if (words.accept("on")) {
                boolean delete = words.take().equalsIgnoreCase("delete");
                String rule = words.isAt("set", "no") ? words.take() + " " + words.take() : words.take();
                onDelete = delete ? Catalog.onDelete(rule) : onDelete;
            } else if (words.accept("match") || words.accept("initially")) {
                words.take();
            } else if (!words.accept("deferrable") && !words.accept("not", "deferrable")) {
                return new ForeignKey(
                        name,
                        columns,
                        names.stored(names.schemaOf(table.name()), target),
                        targetColumns,
                        onDelete,
                        null,
                        null);
            }
        }
    }

    private List<Name> columns(SqliteWords words) {
        return words.list().stream().map(column -> names.stored(column.name())).toList();
    }

    /** The catalog's text starts with {@code CREATE INDEX} or {@code CREATE UNIQUE INDEX}, and then the name. */
    private void index(SqliteWords words) {
        String statement = words.rest();
        words.take();
        IndexKind kind = words.accept("unique") ? IndexKind.UNIQUE_INDEX : IndexKind.INDEX;
        words.take();
        Name name = names.stored(words.name());
        List<SqliteWords> keys = words.list();
        add(keys(name, kind, keys, words.accept("where") ? words.rest() : null), statement);
    }

    private Index keys(Name name, IndexKind kind, List<SqliteWords> parts, @Nullable String where) {
        List<Schema.Key> keys = new ArrayList<>();
        boolean special = false;
        for (SqliteWords part : parts) {
            String whole = part.rest();
            boolean enclosed = part.isAtGroup();
            String column = part.name();
            boolean collated = part.accept("collate") && !part.take().isEmpty();
            boolean descending = !part.accept("asc") && part.accept("desc");
            autoincrement |= part.accept("autoincrement");
            boolean expression = enclosed || part.hasMore();
            special |= collated || expression;
            keys.add(new Schema.Key(names.stored(expression ? whole : column), descending));
        }
        return new Index(name, kind, keys, where, special ? Catalog.SPECIAL : null);
    }

    private void add(Constraint constraint, String text) {
        table.constraints().add(constraint);
        written.put(constraint, text);
    }
}
