package dev.precept.mapping.internal.annotations;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.ColumnDefault;
import dev.precept.mapping.ColumnType;
import dev.precept.mapping.DatabaseGenerated;
import dev.precept.mapping.ExtraLazy;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.AttributeDraft;
import dev.precept.mapping.internal.draft.ElementsDraft;
import dev.precept.mapping.internal.draft.EmbeddedDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.draft.RowsDraft;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Fetch;
import dev.precept.mapping.internal.model.Column.Generated;
import jakarta.persistence.Access;
import jakarta.persistence.AccessType;
import jakarta.persistence.AssociationOverride;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Basic;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.Lob;
import jakarta.persistence.MapKey;
import jakarta.persistence.MapKeyClass;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.MapKeyEnumerated;
import jakarta.persistence.MapKeyJoinColumn;
import jakarta.persistence.MapKeyJoinColumns;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.MapsId;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Version;
import java.lang.annotation.Annotation;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** Reads the attributes of one entity, and of the embeddables within it. */
final class AttributeReader {

    private final EntityDraft entity;
    private final Overrides overrides;
    private final Members members;
    private final Generators generators;
    private final Faults faults;
    private final Deque<Class<?>> embeddables = new ArrayDeque<>();

    AttributeReader(EntityDraft entity, Overrides overrides, Members members, Generators generators, Faults faults) {
        this.entity = entity;
        this.overrides = overrides;
        this.members = members;
        this.generators = generators;
        this.faults = faults;
    }

    AttributeDraft read(Members.Found found, String path) {
        JavaMember member = found.member();
        Member declared = (Member) member.annotations();
        Annotations annotations = new Annotations(member.annotations(), Members.describe(declared), faults);
        annotations.takeFlag(Access.class);
        AssociationDraft association = AssociationReader.read(member, annotations);
        ElementCollection elements = association == null ? annotations.take(ElementCollection.class) : null;
        boolean collection = elements != null || (association != null && association.rows != null);
        overrides.takeFrom(
                annotations,
                path,
                collection && Map.class.isAssignableFrom(member.type().toClass()));

        AttributeDraft attribute;
        if (association != null) {
            AssociationReader.readJoin(
                    association,
                    annotations,
                    association.mappedBy == null ? overrides.take(AssociationOverride.class, path) : null);
            if (association.rows != null) {
                readRows(association, association.rows, found, annotations, path);
            }
            attribute = association;
        } else if (elements != null) {
            attribute = elements(elements, found, annotations, path);
        } else {
            attribute = value(found, annotations, path);
            if (attribute instanceof FieldDraft field) {
                readBasic(field, annotations);
            }
        }
        if (embeddables.isEmpty() && !collection) {
            readId(attribute, annotations, declared.getDeclaringClass());
        }
        annotations.refuseRest(
                "it does not apply to " + describe(attribute),
                attribute instanceof FieldDraft
                                && (member.type().toClass().isAnnotationPresent(Entity.class)
                                        || annotations.has(JoinColumn.class)
                                        || annotations.has(JoinTable.class))
                        ? "Add @ManyToOne or one of its kin."
                        : "Remove it.");
        return attribute;
    }

    private String describe(AttributeDraft attribute) {
        String kind = attribute
                .kind()
                .name()
                .toLowerCase(Locale.ROOT)
                .replace('_', attribute.kind().isAssociation() ? '-' : ' ');
        String side = attribute instanceof AssociationDraft association && association.mappedBy != null
                ? "the inverse side of this "
                : "this ";
        return side
                + kind
                + (attribute instanceof EmbeddedDraft ? " value" : "")
                + (embeddables.isEmpty() ? "" : " in an embeddable");
    }

    private void readId(AttributeDraft attribute, Annotations annotations, Class<?> declaring) {
        attribute.id = annotations.takeFlag(Id.class)
                || (attribute instanceof EmbeddedDraft && annotations.takeFlag(EmbeddedId.class));
        generators.takeFrom(annotations, declaring.getName(), entity, false);
        if (attribute instanceof FieldDraft field) {
            field.version = annotations.takeFlag(Version.class);
            GeneratedValue generated = field.id ? annotations.take(GeneratedValue.class) : null;
            if (generated != null) {
                generators.request(entity, generated, field.javaType().toClass(), annotations.where());
            } else if (annotations.takeFlag(GeneratedValue.class)) {
                annotations.refuse("@GeneratedValue", "the field is no id", "Add @Id, or use @DatabaseGenerated.");
            }
        } else if (attribute instanceof AssociationDraft association && association.mappedBy == null) {
            MapsId mapsId = annotations.take(MapsId.class);
            association.mapsId = mapsId == null ? null : mapsId.value();
            association.joinsById &= mapsId == null && !attribute.id;
        }
    }

