package dev.precept.mapping.internal.bind;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.Components;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.model.Attribute.Site;
import dev.precept.type.Type;
import dev.precept.type.TypeRegistry;
import dev.precept.type.TypedFieldMapper;
import dev.precept.type.internal.BuiltInTypes;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Codecs;
import dev.precept.type.internal.ConverterType;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** Picks the type of each field and checks that it can hold the field, from signatures alone. */
public final class TypeChooser {
    /** The two classes of an attribute converter. */
    private record Conversion(Class<?> converter, ResolvableType attribute, ResolvableType stored) {
        static Conversion of(Class<?> converter) {
            ResolvableType signature = ResolvableType.forClass(converter).as(AttributeConverter.class);
            if (signature.getGeneric(1).resolve() == null) {
                throw new MappingException(
                        converter.getName() + " does not say what it converts to.",
                        "Let it implement AttributeConverter with both type arguments.");
            }
            return new Conversion(converter, signature.getGeneric(0), signature.getGeneric(1));
        }

        boolean takes(ResolvableType field) {
            return attribute.toClass().isAssignableFrom(field.toClass())
                    && (attribute.toClass() != field.toClass() || attribute.isAssignableFromResolvedPart(field));
        }
    }

    private final Codecs codecs;
    private final TypeRegistry registry;
    private final List<TypedFieldMapper> mappers;
    private final Map<String, String> typedFields;
    private final List<Conversion> autoApplied = new ArrayList<>();
    private final Components components;

    public TypeChooser(
            Codecs codecs,
            List<TypedFieldMapper> mappers,
            Map<String, String> typedFields,
            List<Class<?>> autoApplyConverters,
            Components components,
            Faults faults) {
        this.codecs = codecs;
        this.registry = codecs.registry();
        this.mappers = mappers;
        this.typedFields = typedFields;
        this.components = components;
        autoApplyConverters.forEach(converter -> faults.attempt(() -> autoApplied.add(Conversion.of(converter))));
        new TreeMap<>(typedFields).forEach((className, name) -> {
            if (!registry.has(name)) {
                faults.add(
                        "The typed fields give " + className + " the type \"" + name + "\", but there is no such type.",
                        Faults.suggest(name, registry.names(), "Name a built-in type or one of your own."));
            }
        });
    }

    /** For a column of Precept's own, which an application's type of the same name must not change. */
    Codec builtIn(String name, @Nullable Integer length) {
        return codecs.unregistered(
                name,
                () -> BuiltInTypes.get(name),
                ResolvableType.forClass(BuiltInTypes.javaType(name)),
                new Codec.Size(length, null, null));
    }

    Codec codecOf(FieldDraft field, Site site, Place.Role role) {
        ColumnDraft column = field.column;
        Codec.Size size = new Codec.Size(column.length, column.precision, column.scale);
        if (Stream.of(column.precision, column.scale).anyMatch(value -> value != null && value < 0)
                || (column.length != null && column.length < 1)) {
            throw new MappingException(
                    site + " has a negative size, or no length at all.", "Correct its length, precision or scale.");
        }
        JavaMember member = field.member;
        if (member == null) {
            String name = known(Objects.requireNonNullElse(field.typeName, "string"), site);
            return codecs.named(name, registry.javaType(name), size);
        }
        ResolvableType javaType = Codec.boxed(member.type());
        if (Stream.of(field.typeName != null, field.enumType != null, field.lob)
                                .filter(stated -> stated)
                                .count()
                        > 1
                || (field.enumType != null && field.converter != null)) {
            throw new MappingException(
                    "The type of " + site + " is chosen in two ways.",
                    "Keep one of @ColumnType, @Enumerated and @Lob, and do not put @Convert beside @Enumerated.");
        }
        String name = field.typeName;
        Conversion conversion = field.converter == null ? null : Conversion.of(field.converter);
        if (name == null && conversion == null && field.enumType == null) {
            name = field.lob ? null : mapped(member, javaType);
            conversion = name == null && field.convertible && !field.version && !(field.id && role == Place.Role.ID)
                    ? autoApplied(javaType, site)
                    : null;
        }
        if (conversion != null) {
            return converted(
                    conversion,
                    field,
                    site,
                    javaType,
                    size,
                    role == Place.Role.ATTRIBUTE || role == Place.Role.ELEMENT);
        }
        EnumValues values = name == null && !field.lob ? EnumValues.of(javaType.toClass(), field.enumType, site) : null;
        if (values != null) {
            return adapted(
                    javaType.toClass().getName(),
                    () -> values,
                    javaType,
                    values.storedType(),
                    defaultFor(values.storedType(), site),
                    size,
                    false);
        }
        return codecs.named(
                fitting(name != null ? name : implied(field, javaType, site), javaType, site.toString()),
                javaType,
                size);
    }

