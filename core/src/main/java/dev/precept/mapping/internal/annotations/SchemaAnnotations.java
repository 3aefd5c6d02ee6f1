package dev.precept.mapping.internal.annotations;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.IndexDraft;
import dev.precept.mapping.internal.draft.JoinDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Table.IndexKind;
import jakarta.persistence.CheckConstraint;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Index;
import jakarta.persistence.UniqueConstraint;
import java.lang.annotation.Annotation;
import java.lang.annotation.Repeatable;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Turns the annotations that describe tables, columns and keys into drafts. They share the names of their attributes, so
 * one reader serves each family, and an attribute that it does not know is refused.
 */
final class SchemaAnnotations {

    private final Annotations source;

    SchemaAnnotations(Annotations source) {
        this.source = source;
    }

    ColumnDraft column(@Nullable Annotation annotation) {
        ColumnDraft column = new ColumnDraft();
        stated(annotation).forEach((attribute, value) -> {
            switch (attribute) {
                case "name" -> column.name = (String) value;
                case "table" -> column.table = (String) value;
                case "referencedColumnName" -> column.referenced = (String) value;
                case "length" -> column.length = (Integer) value;
                case "precision", "secondPrecision" -> column.precision = (Integer) value;
                case "scale" -> column.scale = (Integer) value;
                case "nullable" -> column.nullable = (Boolean) value;
                case "unique" -> column.unique = (Boolean) value;
                case "insertable" -> column.insertable = (Boolean) value;
                case "updatable" -> column.updatable = (Boolean) value;
                case "columnDefinition" -> column.definition = (String) value;
                case "options" -> column.options = (String) value;
                case "comment" -> column.comment = (String) value;
                case "check" -> column.checks = checks((CheckConstraint[]) value);
                case "foreignKey", "discriminatorType" -> {} // Read with the key, and with the hierarchy.
                default -> refuse(annotation, attribute);
            }
        });
        return column;
    }

    /** A foreign key, whose constraint may be stated for the whole or on any of its columns. */
    JoinDraft join(List<? extends Annotation> columns, @Nullable ForeignKey whole) {
        JoinDraft join = new JoinDraft();
        join.columns = columns.stream().map(this::column).toList();
        List<JoinDraft.Constraint> constraints = Stream.concat(
                        Stream.ofNullable(whole),
                        columns.stream()
                                .flatMap(column -> Stream.ofNullable(
                                        (ForeignKey) stated(column).get("foreignKey"))))
                .map(key -> new JoinDraft.Constraint(
                        key.value() != ConstraintMode.NO_CONSTRAINT,
                        text(key.name()),
                        text(key.foreignKeyDefinition()),
                        text(key.options())))
                .filter(constraint -> !constraint.equals(JoinDraft.Constraint.DEFAULT))
                .distinct()
                .toList();
        if (constraints.size() > 1) {
            source.refuse("@ForeignKey", "one key is described in two ways", "Keep one of them.");
        }
        join.constraint = constraints.isEmpty() ? JoinDraft.Constraint.DEFAULT : constraints.get(0);
        return join;
    }

    /** The key that a repeatable join column annotation and its container describe. */
    JoinDraft takeJoin(Class<? extends Annotation> single) {
        Annotation container =
                source.peek(single.getAnnotation(Repeatable.class).value());
        return join(source.takeAll(single), (ForeignKey) stated(container).get("foreignKey"));
    }

    TableDraft table(@Nullable Annotation annotation) {
        TableDraft table = new TableDraft();
        Map<String, Object> stated = stated(annotation);
        stated.forEach((attribute, value) -> {
            switch (attribute) {
                case "name" -> table.name = (String) value;
                case "schema" -> table.schema = (String) value;
                case "options" -> table.options = (String) value;
                case "comment" -> table.comment = (String) value;
                case "check" -> table.checks = checks((CheckConstraint[]) value);
                case "indexes" -> addIndexes((Index[]) value, table);
                case "uniqueConstraints" -> addUniqueConstraints((UniqueConstraint[]) value, table);
                case "joinColumns",
                        "pkJoinColumns",
                        "foreignKey",
                        "inverseJoinColumns",
                        "inverseForeignKey" -> {} // Read as keys.
                default -> refuse(annotation, attribute);
            }
        });
        Object columns = stated.getOrDefault("joinColumns", stated.getOrDefault("pkJoinColumns", new Annotation[0]));
        table.owner = join(List.of((Annotation[]) columns), (ForeignKey) stated.get("foreignKey"));
        return table;
    }

    static void addIndexes(Index[] indexes, TableDraft table) {
        for (Index index : indexes) {
            List<String> columns = Arrays.stream(index.columnList().split(",", -1))
                    .map(String::strip)
                    .toList();
            table.indexes.add(index(
                    index.unique() ? IndexKind.UNIQUE_INDEX : IndexKind.INDEX, columns, index.name(), index.options()));
        }
    }

    static void addUniqueConstraints(UniqueConstraint[] constraints, TableDraft table) {
        for (UniqueConstraint unique : constraints) {
            table.indexes.add(
                    index(IndexKind.UNIQUE_CONSTRAINT, List.of(unique.columnNames()), unique.name(), unique.options()));
        }
    }

    private static IndexDraft index(IndexKind kind, List<String> columns, String name, String options) {
        IndexDraft index = new IndexDraft(kind, columns, false);
        index.name = text(name);
        // An annotation has no other place for the condition of a partial index.
        boolean partial = kind != IndexKind.UNIQUE_CONSTRAINT && options.matches("(?is)\\s*where\\b.+");
        index.where = partial ? options.replaceFirst("(?i)\\s*where\\s*", "") : null;
        index.options = partial ? null : text(options);
        return index;
    }

    private static List<TableDraft.Check> checks(CheckConstraint[] checks) {
        return Arrays.stream(checks)
                .map(check -> new TableDraft.Check(text(check.name()), check.constraint(), text(check.options())))
                .toList();
    }

    void refuse(@Nullable Annotation annotation, String attribute) {
        String what = "@" + requireNonNull(annotation).annotationType().getSimpleName() + "(" + attribute + ")";
        if (attribute.equals("catalog")) {
            source.refuse(
                    what,
                    "a name has at most a schema before it",
                    "Use schema, which on MariaDB and MySQL names the database.");
        } else {
            source.refuse(what, "Precept does not know this attribute", "Remove it.");
        }
    }

    /** The attributes that differ from their defaults, by name. */
    static Map<String, Object> stated(@Nullable Annotation annotation) {
        Map<String, Object> stated = new TreeMap<>();
        for (Method attribute :
                annotation == null ? new Method[0] : annotation.annotationType().getDeclaredMethods()) {
            Object value = requireNonNull(ReflectionUtils.invokeMethod(attribute, annotation));
            if (!Objects.deepEquals(value, attribute.getDefaultValue())
                    && !(value instanceof String text && text.isBlank())) {
                stated.put(attribute.getName(), value);
            }
        }
        return stated;
    }

    static @Nullable String text(String value) {
        return value.isBlank() ? null : value;
    }
}
