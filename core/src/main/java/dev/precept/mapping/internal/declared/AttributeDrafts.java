package dev.precept.mapping.internal.declared;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.Declarations;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.EmbeddedDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.sql.Identifier;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;

/** Gives one entity the attributes of its classes, with their overrides and their Java fields. */
final class AttributeDrafts {
    private final DeclaredClasses classes;
    private final FieldDrafts fields;
    private final AssociationDrafts associations;
    private final Faults faults;
    private final EntityDraft entity;
    private final List<DeclaredClass> embedding = new ArrayList<>();
    private final Map<AttributeDraft, DeclaredField> ids = new LinkedHashMap<>();

    AttributeDrafts(
            DeclaredClasses classes,
            FieldDrafts fields,
            AssociationDrafts associations,
            Faults faults,
            EntityDraft entity) {
        this.classes = classes;
        this.fields = fields;
        this.associations = associations;
        this.faults = faults;
        this.entity = entity;
    }

    /** The drafts of the id's fields, also inside an embeddable, with what declares them. */
    Map<AttributeDraft, DeclaredField> ids() {
        return ids;
    }

    /** The levels are the classes below the entity's parent, from the top down. */
    void fill(List<DeclaredClass> levels) {
        Class<?> type = entity.javaClass();
        of(levels, type == null ? null : ResolvableType.forClass(type), UnaryOperator.identity())
                .forEach(draft -> entity.declared.put(draft.name(), draft));
        shareColumns();
    }

    private List<AttributeDraft> of(
            List<DeclaredClass> levels, @Nullable ResolvableType holder, UnaryOperator<String> columns) {
        Map<String, DeclaredAttribute> declared = new LinkedHashMap<>();
        Map<String, DeclaredAttribute> overrides = new HashMap<>();
        for (DeclaredClass level : levels) {
            for (DeclaredAttribute override : level.overrides) {
                DeclaredAttribute original = declared.get(override.name);
                if (original != null && original.getClass() == override.getClass()) {
                    overrides.put(override.name, override);
                } else {
                    faults.at(
                            override.position(),
                            () -> faults.add(
                                    level + " overrides \"" + override.name
                                            + "\", but takes no such attribute from a mapped superclass.",
                                    Faults.suggest(
                                            override.name,
                                            declared.keySet(),
                                            classes.names().hasClasses()
                                                    ? "Correct the name."
                                                    : "Correct the name, or state the superclass: in the console, --extends=CHILD=PARENT.")));
                }
            }
            level.attributes.stream()
                    .sorted(Comparator.comparingInt(DeclaredAttribute::rank))
                    .forEach(attribute -> {
                        DeclaredAttribute other = declared.putIfAbsent(attribute.name, attribute);
                        if (other != null) {
                            faults.at(
                                    attribute.position(),
                                    () -> faults.add(
                                            attribute + " is mapped twice"
                                                    + (other.position() == null
                                                            ? "."
                                                            : ", also at " + other.position() + "."),
                                            "Remove one mapping. To change an inherited one, override it."));
                        }
                    });
        }
        List<AttributeDraft> drafts = new ArrayList<>();
        for (DeclaredAttribute attribute : declared.values()) {
            DeclaredAttribute override = overrides.get(attribute.name);
            String origin = (override == null ? attribute : override).position();
            faults.at(origin, () -> {
                AttributeDraft draft =
                        of(attribute, override, holder == null ? null : member(holder, attribute), columns);
                draft.origin = origin;
                draft.id |= attribute.id;
                draft.extensions = Stream.concat(
                                attribute.extensions.stream(),
                                override == null ? Stream.empty() : override.extensions.stream())
                        .toList();
                drafts.add(draft);
            });
        }
        return drafts;
    }

    private AttributeDraft of(
            DeclaredAttribute attribute,
            @Nullable DeclaredAttribute override,
            @Nullable JavaMember member,
            UnaryOperator<String> columns) {
        if (attribute instanceof DeclaredField original) {
            DeclaredField field = override == null ? original : (DeclaredField) override;
            String column = field.column != null
                    ? field.column
                    : classes.settings().naming().columnName(field.name);
            FieldDraft draft =
                    fields.of(field, field.type != null ? field.type : original.type, member, columns.apply(column));
            draft.version |= original.version;
            draft.column.nullable |= !entity.ownsTable();
            if (original.id) {
                ids.put(draft, original);
            }
            return draft;
        }
        if (attribute instanceof DeclaredEmbedded embedded) {
            return embedded(embedded, member, columns);
        }
        if (!embedding.isEmpty()) {
            throw new MappingException(attribute + " is an association in an embeddable.", "Move it to the entity.");
        }
        return associations.of((DeclaredAssociation) attribute, (DeclaredAssociation) override, member, entity);
    }

