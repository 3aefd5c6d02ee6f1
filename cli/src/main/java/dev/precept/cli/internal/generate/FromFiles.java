package dev.precept.cli.internal.generate;

import static java.util.Objects.requireNonNull;

import dev.precept.cli.internal.generate.JavaClass.Mark;
import dev.precept.cli.internal.generate.JavaClass.Member;
import dev.precept.mapping.ChangeTracking;
import dev.precept.mapping.ChangeTrackingPolicy;
import dev.precept.mapping.Declarations;
import dev.precept.mapping.internal.declared.DeclaredAssociation;
import dev.precept.mapping.internal.declared.DeclaredAttribute;
import dev.precept.mapping.internal.declared.DeclaredClass;
import dev.precept.mapping.internal.declared.DeclaredClasses;
import dev.precept.mapping.internal.declared.DeclaredEmbedded;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.DeclaredQuery;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.IdModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.schema.DatabaseSchema;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import jakarta.persistence.AttributeOverride;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.DiscriminatorValue;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.PrimaryKeyJoinColumn;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.util.StringUtils;

/** Makes an annotated class of each one that mapping files declare, for the same schema. */
public final class FromFiles {
    private final MappingModel model;
    private final DeclaredClasses declared;
    private final Consumer<String> warnings;
    private final ModelTables tables;
    private final ColumnMarks columns;
    private final TableMarks marks;
    private final FileMembers members;
    private final Map<DeclaredClass, JavaClass> classes = new LinkedHashMap<>();
    /** For each attribute of a mapped superclass, the field that each entity would have for it. */
    private final Map<DeclaredAttribute, Map<JavaClass, Member>> inherited = new LinkedHashMap<>();
    /** The column of each embeddable's field, as its class states it. */
    private final Map<DeclaredAttribute, Mark> embeddedColumns = new HashMap<>();

    public FromFiles(FileModel files, @Nullable String packageName, Consumer<String> warnings) {
        this.model = files.model();
        this.declared = files.classes();
        this.warnings = warnings;
        this.tables = new ModelTables(model);
        this.columns = new ColumnMarks(model.codecs().platform());
        this.marks = new TableMarks(columns, "");
        this.members = new FileMembers(tables, columns, marks, entity -> classOf(declarationOf(entity)));
        List<List<String>> namespaces =
                declared.all().stream().map(this::namespaceOf).toList();
        int common = 0;
        while (sharePart(namespaces, common)) {
            common++;
        }
        for (DeclaredClass each : declared.all()) {
            String home = Stream.concat(
                            Stream.ofNullable(packageName),
                            namespaceOf(each).stream().skip(packageName == null ? 0 : common))
                    .collect(Collectors.joining("."));
            classes.put(
                    each,
                    new JavaClass((home.isEmpty() ? "domain" : home) + "."
                            + StringUtils.capitalize(JavaNames.field(each.toString()))));
        }
    }

    private static boolean sharePart(List<List<String>> namespaces, int position) {
        return namespaces.stream()
                        .allMatch(parts -> parts.size() > position
                                && parts.get(position).equals(namespaces.get(0).get(position)))
                && !namespaces.isEmpty();
    }

    private List<String> namespaceOf(DeclaredClass type) {
        List<String> parts =
                List.of(declared.nameOf(type).toLowerCase(Locale.ROOT).split("\\."));
        return parts.subList(0, parts.size() - 1).stream()
                .map(part -> JavaNames.isValid(part) ? part : part + "_")
                .toList();
    }

    private DeclaredClass declarationOf(EntityModel entity) {
        return requireNonNull(declared.find(entity.parts().className()));
    }

    private JavaClass classOf(DeclaredClass type) {
        return requireNonNull(classes.get(type));
    }

    public List<JavaClass> classes() {
        classes.forEach(this::describe);
        model.entities().forEach(this::fill);
        hoist();
        return List.copyOf(classes.values());
    }

    private void describe(DeclaredClass source, JavaClass type) {
        List<DeclaredClass> lineage = declared.lineage(source);
        type.superclass = lineage.size() > 1 ? classOf(lineage.get(lineage.size() - 2)).name : null;
        if (source.kind != Declarations.Kind.ENTITY) {
            type.isAbstract = source.kind == Declarations.Kind.MAPPED_SUPERCLASS;
            type.marks.add(Mark.of(type.isAbstract ? MappedSuperclass.class : Embeddable.class));
        }
        if (!source.hooks.isEmpty()) {
            String hooks = source.hooks.stream()
                    .map(hook -> Stream.of(hook.listener(), hook.method())
                                    .filter(Objects::nonNull)
                                    .collect(Collectors.joining("::"))
                            + (hook.event() == null
                                    ? ""
                                    : " ("
                                            + JdbcUtils.convertUnderscoreNameToPropertyName(
                                                    hook.event().name()) + ")"))
                    .collect(Collectors.joining(", "));
            type.notes.add("These PHP callbacks are still to be ported: " + hooks + ".");
            warnings.accept("Some classes have callbacks in PHP. Their comments list the ones to port.");
        }
    }