    private @Nullable String mapped(JavaMember member, ResolvableType javaType) {
        TypedFieldMapper.TypedField field =
                new TypedFieldMapper.TypedField(member.owner(), member.name(), javaType, member.annotations());
        for (TypedFieldMapper mapper : mappers) {
            String name;
            try {
                name = mapper.typeOf(field);
            } catch (RuntimeException e) {
                throw new MappingException(
                        List.of(new MappingException.Fault(
                                "A TypedFieldMapper failed on " + member.owner().getSimpleName() + "." + member.name()
                                        + ": " + e + ".",
                                "Mend the mapper.")),
                        e);
            }
            if (name != null) {
                return name;
            }
        }
        Class<?> raw = javaType.toClass();
        return Stream.of(member.type().toClass().getName(), raw.getName(), raw.getTypeName(), raw.getCanonicalName())
                .filter(Objects::nonNull)
                .map(typedFields::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private @Nullable Conversion autoApplied(ResolvableType javaType, Site site) {
        List<Conversion> fitting = autoApplied.stream()
                .filter(conversion ->
                        conversion.attribute().toClass() == javaType.toClass() && conversion.takes(javaType))
                .toList();
        if (fitting.size() > 1) {
            throw new MappingException(
                    fitting.get(0).converter().getName() + " and "
                            + fitting.get(1).converter().getName() + " both apply themselves to " + site + ".",
                    "Choose one with @Convert.");
        }
        return fitting.isEmpty() ? null : fitting.get(0);
    }

    private Codec converted(
            Conversion conversion,
            FieldDraft field,
            Site site,
            ResolvableType javaType,
            Codec.Size size,
            boolean convertsNull) {
        String label = conversion.converter().getName();
        if (!conversion.takes(javaType)) {
            throw new MappingException(
                    site + " is a " + javaType + ", but its converter " + label + " takes a " + conversion.attribute()
                            + ".",
                    "Use a converter for that class.");
        }
        String storedAs = fitting(
                field.typeName != null ? field.typeName : implied(field, conversion.stored(), site),
                conversion.stored(),
                "What " + label + " makes of " + site);
        return adapted(
                label,
                components.lazy(conversion.converter()),
                javaType,
                conversion.stored(),
                storedAs,
                size,
                convertsNull);
    }

    @SuppressWarnings("unchecked") // Its signature has been checked.
    private Codec adapted(
            String label,
            Supplier<Object> converter,
            ResolvableType javaType,
            ResolvableType stored,
            String storedAs,
            Codec.Size size,
            boolean convertsNull) {
        // The converter itself is fetched only for a conversion, not for a schema.
        Type<Object> type = new ConverterType(
                () -> (AttributeConverter<Object, Object>) converter.get(), stored, storedAs, convertsNull);
        return codecs.unregistered(label, () -> type, javaType, size);
    }

    private String implied(FieldDraft field, ResolvableType javaType, Site site) {
        Class<?> raw = javaType.toClass();
        if (field.lob) {
            if (raw != String.class && raw != byte[].class) {
                throw new MappingException(
                        site + " is a @Lob of " + javaType
                                + ", but a large object holds a String or a byte[], and Precept never uses Java serialization.",
                        "Change its class, convert it to one of those, or use @ColumnType(\"json\").");
            }
            return "large_object";
        }
        if (field.enumType == null) {
            return defaultFor(javaType, site);
        }
        boolean byName = field.enumType == EnumType.STRING;
        if (!raw.isEnum() && !BuiltInTypes.canHold("enum_array", javaType)) {
            throw new MappingException(
                    site + " is marked as an enum, but is a " + javaType + ".", "Remove the annotation.");
        }
        return raw.isEnum() ? (byName ? "enum" : "enum_ordinal") : (byName ? "enum_array" : "array");
    }

    private String defaultFor(ResolvableType javaType, Site site) {
        List<String> names = codecs.defaultTypes(javaType);
        if (names.size() > 1) {
            throw new MappingException(
                    site + " is a " + javaType + ", which the types " + names + " all store.",
                    "Choose one with @ColumnType, or for all such fields among the typed fields.");
        }
        if (names.size() == 1 || BuiltInTypes.canHold("array", javaType)) {
            return names.isEmpty() ? "array" : names.get(0);
        }
        Class<?> raw = javaType.toClass();
        String cure = raw.isAnnotationPresent(Entity.class)
                ? "Add @ManyToOne or @OneToOne."
                : Collection.class.isAssignableFrom(raw) || Map.class.isAssignableFrom(raw)
                        ? "Add @OneToMany, @ManyToMany, @ElementCollection or @ColumnType(\"json\")."
                        : "Add a Type or an AttributeConverter for it, make it @Embeddable, store it with @ColumnType(\"json\"), or mark the field @Transient. Precept never uses Java serialization.";
        throw new MappingException(site + " is a " + javaType + ", which no type stores.", cure);
    }

    private String known(String name, Object subject) {
        if (!registry.has(name)) {
            throw new MappingException(
                    subject + " has the type \"" + name + "\", but there is no such type.",
                    Faults.suggest(name, registry.names(), "Name a built-in type or one of your own."));
        }
        return name;
    }

    private String fitting(String name, ResolvableType javaType, String subject) {
        if (!registry.canHold(known(name, subject), javaType)) {
            Class<?> stored = registry.javaType(name).toClass();
            List<String> fitting = codecs.defaultTypes(javaType);
            throw new MappingException(
                    subject + " is a " + javaType + ", which the type \"" + name + "\" cannot hold"
                            + (stored == Object.class ? "." : ": it stores " + registry.javaType(name) + "."),
                    "Change the field's class or the type"
                            + (fitting.isEmpty() ? "." : ", perhaps to \"" + fitting.get(0) + "\"."));
        }
        return name;
    }
}
