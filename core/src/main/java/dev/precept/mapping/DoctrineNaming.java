package dev.precept.mapping;

import java.util.Locale;

/**
 * Derives the names that a {@link MappingDriver} leaves out, as Doctrine's naming strategies do. The entity manager's {@link
 * NamingStrategy} does not spell these names again, but its prefix goes on. Classes are given by their simple names.
 */
@FunctionalInterface
public interface DoctrineNaming {
    /** The column of a field. */
    String columnName(String field);

    /** The table of an entity. */
    default String tableName(String className) {
        return columnName(className);
    }

    /** The column of an embeddable's field, from the name that it has within the embeddable. */
    default String embeddedColumnName(String field, String column) {
        return columnName(field) + "_" + column;
    }

    /** The join column of a many-to-one or one-to-one. */
    default String joinColumnName(String field) {
        return columnName(field) + "_id";
    }

    /** The join table of a many-to-many. */
    default String joinTableName(String ownerClass, String targetClass, String field) {
        return (tableName(ownerClass) + "_" + tableName(targetClass)).toLowerCase(Locale.ROOT);
    }

    /** A join table's column that refers to a class. The suffix is {@code id}, {@code source}, {@code target} or a stated column. */
    default String joinKeyColumnName(String className, String suffix) {
        return (tableName(className) + "_" + suffix).toLowerCase(Locale.ROOT);
    }

    /** Doctrine's default: tables and columns have the names of their classes and fields. */
    static DoctrineNaming standard() {
        return name -> name;
    }

    /** Doctrine's number-aware underscore strategy, which Symfony sets up: {@code line2Total} is {@code line2_total}. */
    static DoctrineNaming underscore() {
        return name -> name.replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    }
}
