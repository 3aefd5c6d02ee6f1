package dev.precept.mapping.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.bind.IndexBinder.Item;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.draft.RowsDraft;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Container;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Attribute.Ordering;
import dev.precept.mapping.internal.model.Attribute.Site;
import dev.precept.mapping.internal.model.Column;
import dev.precept.type.internal.Codec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How a collection orders and keys its elements. */
final class Arrangements {
    private Arrangements() {}

    static void check(Site site, AttributeDraft draft, RowsDraft rows, @Nullable BoundEntity target) {
        boolean sorted = rows.container == Container.SORTED_SET || rows.container == Container.SORTED_MAP;
        if (rows.orderBy != null && (sorted || (rows.index != null && !rows.isMap()))) {
            throw new MappingException(
                    site + " has @OrderBy, but " + (sorted ? "it sorts itself." : "also an @OrderColumn."),
                    "Keep one of the two orders.");
        }
        JavaMember member = draft.member;
        if (sorted && member != null) {
            Class<?> compared = rows.isMap()
                    ? member.keyType().toClass()
                    : target != null && target.draft.javaClass() != null
                            ? target.draft.javaClass()
                            : member.elementType().toClass();
            if (!Comparable.class.isAssignableFrom(compared)) {
                throw new MappingException(
                        site + " is sorted, but " + compared.getSimpleName() + " is not Comparable.",
                        "Implement Comparable, or declare a Set or Map with @OrderBy.");
            }
        }
        String key = rows.derivedKey;
        if (key != null && target != null) {
            checkKey(site, member, key, target);
        }
    }

    private static void checkKey(Site site, @Nullable JavaMember member, String key, BoundEntity target) {
        if (!key.isEmpty() && target.leavesAt(key).isEmpty()) {
            throw new MappingException(
                    site + " is keyed by \"" + key + "\", but " + target + " has no such attribute with a column.",
                    Faults.suggest(key, target.paths(), "Correct @MapKey."));
        }
        EntityDraft root = target.draft.root();
        AttributeDraft source =
                key.isEmpty() ? IdBinder.idAttributes(root).get(0) : requireNonNull(target.draft.find(key));
        if (member != null
                && source.member != null
                && !(key.isEmpty() && root.idClass == null && source instanceof AssociationDraft)) {
            Class<?> actual = key.isEmpty() && root.idClass != null
                    ? root.idClass
                    : Codec.boxed(source.javaType()).toClass();
            if (!member.keyType().toClass().isAssignableFrom(actual)) {
                throw new MappingException(
                        site + " has keys of " + member.keyType() + ", but "
                                + (key.isEmpty() ? "the id of " + target : target + "." + key) + " is a "
                                + actual.getName() + ".",
                        "Correct @MapKey or the declaration.");
            }
        }
    }

    static List<Ordering> ofValues(Site site, RowsDraft rows, Attribute element) {
        List<Leaf> leaves = Attribute.leavesOf(List.of(element));
        List<String> paths = element instanceof Attribute.Embedded
                ? leaves.stream()
                        .map(leaf -> leaf.site().path().substring(site.path().length() + 1))
                        .toList()
                : List.of();
        return order(site, rows, true, paths, name -> {
            String path = name.isEmpty() ? site.path() : site.path() + "." + name;
            return leaves.stream()
                    .filter(leaf -> leaf.site().path().equals(path)
                            || leaf.site().path().startsWith(path + ".")
                            || leaf.columns().get(0).name().text().equalsIgnoreCase(name))
                    .flatMap(leaf -> leaf.columns().stream())
                    .toList();
        });
    }

    static List<Ordering> ofEntities(
            Site site, RowsDraft rows, BoundEntity target, IdBinder ids, Hierarchies entities) {
        return order(site, rows, false, target.paths(), name -> {
            if (name.isEmpty()) {
                return ids.keyOf(target.root()).columns();
            }
            int dot = name.lastIndexOf('.');
            // The id of a target is in the foreign key, and needs no join.
            BoundEntity referred =
                    dot > 0 && target.draft.find(name.substring(0, dot)) instanceof AssociationDraft reference
                            ? entities.find(reference.target)
                            : null;
            boolean foreignKey = referred != null
                    && IdBinder.idAttributes(referred.draft.root()).stream()
                            .map(AttributeDraft::name)
                            .toList()
                            .equals(List.of(name.substring(dot + 1)));
            List<Column> found = target.leavesAt(foreignKey ? name.substring(0, dot) : name).stream()
                    .flatMap(leaf -> leaf.columns().stream())
                    .toList();
            return !found.isEmpty()
                    ? found
                    : target.lineage()
                            .flatMap(level -> level.bound.values().stream())
                            .flatMap(leaf -> leaf.columns().stream())
                            .filter(column -> column.name().text().equalsIgnoreCase(name))
                            .limit(1)
                            .toList();
        });
    }

    private static List<Ordering> order(
            Site site,
            RowsDraft rows,
            boolean inLinkTable,
            List<String> paths,
            Function<String, List<Column>> columns) {
        List<Ordering> orderings = new ArrayList<>();
        for (String text : rows.orderBy == null ? new String[0] : rows.orderBy.split(",", -1)) {
            Item item = Item.parse(text);
            List<Column> found = columns.apply(item.name());
            if (found.isEmpty()) {
                throw new MappingException(
                        site + " is ordered by \"" + item.name()
                                + "\", but its elements have no such attribute with a column.",
                        Faults.suggest(item.name(), paths, "List attributes, each with asc or desc if need be."));
            }
            found.forEach(column -> orderings.add(new Ordering(column, inLinkTable, item.descending())));
        }
        return List.copyOf(orderings);
    }
}
