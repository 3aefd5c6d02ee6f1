package dev.precept.schema.internal;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.internal.Schema.Check;
import dev.precept.schema.internal.Schema.Constraint;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Index;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans the changes to the keys, indexes and checks of one table that exists. They are matched by what they do and not
 * by name, so a database that something else made keeps its own names.
 */
final class ConstraintChanges {
    private final Planner planner;
    private final ColumnChanges columns;
    private final Name.Qualified table;
    private final List<Constraint> wanted;
    private final boolean renamed;
    private final List<Constraint> kept = new ArrayList<>();
    private final List<Index> droppedIndexes = new ArrayList<>();

    ConstraintChanges(Planner planner, ColumnChanges columns, boolean renamed) {
        this.planner = planner;
        this.columns = columns;
        this.table = columns.wanted.name();
        this.wanted = columns.spelled.constraints();
        this.renamed = renamed;
        columns.actual.all(Index.class).stream()
                .filter(index -> columns.drops && !stays(index))
                .forEach(droppedIndexes::add);
        if (planner.flavor == Flavor.H2) {
            // H2 lets a unique constraint lean on the index of another that has some of its columns.
            List<Index> leaning = columns.actual.all(Index.class).stream()
                    .filter(index -> !Ddl.isPlainIndex(index)
                            && !droppedIndexes.contains(index)
                            && droppedIndexes.stream()
                                    .anyMatch(other -> other.kind() != IndexKind.INDEX
                                            && index.columns().containsAll(other.columns())))
                    .toList();
            droppedIndexes.addAll(leaning);
        }
    }

    boolean dropsPrimaryKey() {
        return droppedIndexes.stream().anyMatch(index -> index.kind() == IndexKind.PRIMARY_KEY);
    }

    /** Plans all but the foreign keys, which depend on what happens to other tables. */
    void plan() {
        for (Constraint found : columns.actual.constraints()) {
            if (found instanceof Index index) {
                keepIf(!droppedIndexes.contains(index), index);
            } else if (found instanceof Check) {
                keepIf(!columns.drops || stays(found), found);
            }
        }
        complete(constraint -> !(constraint instanceof ForeignKey), any -> true);
    }

    /** Plans the foreign keys, which completes the table. */
    void planForeignKeys(Map<Name.Qualified, ConstraintChanges> tables) {
        for (ForeignKey key : columns.actual.all(ForeignKey.class)) {
            ConstraintChanges target = tables.get(key.target());
            // SQLite looks for the other end of a foreign key only when a row is written.
            boolean disturbed = planner.flavor != Flavor.SQLITE
                    && (disturbs(key.columns(), planner.flavor != Flavor.POSTGRESQL)
                            || (target != null && target.disturbs(key.targetColumns(), true)));
            keepIf(!columns.drops || (stays(key) && !disturbed), key);
        }
        complete(ForeignKey.class::isInstance, key -> canReferTo((ForeignKey) key, tables));
        columns.edit.finish();
    }

    /** Whether the key's target will be as the mapping has it. */
    static boolean canReferTo(ForeignKey key, Map<Name.Qualified, ConstraintChanges> tables) {
        ConstraintChanges target = tables.get(key.target());
        return target == null || Collections.disjoint(target.columns.unsettled, key.targetColumns());
    }

    /** Whether one end of a foreign key changes its type, or loses an index that the key may rest on. */
    private boolean disturbs(List<Name> end, boolean needsIndex) {
        return !Collections.disjoint(end, columns.retyped)
                || !Collections.disjoint(end, columns.removed)
                || (needsIndex
                        && droppedIndexes.stream()
                                .anyMatch(index -> !index.keys().isEmpty()
                                        && end.contains(index.columns().get(0))));
    }

    private void keepIf(boolean stays, Constraint found) {
        if (stays) {
            kept.add(found);
        } else {
            columns.edit.drop(found);
        }
    }

    private void complete(Predicate<Constraint> ofKind, Predicate<Constraint> possible) {
        for (int i = 0; i < wanted.size(); i++) {
            Constraint spelled = wanted.get(i);
            Constraint stated = columns.wanted.constraints().get(i);
            if (!ofKind.test(spelled)) {
                continue;
            }
            List<Constraint> matches =
                    kept.stream().filter(found -> satisfies(found, spelled)).toList();
            if (!matches.isEmpty()) {
                matches.stream()
                        .filter(found -> renamed && needsName(found, spelled))
                        .findFirst()
                        .ifPresent(found -> {
                            columns.edit.rename(found, stated);
                            kept.set(kept.indexOf(found), spelled);
                        });
            } else if (columns.alters && possible.test(spelled) && hasRoomFor(spelled)) {
                columns.edit.add(stated);
            }
        }
    }

    private boolean needsName(Constraint found, Constraint spelled) {
        return occupiesName(found)
                && isPrimary(found) == isPrimary(spelled)
                && !(isPrimary(found) && planner.flavor == Flavor.MYSQL)
                && kept.stream().noneMatch(other -> other.name().equals(spelled.name()))
                && wanted.stream().noneMatch(other -> other.name().equals(found.name()));
    }

