package dev.precept.cli.internal.generate;

import dev.precept.cli.internal.generate.JavaClass.Mark;
import dev.precept.mapping.OnDelete;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.schema.DatabaseSchema;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import jakarta.persistence.CheckConstraint;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Index;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The annotations for tables, their indexes and their foreign keys. Names are stated without the prefix. */
final class TableMarks {
    private final ColumnMarks columns;
    private final String prefix;

    TableMarks(ColumnMarks columns, String prefix) {
        this.columns = columns;
        this.prefix = prefix;
    }

    Identifier unprefixed(Identifier name) {
        return StringUtils.startsWithIgnoreCase(name.text(), prefix)
                        && name.text().length() > prefix.length()
                ? new Identifier(name.text().substring(prefix.length()), name.quoted())
                : name;
    }

    static DatabaseSchema.Column column(DatabaseSchema.Table table, Identifier name) {
        return table.columns().stream()
                .filter(column -> column.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    static boolean isUnique(DatabaseSchema.Table table, List<Identifier> names) {
        return table.indexes().stream().anyMatch(index -> isUniqueOn(index, names));
    }

    private static boolean isUniqueOn(DatabaseSchema.Index index, List<Identifier> names) {
        return index.unique()
                && index.mappable()
                && index.where() == null
                && index.keys()
                        .equals(names.stream()
                                .map(name -> new DatabaseSchema.Key(name, false))
                                .toList());
    }

    /** {@code said} holds the columns whose uniqueness an attribute states. */
    Mark table(DatabaseSchema.Table table, String entityName, Collection<List<Identifier>> said) {
        return contents(
                place(
                        Mark.of(Table.class),
                        table.name(),
                        columns.unlessDerived(unprefixed(table.name().name()), entityName, true)),
                table,
                said);
    }

    private Mark place(Mark mark, QualifiedName name, @Nullable String stated) {
        return mark.with("name", stated)
                .with("schema", name.schema() == null ? null : columns.stated(name.schema(), true));
    }

    private Mark contents(Mark mark, DatabaseSchema.Table table, Collection<List<Identifier>> said) {
        List<Mark> indexes = table.indexes().stream()
                .filter(index -> index.mappable() && said.stream().noneMatch(names -> isUniqueOn(index, names)))
                .map(index -> Mark.of(Index.class)
                        .with("name", ownName(index.name()))
                        .with(
                                "columnList",
                                index.keys().stream()
                                        .map(key ->
                                                columns.stated(key.column(), false) + (key.descending() ? " desc" : ""))
                                        .collect(Collectors.joining(", ")))
                        .withIf(index.unique(), "unique", true)
                        .with("options", index.where() == null ? null : "where " + index.where()))
                .toList();
        List<Mark> checks = table.checks().stream()
                .map(check -> Mark.of(CheckConstraint.class)
                        .with("name", ownName(check.name()))
                        .with("constraint", check.condition()))
                .toList();
        return mark.with("indexes", indexes).with("check", checks).with("comment", table.comment());
    }

    /** A name that somebody chose. The schema tool goes by what an index does, so any other may be derived anew. */
    private @Nullable String ownName(@Nullable Identifier name) {
        return name == null
                        || name.text()
                                .matches(
                                        "(?i).*_(idx|key|check)(_?\\w{1,8})?|(idx|uniq|constraint|fk|uk)_?[0-9a-f_]+|.*_index_\\w{1,3}|sqlite_.*")
                ? null
                : columns.stated(unprefixed(name), false);
    }

    Mark joinTable(DatabaseSchema.Table table, List<Mark> owner, List<Mark> target) {
        return contents(
                place(
                                Mark.of(JoinTable.class),
                                table.name(),
                                columns.stated(unprefixed(table.name().name()), true))
                        .with("joinColumns", owner)
                        .with("inverseJoinColumns", target),
                table,
                List.of());
    }

    /** The join columns of a foreign key. With {@code rule}, they state what happens on a delete, where {@code @OnDelete} cannot. */
    List<Mark> joinColumns(
            DatabaseSchema.Table table,
            List<Identifier> names,
            DatabaseSchema.Table target,
            List<Identifier> targetNames,
            @Nullable String rule) {
        List<Mark> marks = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            DatabaseSchema.Column column = column(table, names.get(i));
            String declaration = columns.declaration(column);
            marks.add(Mark.of(JoinColumn.class)
                    .with("name", columns.stated(column.name(), false))
                    .withIf(names.size() > 1, "referencedColumnName", columns.stated(targetNames.get(i), false))
                    .withIf(
                            !declaration.equals(columns.declaration(column(target, targetNames.get(i)))),
                            "columnDefinition",
                            declaration)
                    .withIf(i == 0, "foreignKey", onDelete(rule)));
        }
        return marks;
    }

    static @Nullable Mark onDelete(@Nullable String rule) {
        return rule == null || rule.equals("no action")
                ? null
                : Mark.of(ForeignKey.class).with("options", "on delete " + rule);
    }

    /** Whether {@code @OnDelete} can say the rule. */
    static boolean isPlainRule(String rule, boolean nullable) {
        return !rule.equals("set default") && (nullable || !rule.equals("set null"));
    }

    static Stream<Mark> onDeleteMark(String rule) {
        return rule.equals("no action")
                ? Stream.empty()
                : Stream.of(Mark.of(
                        OnDelete.class,
                        OnDeleteAction.valueOf(rule.toUpperCase(Locale.ROOT).replace(' ', '_'))));
    }

    /** What to do about a sequence whose values Doctrine takes for the first ids of their blocks, and annotations for the last. */
    static String blockWarning(QualifiedName name) {
        return "The sequence " + name
                + " gives blocks of ids. If Doctrine has used it, draw one value from it when Doctrine has stopped, or the next block will repeat ids.";
    }

    Mark sequence(QualifiedName name, long start, long increment) {
        return Mark.of(SequenceGenerator.class)
                .with("sequenceName", columns.stated(unprefixed(name.name()), true))
                .with("schema", name.schema() == null ? null : columns.stated(name.schema(), true))
                .withIf(start != 1 && start == (int) start, "initialValue", start)
                .with("allocationSize", increment);
    }
}
