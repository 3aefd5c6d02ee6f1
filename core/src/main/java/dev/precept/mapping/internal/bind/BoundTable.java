package dev.precept.mapping.internal.bind;

import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.Table.IndexColumn;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.type.internal.Codec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers the columns and constraints that attributes ask of one table. */
final class BoundTable {
    enum Role {
        WRITTEN,
        /** That of a read-only entity, which may look at a table that belongs to something else. */
        READ,
        VIEW,
        /** That of an abstract class under table-per-class, which only hands its columns down. */
        ABSTRACT
    }

    /**
     * One attribute's use of a column.
     *
     * @param rows the entity in whose rows it is used; null for all rows
     * @param byCollection whether a collection of another entity uses it, as it may even where an attribute does
     */
    record Use(Column column, String owner, @Nullable BoundEntity rows, boolean byCollection) {
        boolean writes() {
            return column.insertable() || column.updatable();
        }
    }

    /**
     * How the table is called.
     *
     * @param stem its physical name without the prefix
     * @param logical its name before it was spelled, without quotes
     */
    record Name(QualifiedName physical, String prefix, Identifier stem, String logical) {}

    private final Name name;
    private final String owner;
    private final Role role;
    private final TableDraft draft;
    private final @Nullable BoundTable inherited;
    private final Map<String, Identifier> spellings;
    private final List<Use> uses = new ArrayList<>();
    private final List<Constraint> constraints = new ArrayList<>();
    private @Nullable String uniqueWhere;

    /** Under table-per-class, a table has all that {@code inherited} has. */
    BoundTable(
            Name name,
            String owner,
            Role role,
            TableDraft draft,
            @Nullable BoundTable inherited,
            Map<String, Identifier> spellings) {
        this.name = name;
        this.owner = owner;
        this.role = role;
        this.draft = draft;
        this.inherited = inherited;
        this.spellings = inherited == null ? spellings : inherited.spellings;
    }

    QualifiedName name() {
        return name.physical();
    }

    String prefix() {
        return name.prefix();
    }

    Identifier stem() {
        return name.stem();
    }

    String logicalName() {
        return name.logical();
    }

    String owner() {
        return owner;
    }

    Role role() {
        return role;
    }

    TableDraft draft() {
        return draft;
    }

    /** The one spelling of a column's name in this table, so that equal names are equal by {@code equals}. */
    Identifier spelling(Identifier column) {
        return spellings.computeIfAbsent(PhysicalNames.fold(column), first -> column);
    }

    void add(Use use) {
        uses.add(use);
    }

    void add(Constraint constraint) {
        constraints.add(constraint);
    }

    void add(IndexKind kind, List<Column> columns, String source) {
        add(new Constraint(Constraint.Index.on(kind, columns), null, source, null));
    }

    /** Limits its unique constraints, and those of the tables that inherit from it, to the rows that meet a condition. */
    void uniqueWhere(String condition) {
        uniqueWhere = condition;
    }

    private Constraint limited(Constraint constraint) {
        if (uniqueWhere == null) {
            return inherited == null ? constraint : inherited.limited(constraint);
        }
        if (!(constraint.rule() instanceof Constraint.Index index) || index.kind() != NamingStrategy.Kind.UNIQUE_KEY) {
            return constraint;
        }
        String where = index.where() == null || index.where().equals(uniqueWhere)
                ? uniqueWhere
                : "(" + index.where() + ") and " + uniqueWhere;
        return new Constraint(
                new Constraint.Index(IndexKind.UNIQUE_INDEX, index.keys(), where, index.options()),
                constraint.name(),
                constraint.owner(),
                constraint.rows());
    }

    List<Use> uses() {
        return inherited == null
                ? uses
                : Stream.concat(inherited.uses().stream(), uses.stream()).toList();
    }

    List<Identifier> columnNames() {
        return uses().stream().map(use -> use.column().name()).distinct().toList();
    }

    private List<Constraint> asked() {
        return inherited == null
                ? constraints
                : Stream.concat(inherited.asked().stream().map(Constraint::unnamed), constraints.stream())
                        .toList();
    }

    Set<Identifier> primaryKey() {
        return asked().stream()
                .map(Constraint::rule)
                .filter(rule -> rule.kind() == NamingStrategy.Kind.PRIMARY_KEY)
                .flatMap(rule -> rule.columns().stream())
                .collect(Collectors.toSet());
    }