    /** On SQLite only an index keeps other tables from using its name. */
    private boolean occupiesName(Constraint found) {
        return planner.flavor != Flavor.SQLITE || Ddl.isPlainIndex(found);
    }

    /** What an update may not drop can be in the way; a primary key may also have come with its column. */
    private boolean hasRoomFor(Constraint constraint) {
        return !uses(constraint, columns.unsettled)
                && !(isPrimary(constraint) && columns.wanted.columns().stream().anyMatch(columns::bringsPrimaryKey))
                && kept.stream()
                        .noneMatch(found -> clashes(found, constraint)
                                || (isPrimary(found) && isPrimary(constraint))
                                || (!columns.drops
                                        && found instanceof ForeignKey one
                                        && constraint instanceof ForeignKey other
                                        && one.columns().equals(other.columns())));
    }

    private boolean stays(Constraint found) {
        boolean needed = wanted.stream()
                .anyMatch(constraint -> satisfies(found, constraint) && isPrimary(found) == isPrimary(constraint));
        // A condition is read anew when a column's type changes, and may come out in other words or not at all.
        if (uses(found, columns.removed) || (needed && Expressions.mentions(condition(found), columns.retyped))) {
            return false;
        }
        boolean ownName =
                wanted.stream().anyMatch(constraint -> constraint.name().equals(found.name()));
        if (ownName
                ? wanted.stream().anyMatch(constraint -> clashes(found, constraint) && !satisfies(found, constraint))
                : !renamed && occupiesName(found) && planner.wanted.hasConstraint(table.sibling(found.name()))) {
            return false;
        }
        return needed
                || isDeclaredInColumn(found)
                || (found instanceof Index index
                        && !isPrimary(index)
                        && (Catalog.SPECIAL.equals(index.options())
                                || foreignKeys().anyMatch(key -> serves(index, key))));
    }

    private Stream<ForeignKey> foreignKeys() {
        return Stream.concat(
                columns.wanted.all(ForeignKey.class).stream(),
                columns.actual.all(ForeignKey.class).stream().filter(this::isDeclaredInColumn));
    }

    /** MariaDB makes such an index by itself, and Doctrine and people make one elsewhere. */
    private static boolean serves(Index index, ForeignKey key) {
        return index.kind() == IndexKind.INDEX
                && index.where() == null
                && index.columns().equals(key.columns());
    }

    private static boolean clashes(Constraint found, Constraint constraint) {
        return found.name().equals(constraint.name())
                && !(found instanceof Index index && constraint instanceof ForeignKey key && serves(index, key));
    }

    /** Whether a {@code columnDefinition} may have made it. */
    private boolean isDeclaredInColumn(Constraint found) {
        Pattern keyword = Pattern.compile("(?i)\\b"
                + (found instanceof ForeignKey ? "references" : found instanceof Check ? "check" : "(unique|serial)")
                + "\\b");
        return !isPrimary(found)
                && columns.wanted.columns().stream()
                        .anyMatch(column -> keyword.matcher(column.type() + Ddl.after(" ", column.options()))
                                        .find()
                                && uses(found, List.of(column.name())));
    }

    private static boolean satisfies(Constraint found, Constraint constraint) {
        if (found instanceof Index one && constraint instanceof Index other) {
            boolean strongEnough = isPrimary(other)
                    ? isPrimary(one)
                    : (one.kind() == IndexKind.INDEX) == (other.kind() == IndexKind.INDEX);
            // Only an index has directions. The order of a primary key's columns differs from tool to tool, and means
            // nothing to a mapping.
            boolean sameKeys = isPrimary(other)
                    ? Set.copyOf(one.columns()).equals(Set.copyOf(other.columns()))
                    : Ddl.isPlainIndex(other)
                            ? one.keys().equals(other.keys())
                            : one.columns().equals(other.columns());
            return strongEnough && sameKeys && Expressions.same(one.where(), other.where());
        }
        if (found instanceof ForeignKey one && constraint instanceof ForeignKey other) {
            return other.definition() != null
                    ? one.name().equals(other.name()) || one.columns().equals(other.columns())
                    : one.target().equals(other.target())
                            && pairs(one).equals(pairs(other))
                            && (other.options() != null || one.onDelete().equals(Catalog.onDelete(other.onDelete())));
        }
        return found instanceof Check one
                && constraint instanceof Check other
                && Expressions.same(one.condition(), other.condition());
    }

    private static Set<List<Name>> pairs(ForeignKey key) {
        return IntStream.range(0, key.columns().size())
                .mapToObj(i -> List.of(key.columns().get(i), key.targetColumns().get(i)))
                .collect(Collectors.toSet());
    }

    private static boolean isPrimary(Constraint constraint) {
        return constraint instanceof Index index && index.kind() == IndexKind.PRIMARY_KEY;
    }

    private static @Nullable String condition(Constraint constraint) {
        return constraint instanceof Check check
                ? check.condition()
                : constraint instanceof Index index ? index.where() : null;
    }

    private static boolean uses(Constraint constraint, Collection<Name> names) {
        List<Name> own = constraint instanceof Index index
                ? index.columns()
                : constraint instanceof ForeignKey key ? key.columns() : List.of();
        return !Collections.disjoint(own, names) || Expressions.mentions(condition(constraint), names);
    }
}
