package dev.precept.schema.internal;

import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.Dialect;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/**
 * Brings the mapping's names and the catalog's to one form.
 *
 * @param fold what the database does to a name without quotes
 * @param caseless whether it ignores letter case in the names of columns and indexes, even in quotes
 * @param caselessTables the same for tables and schemas
 */
record Names(Dialect dialect, UnaryOperator<String> fold, boolean caseless, boolean caselessTables, String ownSchema) {

    static Names of(Dialect dialect, Connection connection) throws SQLException {
        if (Flavor.of(dialect) == Flavor.SQLITE) {
            return new Names(dialect, text -> text, true, true, "main");
        }
        DatabaseMetaData database = connection.getMetaData();
        boolean mySql = Flavor.of(dialect) == Flavor.MYSQL;
        UnaryOperator<String> fold = text -> text;
        if (!mySql && database.storesUpperCaseIdentifiers()) {
            fold = text -> text.toUpperCase(Locale.ROOT);
        } else if (!mySql && database.storesLowerCaseIdentifiers()) {
            fold = text -> text.toLowerCase(Locale.ROOT);
        }
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(
                        mySql ? "select database(), @@lower_case_table_names" : "select current_schema, 0")) {
            row.next();
            String schema = row.getString(1);
            if (schema == null) {
                throw new InvalidDataAccessResourceUsageException(
                        "The connection has no current schema. Name one that exists in the JDBC URL.");
            }
            boolean caseless = mySql || !database.supportsMixedCaseQuotedIdentifiers();
            return new Names(dialect, fold, caseless, mySql ? row.getInt(2) != 0 : caseless, schema);
        }
    }

    Name mapped(Identifier name) {
        return name(storedForm(name), dialect.render(name), caseless);
    }

    Name.Qualified mapped(QualifiedName name) {
        Identifier schema = name.schema();
        return new Name.Qualified(
                schema == null ? null : schema(storedForm(schema)),
                name(storedForm(name.name()), dialect.render(name.name()), caselessTables));
    }

    List<Name> mapped(List<Identifier> names) {
        return names.stream().map(this::mapped).toList();
    }

    Name stored(String name) {
        return name(name, render(name), caseless);
    }

    Name.Qualified stored(String schema, String name) {
        return new Name.Qualified(schema(schema), name(name, render(name), caselessTables));
    }

    String schemaOf(Name.Qualified name) {
        Name schema = name.schema();
        return schema == null ? ownSchema : schema.stored();
    }

    private @Nullable Name schema(String stored) {
        Name name = name(stored, render(stored), caselessTables);
        return name.equals(name(ownSchema, ownSchema, caselessTables)) ? null : name;
    }

    private String storedForm(Identifier name) {
        return dialect.names().needsQuotes(name) ? name.text() : fold.apply(name.text());
    }

    private String render(String stored) {
        return dialect.render(identifier(stored));
    }

    /** What a mapping would say to get this name in the catalog. */
    Identifier identifier(String stored) {
        Identifier plain = new Identifier(stored.toLowerCase(Locale.ROOT), false);
        return storedForm(plain).equals(stored) ? plain : new Identifier(stored, true);
    }

    private static Name name(String stored, String sql, boolean ignoreCase) {
        return new Name(ignoreCase ? stored.toLowerCase(Locale.ROOT) : stored, stored, sql);
    }

    /** The name of a table or sequence in the schema of another. */
    Name.Qualified beside(Name.Qualified other, Identifier name) {
        return other.sibling(mapped(new QualifiedName(null, name)).name());
    }
}
