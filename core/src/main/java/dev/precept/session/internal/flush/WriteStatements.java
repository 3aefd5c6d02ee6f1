package dev.precept.session.internal.flush;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.SqlStatement;
import java.util.List;

/** Renders and caches the statements of a flush. Thread-safe. */
public final class WriteStatements {

    enum Test {
        EQUAL,
        SAME_TEXT,
        IS_NULL
    }

    record Condition(Identifier column, Test test) {}

    /** A column to set. One that only some rows of the batch change takes a flag before its value. */
    record Target(Identifier column, boolean conditional) {}

    /** What all rows of a batch share. The parameters are the targets', then the conditions'. */
    record Form(RowWrite.Kind kind, QualifiedName table, List<Target> targets, List<Condition> conditions) {}

    /** The write of one row. */
    record Statement(SqlStatement tree, String sql) {}

    private static final int MAX_STATEMENTS = 4096;
    private static final Expr FLAG = new Expr.Param("flag");

    private final Dialect dialect;
    private final Cache<Form, Statement> statements = Caffeine.newBuilder()
            .maximumSize(MAX_STATEMENTS)
            .executor(Runnable::run)
            .build();

    public WriteStatements(Dialect dialect) {
        this.dialect = dialect;
    }

    Statement of(Form form) {
        return statements.get(form, this::render);
    }

    private Statement render(Form form) {
        List<SqlStatement.Assignment> values = form.targets().stream()
                .map(target -> new SqlStatement.Assignment(
                        target.column(),
                        target.conditional()
                                ? new Expr.Case(
                                        List.of(new Expr.When(
                                                Expr.equal(FLAG, new Expr.Literal(1)),
                                                new Expr.Param(target.column()))),
                                        new Expr.ColumnRef(null, target.column()))
                                : new Expr.Param(target.column())))
                .toList();
        Expr where = Expr.and(form.conditions().stream().map(this::condition).toList());
        SqlStatement tree = switch (form.kind()) {
            case INSERT -> new SqlStatement.Insert(form.table(), values);
            case UPDATE -> new SqlStatement.Update(form.table(), null, values, where);
            case DELETE -> new SqlStatement.Delete(form.table(), null, where);
        };
        return new Statement(tree, dialect.render(tree).text());
    }

    private Expr condition(Condition condition) {
        Expr column = new Expr.ColumnRef(null, condition.column());
        Expr value = new Expr.Param(condition.column());
        return switch (condition.test()) {
            case EQUAL -> Expr.equal(column, value);
            case SAME_TEXT -> Expr.template(dialect.syntax().sameText(), column, value);
            case IS_NULL -> new Expr.IsNull(column, false);
        };
    }
}
