package dev.precept.session.internal.flush;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.mapping.internal.model.Table;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.SqlExecutor;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The unique keys and foreign keys that decide the order of writes. A schema from migrations has keys that no mapping
 * mentions, so the database's catalog is asked too: once for each table, and only when a flush has a use for it.
 */
public final class Constraints {

    /** A partial key may not apply to the rows at hand. */
    record UniqueKey(List<Identifier> columns, boolean partial) {}

    private interface Lookup<T> {
        T read(DatabaseMetaData database, @Nullable String catalog, @Nullable String schema, String table)
                throws SQLException;
    }

    private final MappingModel model;
    private final SqlExecutor executor;
    private final Set<QualifiedName> writtenByCollections;
    private final Map<QualifiedName, Set<UniqueKey>> uniqueKeys = new ConcurrentHashMap<>();
    private final Map<QualifiedName, Set<String>> referenced = new ConcurrentHashMap<>();

    public Constraints(MappingModel model, SqlExecutor executor) {
        this.model = model;
        this.executor = executor;
        this.writtenByCollections = model.entities().stream()
                .flatMap(entity -> entity.leaves().stream())
                .flatMap(leaf -> leaf instanceof Attribute.Plural collection
                                && collection.storage() == Attribute.Storage.TARGET_TABLE
                                && (collection.owning() || collection.index() != null)
                        ? requireNonNull(collection.target()).family().stream()
                        : Stream.empty())
                .flatMap(element -> element.tables().stream())
                .map(EntityModel.EntityTable::name)
                .collect(Collectors.toSet());
    }

    Set<UniqueKey> uniqueKeysOf(QualifiedName name) {
        return cached(uniqueKeys, name, (database, catalog, schema, stored) -> {
            Table table = model.table(name);
            Set<UniqueKey> keys = new LinkedHashSet<>();
            Stream.concat(Stream.ofNullable(table.primaryKey()), table.indexes().stream())
                    .filter(Table.Index::unique)
                    .forEach(index -> keys.add(new UniqueKey(index.columnNames(), index.where() != null)));
            Map<String, List<Identifier>> columns = new LinkedHashMap<>();
            Set<String> partial = new HashSet<>();
            try (ResultSet rows = database.getIndexInfo(catalog, schema, stored, true, true)) {
                while (rows.next()) {
                    String index = String.valueOf(rows.getString("INDEX_NAME"));
                    String text = String.valueOf(rows.getString("COLUMN_NAME"));
                    List<Identifier> mapped = columnsIn(table, text);
                    columns.computeIfAbsent(index, added -> new ArrayList<>()).addAll(mapped);
                    if (rows.getString("FILTER_CONDITION") != null || mapped.size() != 1 || text.contains("(")) {
                        partial.add(index);
                    }
                }
            }
            columns.forEach((index, names) -> keys.add(new UniqueKey(List.copyOf(names), partial.contains(index))));
            keys.removeIf(key -> key.columns().isEmpty());
            return keys;
        });
    }

    /** The mapped columns that an index's column or expression, such as {@code lower(email)}, names. */
    private static List<Identifier> columnsIn(Table table, String text) {
        List<String> words = List.of(text.toLowerCase(Locale.ROOT).split("[^\\p{L}\\p{N}_]+", -1));
        return table.columns().stream()
                .map(Column::name)
                .filter(name -> name.text().equalsIgnoreCase(text)
                        || words.contains(name.text().toLowerCase(Locale.ROOT)))
                .toList();
    }

    /** Whether an insert can depend on changes to other entities: by a unique key, or a column that their collection writes. */
    boolean bindsInserts(QualifiedName name) {
        Table.Index id = model.table(name).primaryKey();
        return uniqueKeysOf(name).stream()
                        .anyMatch(key -> id == null || !key.columns().equals(id.columnNames()))
                || writtenByCollections.contains(name);
    }

    /** Whether one table has a foreign key to another. */
    boolean refersTo(QualifiedName from, QualifiedName to) {
        return cached(referenced, from, (database, catalog, schema, stored) -> {
                    Set<String> targets = new HashSet<>();
                    try (ResultSet rows = database.getImportedKeys(catalog, schema, stored)) {
                        while (rows.next()) {
                            targets.add(rows.getString("PKTABLE_NAME").toLowerCase(Locale.ROOT));
                        }
                    }
                    return targets;
                })
                .contains(to.name().text().toLowerCase(Locale.ROOT));
    }

    /** Whether the database has a foreign key from one table to another where the mapping has none. */
    boolean hasUnmappedKey(QualifiedName from, QualifiedName to) {
        return model.table(from).foreignKeys().stream()
                        .noneMatch(key -> key.target().equals(to))
                && refersTo(from, to);
    }

    private <T> T cached(Map<QualifiedName, T> cache, QualifiedName name, Lookup<T> lookup) {
        T known = cache.get(name);
        if (known == null) {
            known = executor.withConnection("the keys of " + name, connection -> {
                DatabaseMetaData database = connection.getMetaData();
                Dialect dialect = executor.dialect();
                Identifier given = name.schema();
                String schema = given == null ? connection.getSchema() : dialect.storedName(given, database);
                String catalog = given == null || database.supportsSchemasInTableDefinitions()
                        ? connection.getCatalog()
                        : schema;
                return lookup.read(database, catalog, schema, dialect.storedName(name.name(), database));
            });
            cache.put(name, known);
        }
        return known;
    }
}
