package dev.precept.mapping.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.EmbeddedDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Leaf;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import jakarta.persistence.InheritanceType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An entity on its way from a draft to a model. A draft with alternate tables has one of these for each. */
final class BoundEntity {
    final EntityDraft draft;
    final String name;
    final String prefix;
    final @Nullable BoundEntity parent;
    /** For an alternate table, the entity of the first one. */
    final @Nullable BoundEntity original;
    /** The table for the attributes that it declares. */
    final BoundTable table;

    final List<BoundTable> secondaryTables = new ArrayList<>();
    /** Those of its secondary tables, and of the join tables of its to-one associations. */
    final List<Key> optionalKeys = new ArrayList<>();

    final List<BoundEntity> children = new ArrayList<>();
    /** The drafts of the leaves that it declares, by path, in the order of their slots. */
    final Map<String, AttributeDraft> declared = new LinkedHashMap<>();

    final Map<String, Leaf> bound = new HashMap<>();

    @Nullable
    Column discriminator;

    Object discriminatorValue;
    private final Map<String, Integer> slots = new HashMap<>();
    private final int width;
    private final Link link = new Link();

    BoundEntity(
            EntityDraft draft,
            String name,
            String prefix,
            @Nullable BoundEntity parent,
            @Nullable BoundEntity original,
            BoundTable table) {
        this.draft = draft;
        this.name = name;
        this.prefix = prefix;
        this.parent = parent;
        this.original = original;
        this.table = table;
        this.discriminatorValue = plainName();
        draft.declared.values().forEach(attribute -> flatten(attribute, attribute.name(), declared));
        int first = parent == null ? 0 : parent.width;
        declared.keySet().forEach(path -> slots.put(path, first + slots.size()));
        this.width = first + slots.size();
    }

    /** Adds the leaves of an attribute, which is one itself unless it is embedded. */
    static void flatten(AttributeDraft attribute, String path, Map<String, AttributeDraft> leaves) {
        if (attribute instanceof EmbeddedDraft) {
            attribute.children().forEach(child -> flatten(child, path + "." + child.name(), leaves));
        } else {
            leaves.put(path, attribute);
        }
    }

    BoundEntity root() {
        return parent == null ? this : parent.root();
    }

    /** Its name without an alias. What is stored derives from this, so it does not depend on which other entities there are. */
    String plainName() {
        return name.substring(name.indexOf(':') + 1);
    }

    /** The entity of the class's first table, which associations refer to. */
    BoundEntity first() {
        return original == null ? this : original;
    }

    boolean isA(BoundEntity other) {
        return this == other || (parent != null && parent.isA(other));
    }

    /** Whether one row can belong to both; null stands for any entity. */
    static boolean overlap(@Nullable BoundEntity one, @Nullable BoundEntity other) {
        return one == null || other == null || one.isA(other) || other.isA(one);
    }

    /** This entity and those above it, from the bottom up. */
    Stream<BoundEntity> lineage() {
        return parent == null ? Stream.of(this) : Stream.concat(Stream.of(this), parent.lineage());
    }

    /** This entity and those below it. */
    Stream<BoundEntity> family() {
        return Stream.concat(Stream.of(this), children.stream().flatMap(BoundEntity::family));
    }

    InheritanceType inheritance() {
        return draft.root().inheritance;
    }

    boolean isTablePerClass() {
        return inheritance() == InheritanceType.TABLE_PER_CLASS
                && !root().children.isEmpty();
    }

    /** The tables in which it can have columns, its own first. */
    List<BoundTable> tables() {
        return isTablePerClass()
                ? List.of(table)
                : lineage()
                        .flatMap(level -> Stream.concat(Stream.of(level.table), level.secondaryTables.stream()))
                        .distinct()
                        .toList();
    }

    int slotOf(String path) {
        return requireNonNull(slots.get(path), path);
    }

    /** The paths of its leaves, with the inherited ones. */
    List<String> paths() {
        return lineage().flatMap(level -> level.declared.keySet().stream()).toList();
    }

    /** The leaf at a path that it is known to have. */
    Leaf leaf(String path) {
        return lineage()
                .map(level -> level.bound.get(path))
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(Faults.Consequence::new);
    }

    /** The leaf at a path, or all leaves of the embedded value there. Only those that have columns count. */
    List<Leaf> leavesAt(String path) {
        return lineage()
                .flatMap(level -> level.declared.entrySet().stream())
                .filter(entry -> entry.getKey().equals(path) || entry.getKey().startsWith(path + "."))
                .filter(entry -> !entry.getValue().kind().isCollection()
                        && !(entry.getValue() instanceof AssociationDraft side && side.mappedBy != null))
                .map(entry -> leaf(entry.getKey()))
                .toList();
    }

    Attribute.Site site(String path, AttributeDraft attribute) {
        JavaMember member = attribute.member;
        return new Attribute.Site(
                name,
                path,
                member == null ? Object.class : member.type().toClass(),
                member == null ? null : member.accessor());
    }

    EntityModel model() {
        return link.get();
    }

    /** Follows a link to the model without keeping the drafts alive. */
    Supplier<EntityModel> link() {
        return link;
    }

    void freeze(EntityModel frozen) {
        link.model = frozen;
    }

    private static final class Link implements Supplier<EntityModel> {
        private @Nullable EntityModel model;

        @Override
        public EntityModel get() {
            return requireNonNull(model);
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