    private void fill(EntityModel entity) {
        DeclaredClass source = declarationOf(entity);
        JavaClass type = classOf(source);
        EntityModel parent = entity.parent();
        List<DeclaredClass> lineage = declared.lineage(source);
        boolean separate = parent == null
                && lineage.stream().anyMatch(level -> level != source && level.kind == Declarations.Kind.ENTITY);
        type.superclass = separate ? null : type.superclass;
        type.isAbstract = entity.parts().isAbstract();
        for (Attribute attribute : entity.attributes()) {
            if (parent == null || parent.attribute(attribute.site().path()) == null) {
                DeclaredAttribute origin = find(source, attribute);
                Member member = member(entity, attribute, origin);
                type.members.add(member);
                if (origin.owner != source && !separate) {
                    inherited
                            .computeIfAbsent(origin, first -> new LinkedHashMap<>())
                            .put(type, member);
                }
            }
        }
        String name = entity.name().equals(source.toString()) ? type.simpleName() : JavaNames.pascal(entity.name());
        type.marks.add(Mark.of(Entity.class).withIf(!name.equals(type.simpleName()), "name", name));
        if (parent == null || parent.tables().size() < entity.tables().size()) {
            table(entity, type, name);
        }
        identity(entity, type);
        if (entity.parts().changeTracking() == ChangeTrackingPolicy.EXPLICIT
                && (parent == null || parent.parts().changeTracking() != ChangeTrackingPolicy.EXPLICIT)) {
            type.marks.add(Mark.of(ChangeTracking.class, ChangeTrackingPolicy.EXPLICIT));
        }
        for (DeclaredQuery query :
                lineage.stream().flatMap(level -> level.queries.stream()).toList()) {
            if (query.result() == null) {
                type.marks.add(Mark.of(NamedQuery.class)
                        .with("name", name + "." + query.name())
                        .with("query", query.text().replace("__CLASS__", name)));
            } else {
                warnings.accept("The native query " + name + "." + query.name()
                        + " is not carried over. Declare it with @NamedNativeQuery.");
            }
        }
    }

    private DeclaredAttribute find(DeclaredClass holder, Attribute attribute) {
        return declared.lineage(holder).stream()
                .flatMap(level -> level.attributes.stream())
                .filter(each -> each.name.equals(attribute.site().name()))
                .findFirst()
                .orElseThrow();
    }

    private Member member(EntityModel entity, Attribute attribute, DeclaredAttribute origin) {
        if (attribute instanceof Attribute.Basic field) {
            return members.field(entity, field);
        }
        if (attribute instanceof Attribute.ToOne reference) {
            return members.reference(entity, reference);
        }
        if (attribute instanceof Attribute.Plural collection) {
            if (collection.orphanRemoval() && collection.storage() == Attribute.Storage.LINK_TABLE) {
                warnings.accept(collection.site() + " removes orphans, which an annotated many-to-many cannot.");
            }
            return members.collection(
                    entity,
                    collection,
                    collection.orderBy().isEmpty() ? List.of() : ((DeclaredAssociation) origin).orderBy);
        }
        List<Mark> all = new ArrayList<>(List.of(
                Mark.of(entity.id().attributes().equals(List.of(attribute)) ? EmbeddedId.class : Embedded.class)));
        return new Member(
                JavaNames.field(origin.name),
                embed(entity, (Attribute.Embedded) attribute, origin, "", all).type(),
                all,
                true,
                null);
    }