    /** A basic or embedded value: an attribute's own, or that of a collection's elements. */
    private AttributeDraft value(Members.Found found, Annotations annotations, String path) {
        JavaMember member = found.member();
        boolean basic = overrides.converts(path)
                || Stream.of(ColumnType.class, Basic.class, Lob.class).anyMatch(annotations::has);
        if (annotations.takeFlag(Embedded.class)
                || annotations.has(EmbeddedId.class)
                || (!basic && isEmbeddable(member))) {
            return embedded(found, path);
        }
        FieldDraft field = field(member, annotations.take(Column.class), annotations, path);
        ColumnType type = annotations.take(ColumnType.class);
        field.typeName = type == null ? null : type.value();
        field.lob = annotations.takeFlag(Lob.class);
        Enumerated enumerated = annotations.take(Enumerated.class);
        field.enumType = enumerated == null ? null : enumerated.value();
        TemporalTypes.read(field, annotations, false);
        return field;
    }

    private static boolean isEmbeddable(JavaMember member) {
        return member.type().toClass().isAnnotationPresent(Embeddable.class);
    }

    private FieldDraft field(JavaMember member, @Nullable Annotation column, Annotations annotations, String path) {
        FieldDraft field = new FieldDraft(member.name(), member);
        Column override = overrides.column(path);
        field.column = new SchemaAnnotations(annotations).column(override != null ? override : column);
        Convert convert = overrides.take(Convert.class, path);
        if (convert != null) {
            boolean named = convert.converter() != AttributeConverter.class;
            if (named && convert.disableConversion()) {
                annotations.refuse(
                        "@Convert", "it both names a converter and disables conversion", "Keep one of the two.");
            }
            field.converter = named ? convert.converter() : null;
            field.convertible = !convert.disableConversion();
        }
        return field;
    }

    private static void readBasic(FieldDraft field, Annotations annotations) {
        Basic basic = annotations.take(Basic.class);
        if (basic != null) {
            field.fetch = AssociationReader.fetch(basic.fetch());
            field.column.nullable &= basic.optional();
        }
        ColumnDefault fallback = annotations.take(ColumnDefault.class);
        field.column.defaultValue = fallback == null ? null : fallback.value();
        DatabaseGenerated generated = annotations.take(DatabaseGenerated.class);
        if (generated != null) {
            field.column.generatedAs = SchemaAnnotations.text(generated.expression());
            field.column.generated =
                    generated.always() || field.column.generatedAs != null ? Generated.ALWAYS : Generated.ON_INSERT;
        }
    }

    private EmbeddedDraft embedded(Members.Found found, String path) {
        JavaMember member = found.member();
        Class<?> type = member.type().toClass();
        String subject = Members.describe((Member) member.annotations()) + " embeds " + type.getSimpleName();
        if (embeddables.contains(type)) {
            throw new MappingException(
                    subject + " within itself, which would take endless columns.",
                    "Make it an entity, or store it with @ColumnType(\"json\").");
        }
        if (type.getName().startsWith("java.")
                || type.isEnum()
                || Modifier.isAbstract(type.getModifiers())
                || type.isAnnotationPresent(Entity.class)) {
            throw new MappingException(
                    subject + ", which cannot be an embeddable.",
                    "Embed a concrete class or record of your own that is no entity.");
        }
        List<Class<?>> levels = AnnotationDriver.lineage(type);
        AccessType implied = type.isRecord()
                ? AccessType.FIELD
                : Objects.requireNonNullElse(Members.accessWhere(levels, Annotations::anyOn), found.access());
        Map<String, Members.Found> parts = new LinkedHashMap<>();
        Deque<Annotations> mapped = new ArrayDeque<>();
        for (Class<?> level : levels) {
            Annotations annotations = new Annotations(level, level.getSimpleName(), faults);
            if (annotations.takeFlag(Embeddable.class)
                    || annotations.takeFlag(MappedSuperclass.class)
                    || level == type) {
                Access access = type.isRecord() ? null : annotations.take(Access.class);
                members.collect(member.type(), level, access == null ? implied : access.value(), false, parts);
                mapped.push(annotations);
            } else {
                members.refuseAllIn(level);
            }
        }
        for (Annotations level : mapped) {
            overrides.takeFrom(level, path, false);
            level.refuseRest("it does not apply to an embeddable", "Remove it, or move it to the entity.");
        }
        if (parts.isEmpty()) {
            throw new MappingException(
                    subject + ", which has no persistent attribute.", "Give it one, or mark the field @Transient.");
        }
        List<AttributeDraft> children = new ArrayList<>();
        embeddables.push(type);
        parts.forEach((name, part) -> faults.attempt(() -> children.add(read(part, Overrides.below(path, name)))));
        embeddables.pop();
        return new EmbeddedDraft(member.name(), member, children);
    }

