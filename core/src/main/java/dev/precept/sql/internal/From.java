package dev.precept.sql.internal;

import dev.precept.sql.QualifiedName;

/** What a query reads from. */
public sealed interface From {

    record Named(QualifiedName name, String alias) implements From {}

    record Derived(SqlQuery query, String alias) implements From {}

    /** A join. The condition of a cross join is ignored. */
    record Joined(From left, Kind kind, From right, Expr on) implements From {}

    enum Kind {
        INNER,
        LEFT,
        CROSS
    }
}
