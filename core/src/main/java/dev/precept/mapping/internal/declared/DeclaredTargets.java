package dev.precept.mapping.internal.declared;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.AttributeMapping;
import dev.precept.mapping.DoctrineSettings;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.RowsDraft;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Completes the associations of declared entities, once every entity is known. */
public final class DeclaredTargets {
    private static final Pattern OWN_VALUES = Pattern.compile("(?i)serial|auto_increment|identity|primary|unique");

    private final Map<String, EntityDraft> byClass = new HashMap<>();
    private final Map<String, String> resolved;
    private final DoctrineSettings settings;
    private final Faults faults;

    public DeclaredTargets(
            List<EntityDraft> all, Map<String, String> resolved, DoctrineSettings settings, Faults faults) {
        all.forEach(draft -> byClass.put(draft.className(), draft));
        this.resolved = resolved;
        this.settings = settings;
        this.faults = faults;
    }

    public void complete(EntityDraft entity) {
        for (AttributeDraft attribute : List.copyOf(entity.declared.values())) {
            if (attribute instanceof AssociationDraft association) {
                entity.broken |=
                        !faults.succeeds(() -> faults.at(attribute.origin, () -> complete(entity, association)));
            }
        }
    }

    private void complete(EntityDraft entity, AssociationDraft association) {
        EntityDraft target = targetOf(association);
        if (target == null) {
            if (resolved.containsKey(association.target)) {
                return;
            }
            throw new MappingException(
                    entity + "." + association.name() + " refers to " + association.target
                            + ", which is no entity of this entity manager.",
                    Faults.suggest(
                            association.target,
                            byClass.keySet(),
                            "Add its mapping. For an interface, name the entity that stands for it: in the console, --resolve-target=INTERFACE=CLASS."));
        }

        RowsDraft rows = association.rows;
        String key = rows == null ? null : rows.derivedKey;
        if (rows != null && key != null && !key.isEmpty() && !target.hasAttribute(key)) {
            // Doctrine also takes the name of a column.
            rows.derivedKey = Objects.requireNonNullElse(attributeWithColumn(target, key), key);
        }
        if (settings.scope() == DoctrineSettings.Scope.LENIENT) {
            leaveOutFaults(entity, association, target);
        }
        List<ColumnDraft> id = target.root().declared.values().stream()
                .filter(AttributeDraft::isId)
                .flatMap(part -> AttributeDrafts.columnsOf(part).stream())
                .toList();
        if (rows == null && id.size() == 1 && association.join.columns.size() == 1) {
            // A join column takes the whole definition of its target, and so its "not null".
            ColumnDraft column = association.join.columns.get(0);
            String definition = id.get(0).definition;
            if (column.definition == null
                    && definition != null
                    && id.get(0).literal
                    && !OWN_VALUES.matcher(definition).find()) {
                column.nullable = FieldDrafts.takesNull(definition);
            }
        }
    }

    private @Nullable EntityDraft targetOf(AssociationDraft association) {
        return byClass.get(resolved.getOrDefault(association.target, association.target));
    }

    /** Doctrine finds these faults only when it loads the association, so files that have them are common. */
    private void leaveOutFaults(EntityDraft entity, AssociationDraft association, EntityDraft target) {
        Consumer<String> warn = problem -> settings.warnings()
                .accept(Faults.placed(association.origin, entity + "." + association.name() + " " + problem));
        RowsDraft rows = association.rows;
        if (association.mappedBy != null && !mirrors(entity, association, target.find(association.mappedBy))) {
            warn.accept("is left out, as " + target + "." + association.mappedBy
                    + " is not the owning side of an association to " + entity + ".");
            entity.declared.remove(association.name());
            return;
        }
        if (rows != null
                && rows.orderBy != null
                && !Stream.of(rows.orderBy.split(", "))
                        .allMatch(item -> hasColumn(target, item.replaceFirst("(?i) (asc|desc)$", "")))) {
            warn.accept("is left unordered, as " + target + " has no column for \"" + rows.orderBy + "\".");
            rows.orderBy = null;
        }
        if (rows != null && rows.derivedKey != null && !hasColumn(target, rows.derivedKey)) {
            warn.accept("is indexed by id, as " + target + " has no column for \"" + rows.derivedKey + "\".");
            rows.derivedKey = "";
        }
    }

    private boolean mirrors(EntityDraft entity, AssociationDraft inverse, @Nullable AttributeDraft other) {
        return other instanceof AssociationDraft owning
                && owning.mappedBy == null
                && (inverse.kind() == AttributeKind.MANY_TO_MANY)
                        == owning.kind().isCollection()
                && Stream.iterate(entity, Objects::nonNull, level -> level.parent)
                        .anyMatch(level -> level == targetOf(owning));
    }

    private static boolean hasColumn(EntityDraft entity, String name) {
        AttributeDraft attribute = entity.find(name);
        return attribute != null
                ? !AttributeDrafts.columnsOf(attribute).isEmpty()
                : attributeWithColumn(entity, name) != null;
    }

    private static @Nullable String attributeWithColumn(EntityDraft entity, String name) {
        return entity.attributes().stream()
                .filter(attribute -> AttributeDrafts.columnsOf((AttributeDraft) attribute).stream()
                        .anyMatch(column -> name.equalsIgnoreCase(column.name)))
                .map(AttributeMapping::name)
                .findFirst()
                .orElse(null);
    }
}
