package dev.precept.cli.internal.generate;

import static java.util.Objects.requireNonNull;

import dev.precept.cli.internal.generate.JavaClass.Mark;
import dev.precept.cli.internal.generate.JavaClass.Member;
import dev.precept.cli.internal.generate.JavaClass.TypeName;
import dev.precept.schema.DatabaseSchema;
import dev.precept.schema.DatabaseSchema.Column;
import dev.precept.schema.DatabaseSchema.ForeignKey;
import dev.precept.schema.DatabaseSchema.Table;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.SqlType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/** Makes an entity of each table that has a primary key, and a many-to-many of each that only links two others. */
public final class FromDatabase {
    private static final Pattern OF_TOOLS =
            Pattern.compile("(?i)flyway_schema_history|databasechangelog(lock)?|(doctrine_)?migration_versions");

    private final DatabaseSchema schema;
    private final String packageName;
    private final Consumer<String> warnings;
    private final ColumnMarks columns;
    private final TableMarks marks;
    private final Map<QualifiedName, Table> tables = new LinkedHashMap<>();
    private final Map<QualifiedName, JavaClass> classes = new LinkedHashMap<>();
    /** Collections are added last, so that they stand last and give way to the names of columns. */
    private final List<Runnable> collections = new ArrayList<>();

    public FromDatabase(
            DatabaseSchema schema,
            String packageName,
            String prefix,
            Predicate<String> wanted,
            Consumer<String> warnings) {
        this.schema = schema;
        this.packageName = packageName;
        this.warnings = warnings;
        this.columns = new ColumnMarks(schema.platform());
        this.marks = new TableMarks(columns, prefix);
        for (Table table : schema.tables()) {
            String name = table.name().name().text();
            if (!wanted.test(name)
                    || !StringUtils.startsWithIgnoreCase(name, prefix)
                    || OF_TOOLS.matcher(name).matches()) {
                continue;
            }
            if (table.primaryKey().isEmpty()) {
                warnings.accept(table.name() + " has no primary key, so it gets no entity."
                        + (table.view() ? " Map a view with @ReadOnly(view = true)." : ""));
            } else {
                tables.put(table.name(), table);
            }
        }
    }

    public List<JavaClass> classes() {
        List<Table> links = tables.values().stream().filter(this::isLink).toList();
        for (Table table : tables.values()) {
            if (!links.contains(table)) {
                String name = JavaNames.singular(
                        JavaNames.pascal(marks.unprefixed(table.name().name()).text()));
                classes.put(
                        table.name(),
                        new JavaClass(packageName + "."
                                + JavaNames.distinct(
                                        name,
                                        classes.values().stream()
                                                .map(JavaClass::simpleName)
                                                .toList())));
            }
        }
        classes.forEach((name, type) -> fill(type, requireNonNull(tables.get(name))));
        collections.forEach(Runnable::run);
        links.forEach(this::link);
        return List.copyOf(classes.values());
    }

    private boolean refersToId(ForeignKey key) {
        Table target = tables.get(key.target());
        return target != null && Set.copyOf(target.primaryKey()).equals(Set.copyOf(key.targetColumns()));
    }

    private boolean isLink(Table table) {
        List<Identifier> linked = table.foreignKeys().stream()
                .flatMap(key -> key.columns().stream())
                .toList();
        return table.foreignKeys().size() == 2
                && table.foreignKeys().stream().allMatch(this::refersToId)
                && linked.size() == table.columns().size()
                && linked.size() == table.primaryKey().size()
                && linked.containsAll(table.primaryKey())
                && table.columns().stream().allMatch(column -> column.defaultValue() == null)
                && tables.values().stream()
                        .flatMap(other -> other.foreignKeys().stream())
                        .noneMatch(key -> key.target().equals(table.name()));
    }

    /** Whether an association can have the key's columns to itself. Otherwise they are fields, and it only reads them. */
    private boolean ownsColumns(Table table, ForeignKey key) {
        Table target = requireNonNull(tables.get(key.target()));
        boolean simpleId = key.columns().size() == 1
                && target.foreignKeys().stream()
                        .noneMatch(other -> other.columns().containsAll(target.primaryKey()));
        return table.foreignKeys().stream()
                        .noneMatch(other -> other != key && !Collections.disjoint(other.columns(), key.columns()))
                && (Collections.disjoint(table.primaryKey(), key.columns()) || simpleId)
                && key.columns().stream()
                        .map(name -> TableMarks.column(table, name))
                        .allMatch(column ->
                                column.defaultValue() == null && column.generatedAs() == null && !column.identity());
    }

