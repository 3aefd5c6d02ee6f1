package dev.precept.mapping.internal.declared;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.SqlType;
import dev.precept.type.TypeRegistry;
import dev.precept.type.internal.BuiltInTypes;
import dev.precept.type.internal.Codecs;
import jakarta.persistence.EnumType;
import jakarta.persistence.EnumeratedValue;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Makes the drafts of fields: the column that Doctrine would create, and a type that fits both it and the Java field. */
final class FieldDrafts {
    private static final Pattern NOT_NULL = Pattern.compile("(?i)\\bnot\\s+null\\b");

    private final Codecs codecs;
    private final Platform platform;
    private final Map<String, String> aliases;

    FieldDrafts(Codecs codecs, Map<String, String> aliases) {
        this.codecs = codecs;
        this.platform = codecs.platform();
        this.aliases = aliases;
    }

    /** Doctrine adds nothing to a definition, so the column takes null unless the definition says otherwise. */
    static boolean takesNull(String definition) {
        return !NOT_NULL.matcher(definition).find();
    }

    FieldDraft of(DeclaredField field, @Nullable String statedType, @Nullable JavaMember member, String columnName) {
        FieldDraft draft = new FieldDraft(field.name, member);
        ColumnDraft column = draft.column;
        draft.version = field.version;
        column.literal = true;
        column.name = columnName;
        column.length = field.length;
        column.precision = field.precision;
        column.scale = field.scale;
        column.nullable = field.definition == null ? field.nullable : takesNull(field.definition);
        column.unique = field.unique;
        column.insertable = field.insertable;
        column.updatable = field.updatable;
        column.generated = field.generated;
        column.definition = field.definition;
        column.comment = StringUtils.hasText(field.options.get("comment")) ? field.options.get("comment") : null;
        String name = statedType == null ? null : unaliased(statedType);
        DoctrineType type = name == null ? implied(member) : DoctrineType.named(name);
        if (type != null) {
            type.size(column);
            choose(draft, field, type, name);
        } else if (name != null && !codecs.registry().has(name)) {
            throw new MappingException(
                    field + " has the type \"" + name + "\", but there is no such type.",
                    Faults.suggest(
                            name,
                            Stream.concat(DoctrineType.allNames(), codecs.registry().names().stream())
                                    .toList(),
                            "Register a custom type under that name, or say which built-in one it stands for: in the console, --type="
                                    + statedType + "=BUILTIN."));
        } else {
            draft.typeName = name;
        }
        if (field.definition == null) {
            String value = field.version
                    ? (type == DoctrineType.DATETIME
                            ? "CURRENT_TIMESTAMP"
                            : type != null && type.isWhole() ? "1" : null)
                    : field.options.get("default");
            column.defaultValue = value == null
                    ? null
                    : Objects.requireNonNullElse(type, DoctrineType.STRING).literal(value, platform, field);
            String check = field.options.get("check");
            column.checks = check == null
                    ? List.of()
                    : List.of(new TableDraft.Check(
                            null, check.strip().replaceFirst("(?is)^check\\s*\\((.*)\\)$", "$1"), null));
        }
        return draft;
    }

    String unaliased(String name) {
        return codecs.registry().isCustom(name) ? name : aliases.getOrDefault(name, name);
    }

    private @Nullable DoctrineType implied(@Nullable JavaMember member) {
        if (member == null || member.type().toClass().isEnum()) {
            return member != null && isNumbered(member.type().toClass()) ? DoctrineType.INTEGER : DoctrineType.STRING;
        }
        List<String> names = codecs.defaultTypes(member.type());
        return names.size() == 1 && BuiltInTypes.has(names.get(0)) ? DoctrineType.of(names.get(0)) : null;
    }

    private void choose(FieldDraft draft, DeclaredField field, DoctrineType type, @Nullable String name) {
        TypeRegistry registry = codecs.registry();
        JavaMember member = draft.member;
        draft.typeName = Stream.concat(Stream.ofNullable(name).filter(registry::isCustom), type.builtIns().stream())
                .filter(candidate -> member == null || registry.canHold(candidate, member.type()))
                .findFirst()
                .orElse(null);
        if (member != null && draft.typeName == null) {
            leaveToClass(draft, field, type, member);
        }
        boolean usual = type.builtIns().get(0).equals(draft.typeName)
                && !registry.isCustom(type.builtIns().get(0));
        String characters = characters(field, type);
        draft.declaration = column -> {
            String unusual = type.unusual(field, column, platform);
            SqlType plain = type.usual(column);
            String declared = unusual != null || plain == null || (usual && characters.isEmpty())
                    ? unusual
                    : platform.declare(plain);
            return declared == null ? null : declared + characters;
        };
    }

    /** An enum, or a class for which the application has a type or a converter. */
    private void leaveToClass(FieldDraft draft, DeclaredField field, DoctrineType type, JavaMember member) {
        Class<?> javaClass = member.type().toClass();
        String problem = field + " has the type \"" + type.name().toLowerCase(Locale.ROOT) + "\", but is a "
                + member.type() + " in Java.";
        if (javaClass.isEnum()
                && (type == DoctrineType.STRING
                        || type == DoctrineType.TEXT
                        || (type.isWhole() && isNumbered(javaClass)))) {
            draft.enumType = type.isWhole() ? EnumType.ORDINAL : EnumType.STRING;
        } else if (javaClass.isEnum()) {
            throw new MappingException(
                    problem,
                    "Give the enum an int field with @EnumeratedValue that holds the numbers of the PHP enum.");
        } else if (codecs.defaultTypes(member.type()).stream().anyMatch(BuiltInTypes::has)) {
            throw new MappingException(
                    problem,
                    "Declare it as " + BuiltInTypes.exampleFor(type.builtIns().get(0)) + ", or change the type.");
        }
    }

    private static boolean isNumbered(Class<?> enumClass) {
        return Stream.of(enumClass.getDeclaredFields())
                .anyMatch(field -> field.isAnnotationPresent(EnumeratedValue.class)
                        && field.getType() != String.class
                        && field.getType() != char.class);
    }

    private String characters(DeclaredField field, DoctrineType type) {
        String charset = field.options.get("charset");
        String collation = field.options.get("collation");
        if (type != DoctrineType.STRING && type != DoctrineType.TEXT) {
            return "";
        }
        if (DoctrineType.isMySql(platform)) {
            return (charset == null ? "" : " character set " + charset)
                    + (collation == null ? "" : " collate " + collation);
        }
        return collation == null || platform.name().equals("h2")
                ? ""
                : " collate " + platform.render(new Identifier(collation, true));
    }
}