    private ElementsDraft elements(
            ElementCollection collection, Members.Found found, Annotations annotations, String path) {
        JavaMember member = found.member();
        RowsDraft rows = RowsDraft.of(member);
        JavaMember element = part(member, member.elementType(), collection.targetClass(), annotations, "targetClass");
        if (element.type().toClass().isAnnotationPresent(Entity.class)) {
            throw new MappingException(
                    annotations.where() + " is an @ElementCollection of entities.", "Use @OneToMany or @ManyToMany.");
        }
        ElementsDraft elements = new ElementsDraft(
                member.name(), member, rows, value(new Members.Found(element, found.access()), annotations, path));
        elements.fetch = AssociationReader.fetch(collection.fetch());
        elements.table = new SchemaAnnotations(annotations).table(annotations.take(CollectionTable.class));
        readRows(elements, rows, found, annotations, path);
        return elements;
    }

    private void readRows(
            AttributeDraft collection, RowsDraft rows, Members.Found found, Annotations annotations, String path) {
        JavaMember member = found.member();
        if (annotations.takeFlag(ExtraLazy.class)) {
            if (collection.fetch == Fetch.EAGER) {
                annotations.refuse("@ExtraLazy", "the collection is fetched eagerly", "Remove one or the other.");
            }
            collection.fetch = Fetch.EXTRA_LAZY;
        }
        OrderBy orderBy = annotations.take(OrderBy.class);
        rows.orderBy = orderBy == null ? null : orderBy.value();
        OrderColumn order = rows.container == Attribute.Container.LIST ? annotations.take(OrderColumn.class) : null;
        if (order != null) {
            FieldDraft position = new FieldDraft(member.name(), member.part(ResolvableType.forClass(Integer.class)));
            position.column = new SchemaAnnotations(annotations).column(order);
            position.typeName = "integer";
            rows.index = position;
        }
        if (rows.isMap()) {
            MapKey derived = collection instanceof AssociationDraft ? annotations.take(MapKey.class) : null;
            if (derived != null) {
                rows.derivedKey = derived.name();
            } else {
                rows.index = key(found, annotations, Overrides.below(path, Overrides.KEY));
            }
        }
    }

    private AttributeDraft key(Members.Found found, Annotations annotations, String path) {
        MapKeyClass stated = annotations.take(MapKeyClass.class);
        JavaMember member = part(
                found.member(),
                found.member().keyType(),
                stated == null ? void.class : stated.value(),
                annotations,
                "@MapKeyClass");
        if (member.type().toClass().isAnnotationPresent(Entity.class)
                || annotations.has(MapKeyJoinColumn.class)
                || annotations.has(MapKeyJoinColumns.class)) {
            AssociationDraft key = AssociationDraft.of(member, AttributeKind.MANY_TO_ONE);
            key.join = new SchemaAnnotations(annotations).takeJoin(MapKeyJoinColumn.class);
            return key;
        }
        if (isEmbeddable(member) && !overrides.converts(path)) {
            return embedded(new Members.Found(member, found.access()), path);
        }
        FieldDraft key = field(member, annotations.take(MapKeyColumn.class), annotations, path);
        MapKeyEnumerated enumerated = annotations.take(MapKeyEnumerated.class);
        key.enumType = enumerated == null ? null : enumerated.value();
        TemporalTypes.read(key, annotations, true);
        return key;
    }

    private static JavaMember part(
            JavaMember collection, ResolvableType declared, Class<?> stated, Annotations annotations, String way) {
        if (stated == void.class && declared.resolve() == null) {
            throw new MappingException(
                    "The declaration of " + annotations.where() + " does not say what it holds.",
                    "Give it type arguments, or use " + way + ".");
        }
        if (stated != void.class && !declared.toClass().isAssignableFrom(stated)) {
            throw new MappingException(
                    annotations.where() + " cannot hold the " + stated.getName() + " that " + way + " names.",
                    "Remove " + way + ", or correct it.");
        }
        return collection.part(
                stated == void.class || stated == declared.toClass() ? declared : ResolvableType.forClass(stated));
    }
}