    private void fill(JavaClass type, Table table) {
        List<List<Identifier>> said = new ArrayList<>();
        List<ForeignKey> keys =
                table.foreignKeys().stream().filter(this::refersToId).toList();
        List<Mark> generator = new ArrayList<>();
        for (Column column : table.columns().stream()
                .sorted(Comparator.comparing(each -> !table.primaryKey().contains(each.name())))
                .toList()) {
            ForeignKey owner = keys.stream()
                    .filter(key -> key.columns().contains(column.name()) && ownsColumns(table, key))
                    .findFirst()
                    .orElse(null);
            if (owner == null) {
                field(type, table, column, generator);
                said.add(List.of(column.name()));
            } else if (owner.columns().get(0).equals(column.name())) {
                reference(type, table, owner, true);
                said.add(owner.columns());
            }
        }
        keys.stream().filter(key -> !ownsColumns(table, key)).forEach(key -> reference(type, table, key, false));
        table.foreignKeys().stream()
                .filter(key -> !refersToId(key) && key.columns().size() > 1)
                .forEach(key -> warnings.accept("The foreign key of " + table.name() + " on " + key.columns()
                        + " refers to no entity's id, so no annotation states it, and a diff will list it."));
        type.marks.add(Mark.of(Entity.class));
        marks.table(table, type.simpleName(), said).unlessBare().forEach(type.marks::add);
        type.marks.addAll(generator);
        if (type.key.size() > 1) {
            type.marks.add(Mark.of(IdClass.class, type.keyType()));
        } else {
            type.key.clear();
        }
    }

    private void field(JavaClass type, Table table, Column found, List<Mark> generator) {
        boolean id = table.primaryKey().contains(found.name());
        boolean onlyId = id && table.primaryKey().size() == 1;
        Column column = withForeignKey(table, found);
        String name = JavaNames.camel(column.name().text());
        boolean ownId = onlyId
                && name.equalsIgnoreCase(type.simpleName() + "Id")
                && table.columns().stream()
                        .noneMatch(other -> other.name().text().equalsIgnoreCase("id"));
        ColumnMarks.Use use = new ColumnMarks.Use(
                column, null, id, TableMarks.isUnique(table, List.of(column.name())), true, true, false);
        List<Mark> first = new ArrayList<>(id ? List.of(Mark.of(Id.class)) : List.of());
        String stem = table.name().name().text();
        DatabaseSchema.Sequence sequence = schema.sequences().stream()
                .filter(each -> Stream.of(stem + "_" + column.name().text() + "_seq", stem + "_seq")
                        .anyMatch(each.name().name().text()::equalsIgnoreCase))
                .findFirst()
                .orElse(null);
        if (onlyId && column.identity()) {
            first.add(Mark.of(GeneratedValue.class).with("strategy", GenerationType.IDENTITY));
        } else if (onlyId && sequence != null) {
            first.add(Mark.of(GeneratedValue.class).with("strategy", GenerationType.SEQUENCE));
            generator.add(marks.sequence(sequence.name(), sequence.start(), sequence.increment()));
            if (sequence.increment() > 1) {
                warnings.accept(TableMarks.blockWarning(sequence.name()));
            }
        } else if (onlyId && column.type().kind() == SqlType.Kind.UUID && column.defaultValue() != null) {
            first.add(Mark.of(GeneratedValue.class).with("strategy", GenerationType.UUID));
        } else if (id && column.identity()) {
            warnings.accept(table.name() + "." + column.name()
                    + " numbers itself, which a part of a composite id cannot. The application must set it.");
        }
        Member member = columns.field(type.free(ownId ? "id" : name), use, first);
        type.members.add(member);
        if (id) {
            type.key.put(member.name(), member.type());
        }
    }

    /** A foreign key that is no association stays in the column's definition. */
    private Column withForeignKey(Table table, Column column) {
        Platform platform = schema.platform();
        return table.foreignKeys().stream()
                .filter(key -> !refersToId(key) && key.columns().equals(List.of(column.name())))
                .findFirst()
                .map(key -> new Column(
                        column.name(),
                        column.type(),
                        columns.declaration(column) + " references " + platform.render(key.target()) + " ("
                                + platform.render(key.targetColumns().get(0)) + ")"
                                + (key.onDelete().equals("no action") ? "" : " on delete " + key.onDelete()),
                        column.nullable(),
                        column.identity(),
                        column.defaultValue(),
                        column.generatedAs(),
                        column.comment()))
                .orElse(column);
    }