    /** Fills an embeddable's class at its first use, and adds an override for each column that differs from what the class says. */
    private JavaClass embed(
            EntityModel entity,
            Attribute.Embedded embedded,
            DeclaredAttribute origin,
            String within,
            List<Mark> overrides) {
        DeclaredClass source = requireNonNull(
                declared.find(declared.resolve(requireNonNull(((DeclaredEmbedded) origin).className), origin.owner)));
        for (Attribute child : embedded.children()) {
            DeclaredAttribute childOrigin = find(source, child);
            JavaClass home = classOf(childOrigin.owner);
            String name = JavaNames.field(childOrigin.name);
            boolean first =
                    home.members.stream().noneMatch(member -> member.name().equals(name));
            if (child instanceof Attribute.Basic field) {
                Member member = members.field(entity, field);
                Mark column = columns.column(name, members.use(entity, field));
                if (first) {
                    Map<String, Object> unnamed = new LinkedHashMap<>(column.values());
                    unnamed.remove("name");
                    Mark general = new Mark(column.type(), unnamed);
                    embeddedColumns.put(childOrigin, general);
                    home.members.add(new Member(
                            name,
                            member.type(),
                            Stream.concat(
                                            general.unlessBare(),
                                            member.marks().stream().filter(mark -> !mark.equals(column)))
                                    .toList(),
                            member.settable(),
                            null));
                }
                if (!column.equals(embeddedColumns.get(childOrigin))) {
                    overrides.add(Mark.of(AttributeOverride.class)
                            .with("name", within + name)
                            .with("column", column));
                }
            } else {
                JavaClass inner =
                        embed(entity, (Attribute.Embedded) child, childOrigin, within + name + ".", overrides);
                if (first) {
                    home.members.add(new Member(name, inner.type(), List.of(Mark.of(Embedded.class)), true, null));
                }
            }
        }
        return classOf(source);
    }

    private void table(EntityModel entity, JavaClass type, String name) {
        DatabaseSchema.Table table =
                tables.get(entity.tables().get(entity.tables().size() - 1).name());
        List<List<Identifier>> said = entity.family().stream()
                .flatMap(member -> member.leaves().stream())
                .filter(leaf -> !leaf.columns().isEmpty()
                        && leaf.columns().get(0).table().equals(table.name())
                        && (leaf instanceof Attribute.Basic
                                || (leaf.columns().get(0).insertable()
                                        && !entity.id().leaves().contains(leaf))))
                .map(leaf -> leaf.columns().stream().map(Column::name).toList())
                .toList();
        marks.table(table, name, said).unlessBare().forEach(type.marks::add);
        if (entity.parent() != null) {
            // Doctrine lets every class refer to the root's table, where annotations mean that of the superclass.
            Platform platform = model.codecs().platform();
            List<Identifier> id = table.primaryKey();
            String key = id.stream().map(platform::render).collect(Collectors.joining(", ", " (", ")"));
            Mark rule = entity.parent() == entity.root()
                    ? TableMarks.onDelete("cascade")
                    : Mark.of(ForeignKey.class)
                            .with(
                                    "foreignKeyDefinition",
                                    "foreign key" + key + " references "
                                            + platform.render(
                                                    entity.tables().get(0).name()) + key + " on delete cascade");
            id.forEach(column -> type.marks.add(Mark.of(PrimaryKeyJoinColumn.class)
                    .with("name", columns.stated(column, false))
                    .withIf(column == id.get(0), "foreignKey", rule)));
        }
    }

    private void identity(EntityModel entity, JavaClass type) {
        Column discriminator = entity.parts().discriminator();
        if (discriminator != null && entity.parent() == null) {
            boolean numbered = discriminator.codec().javaClass() == Integer.class;
            type.marks.add(
                    Mark.of(Inheritance.class).with("strategy", entity.parts().inheritance()));
            type.marks.add(Mark.of(DiscriminatorColumn.class)
                    .with("name", columns.stated(discriminator.name(), false))
                    .withIf(numbered, "discriminatorType", DiscriminatorType.INTEGER)
                    .withIf(!numbered, "length", discriminator.codec().length(0))
                    .with("columnDefinition", discriminator.definition().columnDefinition()));
        }
        if (discriminator != null && !type.isAbstract) {
            type.marks.add(Mark.of(
                    DiscriminatorValue.class,
                    entity.parts().discriminatorValue().toString()));
        }
        if (entity.parent() != null) {
            return;
        }
        if (entity.id().generation() instanceof IdModel.Generation.Sequence sequence) {
            type.marks.add(marks.sequence(sequence.name(), sequence.initialValue(), sequence.allocationSize()));
            if (sequence.givesLowest()) {
                warnings.accept(TableMarks.blockWarning(sequence.name()));
            }
        } else if (entity.id().generation() instanceof IdModel.Generation.Custom custom) {
            warnings.accept(entity + " needs an IdGenerator bean that does what " + custom.name() + " does.");
        }
        if (entity.id().attributes().size() > 1) {
            entity.id()
                    .attributes()
                    .forEach(part -> type.key.put(JavaNames.field(part.site().name()), members.keyType(entity, part)));
            type.marks.add(Mark.of(IdClass.class, type.keyType()));
        }
    }

    /** A field moves up to its mapped superclass if all entities would have it alike. After an override, each keeps its own. */
    private void hoist() {
        inherited.forEach((origin, uses) -> {
            if (Set.copyOf(uses.values()).size() == 1) {
                classOf(origin.owner).members.add(uses.values().iterator().next());
                uses.forEach((type, member) -> type.members.remove(member));
            }
        });
    }
}
