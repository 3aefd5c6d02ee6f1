package dev.precept.mapping;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Maps an entity class to one more table of the same shape, such as an archive, under a second entity name. That entity
 * has its own indexes and link tables, and takes its ids from the same generator. Associations refer to the first table.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Repeatable(AlternateTable.List.class)
public @interface AlternateTable {

    /** The name by which queries and the entity manager reach this table. */
    String entityName();

    /** The table, in the schema of the entity's first one. */
    String table();

    /** Holds several alternate tables. */
    @Documented
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.TYPE)
    @interface List {

        /** The tables. */
        AlternateTable[] value();
    }
}