    private static String nameOf(ForeignKey key, JavaClass target) {
        String column = key.columns().get(0).text();
        String suffix =
                "(?:(?i:_(?:id|" + Pattern.quote(key.targetColumns().get(0).text()) + "))|(?<=\\p{Ll})(?:Id|ID))$";
        String stem = column.replaceFirst(suffix, "");
        return JavaNames.camel(
                key.columns().size() > 1
                                || stem.isEmpty()
                                || stem.equalsIgnoreCase("id")
                                || stem.equalsIgnoreCase(target.simpleName() + "id")
                        ? target.simpleName()
                        : stem);
    }

    private void reference(JavaClass type, Table table, ForeignKey key, boolean writes) {
        JavaClass target = requireNonNull(classes.get(key.target()));
        Table targetTable = requireNonNull(tables.get(key.target()));
        boolean id = writes && table.primaryKey().containsAll(key.columns());
        boolean one = writes && (table.primaryKey().equals(key.columns()) || TableMarks.isUnique(table, key.columns()));
        boolean nullable = key.columns().stream()
                .allMatch(column -> TableMarks.column(table, column).nullable());
        boolean required = key.columns().stream()
                .noneMatch(column -> TableMarks.column(table, column).nullable());
        boolean plainRule = TableMarks.isPlainRule(key.onDelete(), nullable);
        List<Mark> all = new ArrayList<>(id ? List.of(Mark.of(Id.class)) : List.of());
        all.add(Mark.of(one ? OneToOne.class : ManyToOne.class)
                .with("fetch", FetchType.LAZY)
                .withIf(required && !id, "optional", false));
        List<Mark> joins = marks.joinColumns(
                table, key.columns(), targetTable, key.targetColumns(), plainRule ? null : key.onDelete());
        for (int i = 0; i < joins.size(); i++) {
            all.add(joins.get(i)
                    .withIf(
                            !required
                                    && !TableMarks.column(table, key.columns().get(i))
                                            .nullable(),
                            "nullable",
                            false)
                    .withIf(!writes, "insertable", false)
                    .withIf(!writes, "updatable", false));
        }
        TableMarks.onDeleteMark(plainRule ? key.onDelete() : "no action").forEach(all::add);
        String wanted = nameOf(key, target);
        String name = type.free(type.free(wanted).equals(wanted) ? wanted : wanted + target.simpleName());
        type.members.add(new Member(name, target.type(), all, writes, null));
        if (id) {
            type.key.put(
                    name,
                    ColumnMarks.javaType(new ColumnMarks.Use(
                            TableMarks.column(targetTable, key.targetColumns().get(0)),
                            null,
                            true,
                            false,
                            true,
                            true,
                            false)));
        }
        if (!one) {
            boolean several = target == type
                    || table.foreignKeys().stream()
                                    .filter(other -> other.target().equals(key.target()))
                                    .count()
                            > 1;
            String inverse = name.equals("parent") && target == type
                    ? "children"
                    : JavaNames.plural(JavaNames.camel(type.simpleName()))
                            + (several ? "By" + StringUtils.capitalize(name) : "");
            collections.add(() -> target.members.add(new Member(
                    target.free(inverse),
                    TypeName.of(List.class, type.type()),
                    List.of(Mark.of(OneToMany.class).with("mappedBy", name)),
                    false,
                    ArrayList.class)));
        }
    }

    private void link(Table table) {
        List<ForeignKey> keys = table.foreignKeys().stream()
                .sorted(Comparator.comparing(
                        key -> !key.columns().contains(table.primaryKey().get(0))))
                .toList();
        List<JavaClass> ends = keys.stream()
                .map(key -> requireNonNull(classes.get(key.target())))
                .toList();
        List<List<Mark>> joins = keys.stream()
                .map(key -> marks.joinColumns(
                        table,
                        key.columns(),
                        requireNonNull(tables.get(key.target())),
                        key.targetColumns(),
                        key.onDelete()))
                .toList();
        String name = ends.get(0).free(JavaNames.plural(nameOf(keys.get(1), ends.get(1))));
        ends.get(0)
                .members
                .add(new Member(
                        name,
                        TypeName.of(Set.class, ends.get(1).type()),
                        List.of(Mark.of(ManyToMany.class), marks.joinTable(table, joins.get(0), joins.get(1))),
                        false,
                        LinkedHashSet.class));
        ends.get(1)
                .members
                .add(new Member(
                        ends.get(1).free(JavaNames.plural(nameOf(keys.get(0), ends.get(0)))),
                        TypeName.of(Set.class, ends.get(0).type()),
                        List.of(Mark.of(ManyToMany.class).with("mappedBy", name)),
                        false,
                        LinkedHashSet.class));
    }
}
