package dev.precept.schema.internal;

import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.Constraint;

/** Is told what is to change in one table that exists, and plans the statements for it. */
interface TableEdit {
    /** Adds a column, which may have to come together with its primary key. */
    void add(Column column, boolean withPrimaryKey);

    /** Drops a column. One that returns is added again as a computed one. */
    void drop(Column found, boolean returns);

    /** Changes what differs between the two, which may be nothing. */
    void alter(Column from, Column to);

    /** Makes a computed column an ordinary one, which keeps its values. */
    void dropExpression(Column ordinary);

    void add(Constraint constraint);

    void drop(Constraint found);

    void rename(Constraint found, Constraint stated);

    /** Called once, when all changes are known. */
    default void finish() {}
}
