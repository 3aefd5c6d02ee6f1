package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.DatabaseSchema;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.SqlType;
import dev.precept.sql.SqlType.Kind;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.SqlExecutor;
import dev.precept.sql.internal.dialect.Dialects;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** Tells what a catalog holds, in the terms of the public API. */
public final class Introspection {
    private final Names names;
    private final Flavor flavor;

    private Introspection(Names names) {
        this.names = names;
        this.flavor = Flavor.of(names.dialect());
    }

    /** Reads a schema, or the connection's own. */
    public static DatabaseSchema read(DataSource dataSource, @Nullable Identifier schema) {
        Dialect dialect = Dialects.detect(dataSource);
        return new SqlExecutor(dataSource, dialect, List.of()).independently(sql -> {
            Names names = sql.withConnection("the current schema", connection -> Names.of(dialect, connection));
            Catalog catalog = Catalog.of(sql, names);
            if (schema != null && !catalog.hasSchema(names.mapped(schema))) {
                throw new InvalidDataAccessResourceUsageException("The database has no schema " + schema + ".");
            }
            String stored =
                    schema == null ? names.ownSchema() : names.mapped(schema).stored();
            return new Introspection(names).describe(catalog.read(stored, any -> true));
        });
    }

    private DatabaseSchema describe(Schema schema) {
        return new DatabaseSchema(
                names.dialect(),
                schema.tables().values().stream()
                        .sorted(Comparator.comparing(
                                table -> table.name().name().key()))
                        .map(this::table)
                        .toList(),
                schema.sequences().values().stream()
                        .filter(sequence -> !Catalog.SPECIAL.equals(sequence.options()))
                        .sorted(Comparator.comparing(
                                sequence -> sequence.name().name().key()))
                        .map(sequence -> new DatabaseSchema.Sequence(
                                name(sequence.name()), sequence.start(), sequence.increment()))
                        .toList());
    }

    private DatabaseSchema.Table table(Schema.Table table) {

        return new DatabaseSchema.Table(
                name(table.name()),
                table.view(),
                table.columns().stream().map(this::column).toList(),
                names(table.primaryKey()),
                table.all(Schema.Index.class).stream()
                        .filter(index -> index.kind() != IndexKind.PRIMARY_KEY)
                        .map(this::index)
                        .toList(),
                table.all(Schema.ForeignKey.class).stream()
                        .map(key -> new DatabaseSchema.ForeignKey(
                                name(key),
                                names(key.columns()),
                                name(key.target()),
                                names(key.targetColumns()),
                                key.onDelete()))
                        .toList(),
                table.all(Schema.Check.class).stream()
                        .map(check -> new DatabaseSchema.Check(name(check), check.condition()))
                        .toList(),
                table.comment());
    }

    private DatabaseSchema.Index index(Schema.Index index) {
        return new DatabaseSchema.Index(
                name(index),
                index.kind() != IndexKind.INDEX,
                index.keys().stream()
                        .map(key -> new DatabaseSchema.Key(
                                names.identifier(key.column().stored()), key.descending()))
                        .toList(),
                index.where(),
                !Catalog.SPECIAL.equals(index.options()));
    }

    private DatabaseSchema.Column column(Schema.Column column) {
        DataType found = DataType.parse(column.type(), flavor);
        SqlType type = nearest(found, column.type());
        boolean exact = type.kind() != Kind.NATIVE
                && DataType.parse(names.dialect().declare(type), flavor).equals(found);
        return new DatabaseSchema.Column(
                names.identifier(column.name().stored()),
                type,
                exact ? null : column.type(),
                column.nullable(),
                column.numbersItself(),
                column.numbersItself() ? null : column.defaultValue(),
                column.generatedAs(),
                column.comment());
    }

    private static SqlType nearest(DataType type, String words) {
        // MariaDB's text and blob types have a capacity, but nobody chose it as a length.
        boolean sized = type.size() <= Integer.MAX_VALUE && words.contains("(");
        int size = (int) Math.min(type.size(), Integer.MAX_VALUE);
        return switch (type.family()) {
            case BOOLEAN -> SqlType.of(Kind.BOOLEAN);
            case INTEGER ->
                size >= Long.SIZE
                        ? SqlType.decimal(20, 0)
                        : SqlType.of(
                                size < Byte.SIZE
                                        ? Kind.TINYINT
                                        : size < Short.SIZE
                                                ? Kind.SMALLINT
                                                : size < Integer.SIZE ? Kind.INTEGER : Kind.BIGINT);
            case DECIMAL -> sized ? SqlType.decimal(size, type.scale()) : SqlType.decimal(38, 2);
            case FLOAT -> SqlType.of(size <= 24 ? Kind.REAL : Kind.DOUBLE);
            case TEXT ->
                type.name().equals("fixed")
                        ? SqlType.of(Kind.CHAR, size)
                        : sized ? SqlType.of(Kind.VARCHAR, size) : SqlType.of(Kind.TEXT);
            case ENUM -> SqlType.of(Kind.VARCHAR, 255);
            case BINARY -> sized ? SqlType.of(Kind.VARBINARY, size) : SqlType.of(Kind.BLOB);
            case UUID -> SqlType.of(Kind.UUID);
            case DATE -> SqlType.of(Kind.DATE);
            case TIME -> type.name().isEmpty() ? SqlType.of(Kind.TIME, size) : SqlType.nativeType(words);
            case TIMESTAMP -> SqlType.of(type.name().isEmpty() ? Kind.TIMESTAMP : Kind.INSTANT, size);
            case JSON -> SqlType.of(Kind.JSON);
            case ARRAY -> {
                SqlType element = nearest(requireNonNull(type.element()), words);
                yield element.kind() == Kind.NATIVE ? element : SqlType.arrayOf(element);
            }
            case OTHER -> SqlType.nativeType(words);
        };
    }

    private @Nullable Identifier name(Schema.Constraint constraint) {
        String stored = constraint.name().stored();
        return stored.isBlank() ? null : names.identifier(stored);
    }

    private QualifiedName name(Name.Qualified name) {
        Name schema = name.schema();
        return new QualifiedName(
                schema == null ? null : names.identifier(schema.stored()),
                names.identifier(name.name().stored()));
    }

    private List<Identifier> names(List<Name> columns) {
        return columns.stream().map(column -> names.identifier(column.stored())).toList();
    }
}
