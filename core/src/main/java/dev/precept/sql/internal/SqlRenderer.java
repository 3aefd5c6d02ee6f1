package dev.precept.sql.internal;

import dev.precept.sql.Platform;
import dev.precept.sql.QualifiedName;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** Writes one statement's tree as text. */
final class SqlRenderer {

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\d+)}");

    /** Templates may repeat an argument, so nesting them can multiply the text without bound. */
    private static final int MAX_LENGTH = 16_000_000;

    private final Dialect dialect;
    private final StringBuilder out = new StringBuilder();
    private final List<Object> slots = new ArrayList<>();

    private Supplier<String> parameters = () -> "?";

    SqlRenderer(Dialect dialect) {
        this.dialect = dialect;
    }

    RenderedSql render(SqlStatement statement) {
        if (statement instanceof SqlQuery query) {
            query(query);
        } else if (statement instanceof SqlStatement.Insert insert) {
            insert(insert);
        } else if (statement instanceof SqlStatement.Update update) {
            out.append("update ");
            target(update.table(), update.alias());
            out.append(" set ");
            each(update.values(), ", ", assignment -> {
                out.append(dialect.render(assignment.column())).append(" = ");
                expr(assignment.value());
            });
            condition(" where ", update.where());
        } else if (statement instanceof SqlStatement.Delete delete) {
            boolean aliased = delete.alias() != null && dialect.syntax().aliasedDelete();
            out.append(aliased ? "delete " + delete.alias() + " from " : "delete from ");
            target(delete.table(), delete.alias());
            condition(" where ", delete.where());
        }
        return new RenderedSql(out.toString(), List.copyOf(slots));
    }

    String render(Expr expr, Supplier<String> standIns) {
        parameters = standIns;
        expr(expr);
        return out.toString();
    }

    RenderedSql render(SqlQuery.Tail tail) {
        tail(tail);
        return new RenderedSql(out.toString(), List.copyOf(slots));
    }

    private void insert(SqlStatement.Insert insert) {
        out.append("insert into ").append(dialect.render(insert.table())).append(' ');
        if (insert.values().isEmpty()) {
            out.append(dialect.syntax().emptyInsert());
            return;
        }
        out.append('(');
        each(insert.values(), ", ", assignment -> out.append(dialect.render(assignment.column())));
        out.append(") values (");
        each(insert.values(), ", ", assignment -> expr(assignment.value()));
        out.append(')');
    }

    private void query(SqlQuery query) {
        if (query instanceof SqlQuery.Select select) {
            select(select);
        } else if (query instanceof SqlQuery.Compound compound) {
            each(compound.operands(), " " + compound.operator() + " ", operand -> {
                if (operand instanceof SqlQuery.Select select && select.tail().equals(SqlQuery.Tail.NONE)) {
                    select(select);
                } else {
                    out.append(dialect.queries().has(QuerySyntax.Trait.SIMPLE_COMPOUNDS) ? "select * from " : "");
                    enclosed(operand);
                }
            });
            tail(compound.tail());
        }
    }

    private void select(SqlQuery.Select select) {
        out.append(select.distinct() ? "select distinct " : "select ");
        each(select.items(), ", ", item -> {
            expr(item.value());
            if (item.alias() != null) {
                out.append(" as ").append(item.alias());
            }
        });
        From from = select.from();
        if (from != null) {
            out.append(" from ");
            from(from);
        }
        condition(" where ", select.where());
        if (!select.groupBy().isEmpty()) {
            out.append(" group by ");
            each(select.groupBy(), ", ", this::expr);
        }
        condition(" having ", select.having());
        tail(select.tail());
    }

    private void tail(SqlQuery.Tail tail) {
        if (!tail.orderBy().isEmpty()) {
            out.append(" order by ");
            each(tail.orderBy(), ", ", this::sortKey);
        }
        Expr limit = tail.limit();
        Expr offset = tail.offset();
        if (limit != null) {
            out.append(" limit ");
            expr(limit);
        } else if (offset != null && dialect.syntax().noLimit() != null) {
            out.append(" limit ").append(dialect.syntax().noLimit());
        }
        if (offset != null) {
            out.append(" offset ");
            expr(offset);
        }
        RowLock lock = tail.lock();
        if (lock != null) {
            String clause = dialect.locking().clause().apply(lock);
            out.append(clause.isEmpty() ? "" : " ").append(clause);
        }
    }

    private void sortKey(SqlQuery.SortKey key) {
        boolean placed = key.nulls() != SqlQuery.Nulls.DEFAULT;
        boolean first = key.nulls() == SqlQuery.Nulls.FIRST;
        boolean emulated = placed && !dialect.supports(Platform.Capability.NULL_ORDERING);
        if (emulated) {
            expr(new Expr.IsNull(key.value(), first));
            out.append(", ");
        }
        expr(key.value());
        out.append(key.descending() ? " desc" : "");
        if (placed && !emulated) {
            out.append(first ? " nulls first" : " nulls last");
        }
    }

    private void from(From from) {
        if (from instanceof From.Named named) {
            table(named.name(), named.alias());
        } else if (from instanceof From.Derived derived) {
            enclosed(derived.query());
            out.append(' ').append(derived.alias());
        } else if (from instanceof From.Joined join) {
            from(join.left());
            out.append(
                    switch (join.kind()) {
                        case INNER -> " join ";
                        case LEFT -> " left join ";
                        case CROSS -> " cross join ";
                    });
            boolean nested = join.right() instanceof From.Joined;
            out.append(nested ? "(" : "");
            from(join.right());
            out.append(nested ? ")" : "");
            if (join.kind() != From.Kind.CROSS) {
                out.append(" on ");
                expr(join.on());
            }
        }
    }

    private void table(QualifiedName name, @Nullable String alias) {
        out.append(dialect.render(name)).append(alias == null ? "" : " " + alias);
    }

    private void target(QualifiedName name, @Nullable String alias) {
        table(name, alias != null && dialect.queries().has(QuerySyntax.Trait.ALIAS_AFTER_AS) ? "as " + alias : alias);
    }

    private void condition(String keyword, Expr condition) {
        if (condition != Expr.TRUE) {
            out.append(keyword);
            expr(condition);
        }
    }

    private void expr(Expr expr) {
        if (out.length() > MAX_LENGTH) {
            throw new InvalidDataAccessResourceUsageException(
                    "The SQL would be longer than " + MAX_LENGTH + " characters.");
        }
        if (expr instanceof Expr.ColumnRef column) {
            out.append(column.alias() == null ? "" : column.alias() + ".").append(dialect.render(column.name()));
        } else if (expr instanceof Expr.Param param) {
            out.append(parameters.get());
            slots.add(param.slot());
        } else if (expr instanceof Expr.Literal literal) {
            literal(literal.value());
        } else if (expr instanceof Expr.Template template) {
            template(template);
        } else if (expr instanceof Expr.Binary binary) {
            operand(binary.left());
            out.append(' ').append(binary.operator()).append(' ');
            operand(binary.right());
        } else if (expr instanceof Expr.Junction junction) {
            each(
                    junction.terms(),
                    junction.conjunction() ? " and " : " or ",
                    term -> enclosedIf(term instanceof Expr.Junction, term));
        } else if (expr instanceof Expr.Not not) {
            out.append("not ");
            operand(not.operand());
        } else if (expr instanceof Expr.IsNull test) {
            operand(test.operand());
            out.append(test.negated() ? " is not null" : " is null");
        } else if (expr instanceof Expr.In in) {
            operand(in.operand());
            out.append(" in ");
            list(in.values());
        } else if (expr instanceof Expr.Row row) {
            list(row.parts());
        } else if (expr instanceof Expr.Subquery subquery) {
            enclosed(subquery.query());
        } else if (expr instanceof Expr.Exists exists) {
            out.append("exists ");
            enclosed(exists.query());
        } else if (expr instanceof Expr.Case choice) {
            choice(choice);
        } else if (expr instanceof Expr.Chain chain) {
            for (int i = 0; i < chain.operands().size(); i++) {
                out.append(i == 0 ? "" : " " + chain.operators().get(i - 1) + " ");
                operand(chain.operands().get(i));
            }
        } else if (expr instanceof Expr.Over over) {
            window(over);
        } else if (expr instanceof Expr.Gap gap) {
            slots.add(new RenderedSql.Gap(out.length(), gap.slot()));
        } else if (expr instanceof Expr.Cast cast) {
            cast(cast);
        }
    }

    private void cast(Expr.Cast cast) {
        String own = dialect.queries()
                .templates()
                .get("cast_" + cast.type().kind().name().toLowerCase(Locale.ROOT));
        if (own != null) {
            expr(Expr.template(own, cast.operand(), new Expr.Literal(cast.type().scale())));
            return;
        }
        out.append("cast(");
        expr(cast.operand());
        out.append(" as ").append(dialect.types().cast().apply(cast.type())).append(')');
    }

    private void window(Expr.Over over) {
        expr(over.function());
        out.append(over.partition().isEmpty() ? " over (" : " over (partition by ");
        each(over.partition(), ", ", this::expr);
        tail(new SqlQuery.Tail(over.order(), null, null, null));
        out.append(')');
    }

    private void choice(Expr.Case choice) {
        out.append("case");
        for (Expr.When branch : choice.branches()) {
            out.append(" when ");
            expr(branch.condition());
            out.append(" then ");
            expr(branch.result());
        }
        Expr otherwise = choice.otherwise();
        if (otherwise != null) {
            out.append(" else ");
            expr(otherwise);
        }
        out.append(" end");
    }

    private void literal(@Nullable Object value) {
        if (value instanceof BigDecimal decimal) {
            out.append(decimal.toPlainString());
        } else if (value == null || value instanceof Number || value instanceof Boolean) {
            out.append(value);
        } else {
            out.append(dialect.syntax().textLiteral().apply(value.toString()));
        }
    }

    private void template(Expr.Template template) {
        Matcher placeholder = PLACEHOLDER.matcher(template.pattern());
        int written = 0;
        while (placeholder.find()) {
            out.append(template.pattern(), written, placeholder.start());
            operand(template.arguments().get(Integer.parseInt(placeholder.group(1))));
            written = placeholder.end();
        }
        out.append(template.pattern(), written, template.pattern().length());
    }

    /** Databases disagree on precedence, so whatever has an operator of its own is enclosed. */
    private void operand(Expr expr) {
        boolean open = expr instanceof Expr.Binary
                || expr instanceof Expr.Chain
                // After a minus sign, another one would start a comment.
                || (expr instanceof Expr.Literal literal
                        && literal.value() instanceof Number number
                        && number.doubleValue() < 0)
                || expr instanceof Expr.Junction
                || expr instanceof Expr.Not
                || expr instanceof Expr.IsNull
                || expr instanceof Expr.In;
        enclosedIf(open, expr);
    }

    private void enclosedIf(boolean enclose, Expr expr) {
        out.append(enclose ? "(" : "");
        expr(expr);
        out.append(enclose ? ")" : "");
    }

    private void enclosed(SqlQuery query) {
        out.append('(');
        query(query);
        out.append(')');
    }

    private void list(List<Expr> values) {
        out.append('(');
        each(values, ", ", this::expr);
        out.append(')');
    }

    private <T> void each(List<T> items, String separator, Consumer<T> writer) {
        for (int i = 0; i < items.size(); i++) {
            out.append(i == 0 ? "" : separator);
            writer.accept(items.get(i));
        }
    }
}