    private AttributeDraft embedded(
            DeclaredEmbedded embedded, @Nullable JavaMember member, UnaryOperator<String> outer) {
        String className = embedded.className != null
                ? classes.resolve(embedded.className, embedded.owner)
                : member == null ? "no class" : member.type().toClass().getName();
        DeclaredClass embeddable = classes.find(className);
        if (embeddable == null || embeddable.kind == Declarations.Kind.ENTITY) {
            throw new MappingException(
                    embedded + " embeds " + className + ", which no driver maps as an embeddable.",
                    Faults.suggest(
                            className,
                            classes.all().stream()
                                    .filter(other -> other.kind == Declarations.Kind.EMBEDDABLE)
                                    .map(classes::nameOf)
                                    .toList(),
                            "Name one, or add its mapping."));
        }
        if (embedding.contains(embeddable)) {
            throw new MappingException(embedded + " embeds " + embeddable + " within itself.", "Make it an entity.");
        }
        if (member != null && !member.type().toClass().getName().equals(className)) {
            throw new MappingException(
                    embedded + " embeds " + className + ", but is a " + member.type() + " in Java.",
                    "Declare it with the embeddable's class.");
        }
        embedding.add(embeddable);
        List<AttributeDraft> children =
                of(classes.lineage(embeddable), member == null ? null : member.type(), column -> {
                    Identifier inner = Identifier.of(column);
                    String name = embedded.prefix != null
                            ? embedded.prefix + inner.text()
                            : classes.settings().naming().embeddedColumnName(embedded.name, inner.text());
                    return outer.apply(inner.quoted() ? '`' + name + '`' : name);
                });
        embedding.remove(embeddable);
        EmbeddedDraft draft = new EmbeddedDraft(embedded.name, member, children);
        draft.id = children.stream().anyMatch(AttributeDraft::isId);
        if (draft.id && !children.stream().allMatch(AttributeDraft::isId)) {
            throw new MappingException(
                    embedded + " embeds " + embeddable + ", which has both id fields and others.",
                    "Move the id to an embeddable of its own, or to the entity.");
        }
        return draft;
    }

    private static JavaMember member(ResolvableType holder, DeclaredAttribute attribute) {
        Map<String, Field> found = new HashMap<>();
        ReflectionUtils.doWithFields(
                holder.toClass(),
                field -> found.putIfAbsent(field.getName(), field),
                field -> !Modifier.isStatic(field.getModifiers()));
        Field field = found.get(attribute.name);
        if (field == null) {
            throw new MappingException(
                    attribute + " is mapped, but " + holder.toClass().getName() + " has no such field.",
                    Faults.suggest(attribute.name, found.keySet(), "Add the field, or correct its name."));
        }
        return JavaMember.of(holder, field);
    }

    /** Doctrine lets several attributes write one column. Here an id does, or else the first association. */
    private void shareColumns() {
        Map<String, AttributeDraft> writers = new HashMap<>();
        Map<String, ColumnDraft> declarations = new HashMap<>();
        entity.declared.values().stream()
                .filter(attribute -> attribute instanceof FieldDraft)
                .forEach(field -> declarations.put(fold(((FieldDraft) field).column), ((FieldDraft) field).column));
        entity.declared.values().stream()
                .sorted(Comparator.comparing((AttributeDraft attribute) -> !attribute.id)
                        .thenComparing(attribute -> attribute instanceof FieldDraft))
                .forEach(attribute -> {
                    for (ColumnDraft column : columnsOf(attribute)) {
                        column.nullable = declarations.getOrDefault(fold(column), column).nullable;
                        AttributeDraft writer = column.insertable || column.updatable
                                ? writers.putIfAbsent(fold(column), attribute)
                                : null;
                        if (writer != null
                                && !attribute.id
                                && (writer instanceof AssociationDraft || attribute instanceof AssociationDraft)) {
                            column.insertable = false;
                            column.updatable = false;
                            classes.warn(
                                    attribute.origin,
                                    entity + "." + attribute.name() + " only reads the column " + column.name
                                            + ", which " + entity + "." + writer.name() + " writes.");
                        }
                    }
                });
    }

    static List<ColumnDraft> columnsOf(AttributeDraft attribute) {
        if (attribute instanceof FieldDraft field) {
            return List.of(field.column);
        }
        if (attribute instanceof AssociationDraft association) {
            return association.rows == null ? association.join.columns : List.of();
        }
        return attribute.children().stream()
                .flatMap(child -> columnsOf(child).stream())
                .toList();
    }

    static String fold(ColumnDraft column) {
        return Identifier.of(requireNonNull(column.name)).text().toLowerCase(Locale.ROOT);
    }
}
