package dev.precept.mapping.internal.declared;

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
import java.util.regex.Pattern;

/** Completes the associations of declared entities, once every entity is known. */
public final class DeclaredTargets {
    private static final Pattern OWN_VALUES = Pattern.compile("(?i)serial|auto_increment|identity|primary|unique");

    private final Map<String, EntityDraft> byClass = new HashMap<>();
    private final Map<String, String> resolved;
    private final boolean schemaOnly;
    private final Faults faults;

    public DeclaredTargets(
            List<EntityDraft> all, Map<String, String> resolved, DoctrineSettings settings, Faults faults) {
        all.forEach(draft -> byClass.put(draft.className(), draft));
        this.resolved = resolved;
        this.schemaOnly = settings.scope() == DoctrineSettings.Scope.SCHEMA;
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
        EntityDraft target = byClass.get(resolved.getOrDefault(association.target, association.target));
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
        if (schemaOnly && association.mappedBy != null) {
            entity.declared.remove(association.name());
        }
        RowsDraft rows = association.rows;
        String key = rows == null ? null : rows.derivedKey;
        if (rows != null && key != null && !key.isEmpty() && !target.hasAttribute(key)) {
            // Doctrine also takes the name of a column.
            target.attributes().stream()
                    .filter(other -> AttributeDrafts.columnsOf((AttributeDraft) other).stream()
                            .anyMatch(column -> key.equalsIgnoreCase(column.name)))
                    .findFirst()
                    .ifPresent(other -> rows.derivedKey = other.name());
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
}
