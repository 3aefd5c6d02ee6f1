package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.internal.Schema.Check;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.Constraint;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Index;
import dev.precept.schema.internal.Schema.Sequence;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.internal.Dialect;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** Writes the statements that create things. */
final class Ddl {

    /** Starts the name of a hidden column that stands for the condition of a partial index. */
    static final String MARKER = "precept_where_";

    private static final Pattern OWN_IDENTITY =
            Pattern.compile("(?i)serial[248]?\\b|\\bidentity\\b|\\bauto_increment\\b");
    private static final Pattern OWN_NOT_NULL = Pattern.compile("(?i)\\bnot\\s+null\\b");

    private static final Pattern OWN_PRIMARY_KEY =
            Pattern.compile("(?is)(?:[^']*+'[^']*+')*?[^']*?\\bprimary\\s+key\\b.*");

    private final Dialect dialect;
    private final Flavor flavor;

    Ddl(Dialect dialect) {
        this.dialect = dialect;
        this.flavor = Flavor.of(dialect);
    }

    String createSequence(Sequence sequence) {
        return "create sequence " + sequence.name() + " start with " + sequence.start() + " increment by "
                + sequence.increment() + (sequence.start() < 1 ? " minvalue " + sequence.start() : "")
                + after(" ", sequence.options());
    }

    /** The table with its indexes and comments, but without the foreign keys that must wait for their targets. */
    List<String> createTable(Table table) {
        List<String> statements = new ArrayList<>(List.of(definition(table, Map.of())));
        table.constraints().stream()
                .filter(Ddl::isPlainIndex)
                .forEach(index -> statements.add(add(table.name(), index)));
        statements.addAll(comment(table));
        table.columns().forEach(column -> statements.addAll(comment(table.name(), column)));
        return statements;
    }

    /** The one statement that makes a table. Columns and constraints that have words of their own keep those. */
    String definition(Table table, Map<Object, String> written) {
        List<String> parts = new ArrayList<>();
        table.columns().forEach(column -> parts.add(written.getOrDefault(column, column(column))));
        boolean sqlite = flavor == Flavor.SQLITE;
        boolean keyInColumn = sqlite && parts.stream().anyMatch(Ddl::declaresPrimaryKey);
        List<Name> numbered = table.columns().stream()
                .filter(column -> sqlite && column.identity())
                .map(Column::name)
                .toList();
        if (!numbered.isEmpty() && !numbered.equals(table.primaryKey())) {
            throw new InvalidDataAccessResourceUsageException(
                    "On SQLite only a primary key of one column can number its rows, and " + Name.list(numbered)
                            + " is not that of " + table.name() + ".");
        }
        for (Constraint constraint : table.constraints()) {
            boolean primary = constraint instanceof Index index && index.kind() == IndexKind.PRIMARY_KEY;
            if (isPartOfDefinition(constraint) && !(primary && keyInColumn)) {
                parts.add(written.getOrDefault(
                        constraint,
                        primary && !numbered.isEmpty() ? numberingKey(numbered.get(0)) : constraint(constraint)));
            }
        }
        return "create table " + table.name() + " " + Name.list(parts) + after(" ", table.options());
    }

    /** SQLite cannot add a foreign key later, and does not mind a target that is yet to come. */
    boolean isPartOfDefinition(Constraint constraint) {
        return !isPlainIndex(constraint) && (flavor == Flavor.SQLITE || !(constraint instanceof ForeignKey));
    }

    /** Without {@code autoincrement}, SQLite would hand out the id of a deleted row again. */
    static String numberingKey(Name column) {
        return "primary key (" + column + " autoincrement)";
    }

    static boolean declaresPrimaryKey(String column) {
        return OWN_PRIMARY_KEY.matcher(column).matches();
    }

    /** SQLite takes any other default only in parentheses. */
    static boolean isOneWord(String sql) {
        SqliteWords words = new SqliteWords(sql);
        return !words.isAtGroup() && words.take().equals(sql.strip());
    }

    List<String> addColumn(Name.Qualified table, Column column) {
        return Stream.concat(
                        Stream.of("alter table " + table + " add column " + column(column)),
                        comment(table, column).stream())
                .toList();
    }

    String add(Name.Qualified table, Constraint constraint) {
        if (constraint instanceof Index index && isPlainIndex(index)) {
            return "create " + (index.kind() == IndexKind.INDEX ? "" : "unique ") + "index " + index.name() + " on "
                    + table + " " + Name.list(index.keys()) + after(" ", index.options())
                    + after(" where ", index.where());
        }
        return "alter table " + table + " add " + constraint(constraint);
    }

