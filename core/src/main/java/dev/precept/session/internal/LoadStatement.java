package dev.precept.session.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Column;
import dev.precept.query.internal.plan.LoadPlans;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.RenderedSql;
import dev.precept.sql.internal.ValueLists;
import dev.precept.type.internal.Codec;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.PreparedStatementSetter;

/** One of the engine's own queries with its values. If it has a list of ids, the values are those of the ids. */
final class LoadStatement implements PreparedStatementSetter {

    private final RenderedSql plan;
    private final List<@Nullable Object> values;
    private String sql;
    private ValueLists.@Nullable Binder list;

    LoadStatement(RenderedSql plan, List<@Nullable Object> values, Dialect dialect) {
        this.plan = plan;
        this.values = values;
        this.sql = plan.text();
        for (Object slot : plan.slots()) {
            if (slot instanceof RenderedSql.Gap gap) {
                ValueLists.Test test = dialect.queries()
                        .lists()
                        .among(new IdList(((LoadPlans.Ids) gap.slot()).columns(), values), false);
                sql = sql.substring(0, gap.offset()) + test.sql() + sql.substring(gap.offset());
                list = test.binder();
            }
        }
    }

    String sql() {
        return sql;
    }

    @Override
    public void setValues(PreparedStatement statement) throws SQLException {
        int index = 1;
        int next = 0;
        for (Object slot : plan.slots()) {
            if (slot instanceof Codec codec) {
                codec.bind(statement, index++, values.get(next++));
            } else {
                index = requireNonNull(list).bind(statement, index);
            }
        }
    }

    private record IdList(List<Column> columns, List<@Nullable Object> parts) implements ValueLists.Values {

        @Override
        public int size() {
            return parts.size() / width();
        }

        @Override
        public int width() {
            return columns.size();
        }

        @Override
        public void bind(PreparedStatement statement, int index, int row, int column) throws SQLException {
            columns.get(column).codec().bind(statement, index, parts.get(row * width() + column));
        }
    }
}
