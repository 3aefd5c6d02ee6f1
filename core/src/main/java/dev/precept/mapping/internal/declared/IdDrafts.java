package dev.precept.mapping.internal.declared;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.IdGenerator;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.Components;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.GeneratorDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Says where the ids of a declared hierarchy come from. */
final class IdDrafts {
    private final DeclaredClasses classes;
    private final Components components;
    private final Platform platform;

    IdDrafts(DeclaredClasses classes, Components components, Platform platform) {
        this.classes = classes;
        this.components = components;
        this.platform = platform;
    }

    GeneratorDraft generator(EntityDraft root, FieldDraft id, DeclaredField declared) {
        return switch (declared.strategy) {
            case NONE -> new GeneratorDraft.Assigned();
            case UUID -> new GeneratorDraft.RandomUuid();
            case IDENTITY -> new GeneratorDraft.Identity();
            case SEQUENCE -> sequence(root, id, declared.sequence);
            case CUSTOM -> custom(declared);
            case AUTO ->
                "guid".equals(id.typeName) || "uuid".equals(id.typeName)
                        ? new GeneratorDraft.RandomUuid()
                        : platform.name().equals("postgresql")
                                ? sequence(root, id, declared.sequence)
                                : new GeneratorDraft.Identity();
        };
    }

    private static GeneratorDraft sequence(EntityDraft root, FieldDraft id, DeclaredField.@Nullable Sequence stated) {
        DeclaredField.Sequence sequence = stated != null ? stated : new DeclaredField.Sequence(null, 1, 1);
        Identifier table = Identifier.of(root.tableName());
        Identifier column = Identifier.of(requireNonNull(id.column.name));
        String derived = table.text() + "_" + column.text() + "_seq";
        DeclaredTable named = new DeclaredTable();
        named.name = sequence.name();
        named.schema = sequence.name() == null ? root.table.schema : null;
        TableDraft name = new TableDraft();
        named.describe(name, table.quoted() || column.quoted() ? '`' + derived + '`' : derived, false);
        return new GeneratorDraft.Sequence(
                root.className(), name.name, name.schema, sequence.initialValue(), sequence.allocationSize(), null);
    }

    private GeneratorDraft custom(DeclaredField declared) {
        String stated = declared.generator;
        if (stated == null) {
            throw new MappingException(
                    declared + " has the strategy CUSTOM, but names no generator.",
                    "Add a custom id generator with its class.");
        }
        String className = classes.javaName(stated);
        String beanName = StringUtils.uncapitalizeAsProperty(ClassNames.simple(stated));
        Class<?> type = classes.names().load(className);
        if (type != null && IdGenerator.class.isAssignableFrom(type)) {
            components.registerIdGenerator(className, type.asSubclass(IdGenerator.class));
            return new GeneratorDraft.Custom(className);
        }
        for (String name : List.of(stated, beanName)) {
            if (components.hasIdGenerator(name)) {
                return new GeneratorDraft.Custom(name);
            }
        }
        // Those of Ramsey's and Symfony's libraries.
        if (stated.matches(".*(\\\\UuidGenerator|\\\\UuidV4Generator|doctrine\\.uuid_generator)")) {
            return new GeneratorDraft.RandomUuid();
        }
        if (!classes.names().hasClasses()) {
            return new GeneratorDraft.Custom(stated);
        }
        throw new MappingException(
                declared + " takes its values from " + stated + ", but there is no such id generator.",
                "Add the class " + className + " that implements IdGenerator, or such a bean named \"" + beanName
                        + "\".");
    }
}
