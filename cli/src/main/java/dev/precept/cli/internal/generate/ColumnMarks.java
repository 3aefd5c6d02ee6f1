package dev.precept.cli.internal.generate;

import dev.precept.cli.internal.generate.JavaClass.Mark;
import dev.precept.cli.internal.generate.JavaClass.Member;
import dev.precept.cli.internal.generate.JavaClass.TypeName;
import dev.precept.mapping.ColumnDefault;
import dev.precept.mapping.ColumnType;
import dev.precept.mapping.DatabaseGenerated;
import dev.precept.mapping.NamingStrategy;
import dev.precept.schema.DatabaseSchema;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.SqlType;
import dev.precept.sql.SqlType.Kind;
import jakarta.persistence.Column;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Gives a column its Java field, with no more annotations than it takes to get the same column back. */
final class ColumnMarks {
    /**
     * How a field uses a column.
     *
     * @param typeName the type that stores it, if the column alone does not tell
     * @param embedded whether it is in an embeddable, where a primitive does not say "not null"
     */
    record Use(
            DatabaseSchema.Column column,
            @Nullable String typeName,
            boolean id,
            boolean unique,
            boolean insertable,
            boolean updatable,
            boolean embedded) {}

    private static final int USUAL_LENGTH = 255;
    private static final int USUAL_PRECISION = 6;

    private final Platform platform;

    ColumnMarks(Platform platform) {
        this.platform = platform;
    }

    /** A name as an annotation must state it, for the default naming strategy to arrive at this one. */
    String stated(Identifier name, boolean table) {
        String lower = name.text().toLowerCase(Locale.ROOT);
        boolean mySql = platform.name().equals("mariadb") || platform.name().equals("mysql");
        // A reserved word is quoted in SQL, and so keeps its case.
        boolean keepsCase = name.quoted()
                || (!lower.equals(name.text())
                        && (mySql ? table : !platform.render(name).equals(name.text())));
        return keepsCase || lower.contains(".") ? '"' + name.text() + '"' : lower;
    }

    /** The same, or null if it is what the strategy derives from a Java name. */
    @Nullable
    String unlessDerived(Identifier name, String javaName, boolean table) {
        String stated = stated(name, table);
        return stated.equals(NamingStrategy.snakeCase().physicalName(NamingStrategy.Kind.COLUMN, javaName, false))
                ? null
                : stated;
    }

    Member field(String name, Use use, List<Mark> first) {
        DatabaseSchema.Column column = use.column();
        List<Mark> marks = new ArrayList<>(first);
        column(name, use).unlessBare().forEach(marks::add);
        String typeName = typeName(use);
        if (typeName != null) {
            marks.add(Mark.of(ColumnType.class, typeName));
        }
        if (column.defaultValue() != null) {
            marks.add(Mark.of(ColumnDefault.class, column.defaultValue()));
        }
        if (column.generatedAs() != null || (column.identity() && !use.id())) {
            marks.add(Mark.of(DatabaseGenerated.class).with("expression", column.generatedAs()));
        }
        boolean generated = marks.stream()
                .anyMatch(mark -> Set.of(GeneratedValue.class, DatabaseGenerated.class, Version.class)
                        .contains(mark.type()));
        return new Member(name, javaType(use), List.copyOf(marks), !generated && use.insertable(), null);
    }

    Mark column(String name, Use use) {
        DatabaseSchema.Column column = use.column();
        SqlType type = Objects.requireNonNullElse(column.type().element(), column.type());
        Kind kind = type.kind();
        boolean plain = column.definition() == null;
        return Mark.of(Column.class)
                .with("name", unlessDerived(column.name(), name, false))
                .withIf(!column.nullable() && !use.id() && (!isPrimitive(use) || use.embedded()), "nullable", false)
                .withIf(use.unique(), "unique", true)
                .withIf(
                        plain && (kind == Kind.VARCHAR || kind == Kind.VARBINARY) && type.size() != USUAL_LENGTH,
                        "length",
                        type.size())
                .withIf(plain && kind == Kind.DECIMAL, "precision", type.size())
                .withIf(plain && kind == Kind.DECIMAL && type.scale() != 0, "scale", type.scale())
                .withIf(
                        (kind == Kind.TIME || kind == Kind.TIMESTAMP || kind == Kind.INSTANT)
                                && type.size() != USUAL_PRECISION,
                        "secondPrecision",
                        type.size())
                .withIf(!use.insertable(), "insertable", false)
                .withIf(!use.updatable(), "updatable", false)
                .with(
                        "columnDefinition",
                        !plain
                                ? column.definition()
                                : isUnusual(column.type(), use) ? platform.declare(column.type()) : null)
                .with("comment", column.comment());
    }

    private static boolean isUnusual(SqlType type, Use use) {
        SqlType element = type.element();
        return element == null
                ? type.kind() == Kind.CHAR && use.typeName() == null
                : EnumSet.of(Kind.CHAR, Kind.TEXT, Kind.BLOB, Kind.JSON).contains(element.kind());
    }

    private static @Nullable String typeName(Use use) {
        return use.typeName() != null
                ? use.typeName()
                : switch (use.column().type().kind()) {
                    case TEXT -> "text";
                    case BLOB -> "blob";
                    case JSON -> "json";
                    case NATIVE -> "native";
                    default -> null;
                };
    }

    private static boolean isPrimitive(Use use) {
        DatabaseSchema.Column column = use.column();
        // A field that is null takes its column's default.
        return !column.nullable()
                && !use.id()
                && column.defaultValue() == null
                && column.generatedAs() == null
                && !column.identity()
                && use.typeName() == null
                && ClassUtils.isPrimitiveWrapper(classOf(column.type()));
    }

    static TypeName javaType(Use use) {
        SqlType type = use.column().type();
        return switch (Objects.requireNonNullElse(use.typeName(), "")) {
            case "guid" -> TypeName.of(UUID.class);
            case "date_interval" -> TypeName.of(Duration.class);
            case "simple_array" -> TypeName.of(List.class, TypeName.of(String.class));
            case "php_array" -> TypeName.of(Map.class, TypeName.of(String.class), TypeName.of(Object.class));
            default ->
                type.element() != null
                        ? TypeName.of(List.class, TypeName.of(classOf(type.element())))
                        : TypeName.of(
                                isPrimitive(use)
                                        ? java.lang.invoke.MethodType.methodType(classOf(type))
                                                .unwrap()
                                                .returnType()
                                        : classOf(type));
        };
    }

    private static Class<?> classOf(SqlType type) {
        return switch (type.kind()) {
            case BOOLEAN -> Boolean.class;
            case TINYINT -> Byte.class;
            case SMALLINT -> Short.class;
            case INTEGER -> Integer.class;
            case BIGINT -> Long.class;
            case DECIMAL -> BigDecimal.class;
            case REAL -> Float.class;
            case DOUBLE -> Double.class;
            case CHAR, VARCHAR, TEXT, JSON, NATIVE -> String.class;
            case VARBINARY, BLOB -> byte[].class;
            case UUID -> UUID.class;
            case DATE -> LocalDate.class;
            case TIME -> LocalTime.class;
            case TIMESTAMP -> LocalDateTime.class;
            case INSTANT -> Instant.class;
            case ARRAY -> List.class;
        };
    }

    String declaration(DatabaseSchema.Column column) {
        return column.definition() != null ? column.definition() : platform.declare(column.type());
    }
}
