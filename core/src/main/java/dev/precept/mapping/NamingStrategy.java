package dev.precept.mapping;

import java.util.List;

/**
 * Gives the database's objects their names, in three steps. Where the mapping states no name, one of the default
 * methods derives a logical name. {@link #physicalName} spells it. Then {@link #prefix} goes before everything but
 * columns and schemas, and Precept shortens the result to the platform's limit. No method ever sees a prefixed name.
 */
@FunctionalInterface
public interface NamingStrategy {

    /** What a name stands for. */
    enum Kind {
        SCHEMA,
        TABLE,
        COLUMN,
        SEQUENCE,
        PRIMARY_KEY,
        UNIQUE_KEY,
        FOREIGN_KEY,
        CHECK,
        INDEX
    }

    /**
     * Spells a logical name. A name in quotes is not passed here, nor are the join columns and link tables that derive from one.
     *
     * @param explicit whether the mapping states the name
     */
    String physicalName(Kind kind, String logicalName, boolean explicit);

    /** What goes before the names of the tables, sequences, indexes and constraints that belong to this class. */
    default String prefix(String className) {
        return "";
    }

    /** The table of an entity. */
    default String tableName(String entityName) {
        return entityName;
    }

    /** The column of the attribute at a path such as {@code address.city}. The default is the path's last part. */
    default String columnName(String path) {
        return lastPart(path);
    }

    /** A column of a foreign key; {@code referrer} is the path of the attribute that follows it, or else the referenced entity. */
    default String joinColumnName(String referrer, String referencedColumn) {
        return lastPart(referrer) + "_" + referencedColumn;
    }

    /** The join table of the association at a path, from the logical names of the two tables. */
    default String joinTableName(String ownerTable, String path, String targetTable) {
        return ownerTable + "_" + lastPart(path);
    }

    /** The table of the element collection at a path. */
    default String collectionTableName(String entityName, String path) {
        return entityName + "_" + lastPart(path);
    }

    /** The sequence that feeds a table's id column. */
    default String sequenceName(String table, String column) {
        return table + "_seq";
    }

    /** An index or constraint, from the physical names of its table and columns. */
    default String constraintName(Kind kind, String table, List<String> columns) {
        String stem = columns.isEmpty() ? table : table + "_" + String.join("_", columns);
        return switch (kind) {
            case PRIMARY_KEY -> table + "_pkey";
            case UNIQUE_KEY -> stem + "_key";
            case FOREIGN_KEY -> stem + "_fkey";
            case CHECK -> stem + "_check";
            default -> stem + "_idx";
        };
    }

    /** The default: the names that Spring Boot gives with Hibernate, in which {@code startsAt} is {@code starts_at}. */
    static NamingStrategy snakeCase() {
        return new SnakeCaseNamingStrategy();
    }

    private static String lastPart(String path) {
        return path.substring(path.lastIndexOf('.') + 1);
    }
}
