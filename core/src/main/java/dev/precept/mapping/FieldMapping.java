package dev.precept.mapping;

import org.jspecify.annotations.Nullable;

/** The draft of an attribute that has one column. Precept implements it. */
public interface FieldMapping extends AttributeMapping {

    /** The stated name of the column, or null if it is to be derived. */
    @Nullable
    String columnName();

    /** Names the column. */
    FieldMapping columnName(String name);

    /** The stated name of the type, or null if it is to be picked. */
    @Nullable
    String typeName();

    /** Names the type that stores the field, in place of what its annotations say of that. */
    FieldMapping typeName(String name);

    /** Sets the length of text or bytes. */
    FieldMapping length(int length);

    /** Sets the digits of a decimal, in all and after the point. */
    FieldMapping precision(int precision, int scale);

    /** Says whether the column takes null. */
    FieldMapping nullable(boolean nullable);

    /** Says whether the column has a unique constraint. */
    FieldMapping unique(boolean unique);

    /** Says whether inserts write the column. */
    FieldMapping insertable(boolean insertable);

    /** Says whether updates write the column. */
    FieldMapping updatable(boolean updatable);

    /** Gives the column a default in SQL, as {@link ColumnDefault} does. */
    FieldMapping defaultValue(String sql);

    /** Says whether the column is loaded only when it is needed. */
    FieldMapping lazy(boolean lazy);

    /** Says whether the field is the entity's version, for optimistic locking. */
    FieldMapping version(boolean version);
}