    String seed(WantedSchema.Counter counter, String query) {
        return "insert into " + counter.sequence().name() + " (" + counter.column() + ") " + query;
    }

    String column(Column column) {
        boolean sqlite = flavor == Flavor.SQLITE;
        String type = sqlite && column.identity() && !declaresPrimaryKey(column.type()) ? "integer" : column.type();
        String value = column.defaultValue();
        StringBuilder sql = new StringBuilder(column.name() + " " + type + after(" ", column.collation()));
        boolean marker = column.name().stored().toLowerCase(Locale.ROOT).startsWith(MARKER);
        if (column.generatedAs() != null) {
            sql.append(marker && flavor == Flavor.H2 ? " invisible" : "");
            sql.append(" generated always as (").append(column.generatedAs()).append(')');
            sql.append(flavor == Flavor.H2 || sqlite ? "" : marker ? " virtual invisible" : " stored");
        } else if (!column.identity()) {
            sql.append(after(
                    " default ",
                    sqlite && value != null && !isOneWord(value) ? "(" + SqliteWords.bare(value) + ")" : value));
        } else if (!sqlite && !OWN_IDENTITY.matcher(column.type()).find()) {
            sql.append(flavor == Flavor.MYSQL ? " auto_increment" : " generated by default as identity");
        }
        // MariaDB has no place for "not null" on a generated column.
        if (!column.nullable()
                && !OWN_NOT_NULL.matcher(type).find()
                && (flavor != Flavor.MYSQL || column.generatedAs() == null)) {
            sql.append(" not null");
        } else if (column.nullable()
                && flavor == Flavor.MYSQL
                && column.generatedAs() == null
                && column.type().matches("timestamp(\\(\\d\\))?")) {
            // Some servers make a timestamp "not null" unless they are told otherwise.
            sql.append(" null");
        }
        String comment = column.comment();
        if (flavor == Flavor.MYSQL && comment != null) {
            sql.append(" comment ").append(text(comment));
        }
        return sql + after(" ", column.options());
    }

    List<String> comment(Table table) {
        String comment = table.comment();
        if (comment == null) {
            return List.of();
        }
        return List.of(
                flavor == Flavor.MYSQL
                        ? "alter table " + table.name() + " comment " + text(comment)
                        : "comment on table " + table.name() + " is " + text(comment));
    }

    List<String> comment(Name.Qualified table, Column column) {
        String comment = column.comment();
        return comment == null || flavor == Flavor.MYSQL
                ? List.of()
                : List.of("comment on column " + table + "." + column.name() + " is " + text(comment));
    }

    static boolean isPlainIndex(Constraint constraint) {
        return constraint instanceof Index index
                && (index.kind() == IndexKind.INDEX || index.kind() == IndexKind.UNIQUE_INDEX);
    }

    String constraint(Constraint constraint) {
        String start = constraint.name().sql().isEmpty() ? "" : "constraint " + constraint.name() + " ";
        if (constraint instanceof Index key) {
            boolean primary = key.kind() == IndexKind.PRIMARY_KEY;
            // MariaDB calls every primary key PRIMARY, and warns of any other name.
            return (primary && flavor == Flavor.MYSQL ? "" : start)
                    + (primary ? "primary key " : "unique ")
                    + Name.list(key.columns())
                    + after(" ", key.options());
        }
        if (constraint instanceof Check check) {
            return start + "check (" + check.condition() + ")" + after(" ", check.options());
        }
        ForeignKey key = (ForeignKey) constraint;
        String standard = "foreign key " + Name.list(key.columns()) + " references " + key.target() + " "
                + Name.list(key.targetColumns())
                + (key.onDelete().equals("no action") ? "" : " on delete " + key.onDelete());
        return start + Objects.requireNonNullElse(key.definition(), standard) + after(" ", key.options());
    }

    /** A comment must be a plain literal, so the dialect's hexadecimal form will not do. */
    private String text(String text) {
        return flavor == Flavor.MYSQL
                ? Dialect.Syntax.quote(text.replace("\\", "\\\\"))
                : dialect.syntax().textLiteral().apply(text);
    }

    static String after(String words, @Nullable String sql) {
        return sql == null || sql.isBlank() ? "" : words + sql;
    }
}
