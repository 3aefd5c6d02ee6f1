package dev.precept.sql.internal;

import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that reads or writes rows. A condition that is {@link Expr#TRUE} is left out of the SQL. */
public sealed interface SqlStatement permits SqlQuery, SqlStatement.Insert, SqlStatement.Update, SqlStatement.Delete {

    record Insert(QualifiedName table, List<Assignment> values) implements SqlStatement {}

    record Update(QualifiedName table, @Nullable String alias, List<Assignment> values, Expr where)
            implements SqlStatement {}

    record Delete(QualifiedName table, @Nullable String alias, Expr where) implements SqlStatement {}

    record Assignment(Identifier column, Expr value) {}
}