    /** Each constraint once, without those that others imply or that some rows would break. */
    List<Constraint> constraints() {
        List<Constraint> asked = asked();
        List<Constraint> kept = new ArrayList<>();
        for (Constraint constraint : asked) {
            Constraint.Rule rule = constraint.rule();
            boolean needless = constraint.name() == null
                    && (isImplied(rule)
                            || asked.stream()
                                    .anyMatch(other ->
                                            other.name() != null && other.rule().equals(rule)));
            boolean repeated = kept.stream()
                    .anyMatch(other -> other.rule().equals(rule) && Objects.equals(other.name(), constraint.name()));
            if (!needless
                    && !repeated
                    && !(rule instanceof Constraint.Reference key && yields(constraint, key, asked))) {
                kept.add(constraint);
            }
        }
        List<Constraint> limited = kept.stream().map(this::limited).distinct().toList();
        return draft.doctrine ? withIndexedKeys(limited, asked) : limited;
    }

    /** Doctrine indexes each foreign key that no full index has exactly, unless it starts with the primary key. */
    private static List<Constraint> withIndexedKeys(List<Constraint> kept, List<Constraint> asked) {
        List<Constraint> all = new ArrayList<>(kept);
        for (Constraint constraint : asked) {
            List<Identifier> columns = constraint.rule().columns();
            if (constraint.rule() instanceof Constraint.Reference
                    && all.stream()
                            .noneMatch(other -> other.rule() instanceof Constraint.Index index
                                    && index.where() == null
                                    && (index.type() == IndexKind.PRIMARY_KEY
                                            ? Collections.indexOfSubList(columns, index.columns()) == 0
                                            : index.columns().equals(columns)))) {
                all.add(new Constraint(
                        new Constraint.Index(
                                IndexKind.INDEX,
                                columns.stream()
                                        .map(name -> new IndexColumn(name, false))
                                        .toList(),
                                null,
                                null),
                        null,
                        constraint.owner(),
                        null));
            }
        }
        return all;
    }

    private boolean isImplied(Constraint.Rule rule) {
        return rule instanceof Constraint.Index index
                && index.type() == IndexKind.UNIQUE_CONSTRAINT
                && primaryKey().equals(Set.copyOf(rule.columns()));
    }

    /** Whether another attribute says more about the same key, or a sibling class keeps something else in its columns. */
    private boolean yields(Constraint constraint, Constraint.Reference key, List<Constraint> asked) {
        List<Constraint> alike =
                asked.stream().filter(other -> key.joinsLike(other.rule())).toList();
        boolean outdone = alike.stream().anyMatch(other -> !isPlain(other));
        return (outdone && isPlain(constraint))
                || uses().stream()
                        .filter(use -> use.writes()
                                && key.columns().contains(use.column().name()))
                        .anyMatch(use ->
                                alike.stream().noneMatch(other -> BoundEntity.overlap(use.rows(), other.rows())));
    }

    private static boolean isPlain(Constraint constraint) {
        Constraint.Reference key = (Constraint.Reference) constraint.rule();
        return constraint.name() == null
                && key.onDelete() == OnDeleteAction.NO_ACTION
                && key.definition() == null
                && key.options() == null;
    }

    /** Each physical column once, as the attribute that writes it declares it. */
    List<Column> columns(Faults faults) {
        Map<Identifier, List<Use>> byName = uses().stream()
                .collect(Collectors.groupingBy(use -> use.column().name(), LinkedHashMap::new, Collectors.toList()));
        List<Column> columns = new ArrayList<>();
        for (List<Use> sharing : byName.values()) {
            List<Use> writers = sharing.stream()
                    .filter(Use::writes)
                    .sorted(Comparator.comparing(Use::byCollection))
                    .toList();
            for (int i = 0; i < writers.size(); i++) {
                for (Use earlier : writers.subList(0, i)) {
                    checkSharing(earlier, writers.get(i), faults);
                }
            }
            // For Doctrine a field declares the column, even if an association writes it.
            Column chosen = (writers.isEmpty() || draft.doctrine ? sharing : writers)
                    .get(0)
                    .column();
            columns.add(here(
                    chosen,
                    chosen.nullable()
                            && writers.stream().allMatch(use -> use.column().nullable())));
        }
        return columns;
    }

    /** A column of a superclass or of a read-only entity, as one of this table. */
    Column here(Column column, boolean nullable) {
        return new Column(
                name(),
                column.name(),
                column.codec(),
                nullable,
                column.insertable(),
                column.updatable(),
                column.generated(),
                column.definition());
    }

    private static void checkSharing(Use one, Use other, Faults faults) {
        String both = one.owner() + " and " + other.owner();
        if (!BoundEntity.overlap(one.rows(), other.rows())) {
            Codec first = one.column().codec();
            Codec second = other.column().codec();
            if (!first.typeName().equals(second.typeName())) {
                faults.add(
                        both + " share the column " + other.column() + ", but as \"" + first + "\" and as \"" + second
                                + "\".",
                        "Give one of them a column of its own.");
            }
        } else if (one.byCollection() == other.byCollection()) {
            faults.add(
                    both + " both write the column " + other.column() + ".",
                    "Give one of them another column, or mark it insertable = false, updatable = false. For an id that comes from an association, use @MapsId.");
        }
    }
}
