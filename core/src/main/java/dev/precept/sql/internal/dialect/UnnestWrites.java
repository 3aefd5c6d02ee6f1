package dev.precept.sql.internal.dialect;

import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.SetWrites;
import dev.precept.sql.internal.SqlExecutor;
import dev.precept.sql.internal.SqlStatement;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's set-based writes, which take their rows from {@code unnest} over one array for each parameter. */
final class UnnestWrites implements SetWrites {

    /** Below this, planning the join costs more than it saves. */
    private static final int MIN_ROWS = 32;

    private static final String COLUMNS = """
            select a.attname, case when t.typcategory = 'S' then 'varchar' else pg_catalog.format_type(t.oid, -1) end,
                pg_catalog.has_any_column_privilege(c.oid, 'update')
            from pg_catalog.pg_class c
            join pg_catalog.pg_attribute a on a.attrelid = c.oid and a.attnum > 0
            join pg_catalog.pg_type t on t.oid = a.atttypid and t.typcategory <> 'A' and t.typdelim = ','
            where c.oid = pg_catalog.to_regclass(?) and c.relkind in ('r', 'p') and not c.relhasrules""";

    /**
     * What the catalog says of a plain table. Anything else has no columns here, and so is written by batch.
     *
     * @param types the type in which each column that can stand in an array takes text
     * @param lockable whether this user may lock its rows
     */
    private record Target(Map<String, String> types, boolean lockable) {}

    private final Map<QualifiedName, Target> targets = new ConcurrentHashMap<>();

    @Override
    public SetWrites.@Nullable Statement of(
            SqlStatement row, int size, SqlExecutor.RowBinder values, SqlExecutor executor) {
        if (size < MIN_ROWS) {
            return null;
        }
        Dialect dialect = executor.dialect();
        QualifiedName table = row instanceof SqlStatement.Insert insert
                ? insert.table()
                : row instanceof SqlStatement.Update update ? update.table() : ((SqlStatement.Delete) row).table();
        Target target = target(table, executor);
        List<Object> slots = dialect.render(row).slots();
        boolean possible = !slots.isEmpty()
                && !target.types().isEmpty()
                && (target.lockable() || row instanceof SqlStatement.Insert);
        ArrayParameters arrays = possible ? ArrayParameters.of(size, slots.size(), values) : null;
        if (arrays == null) {
            return null;
        }
        List<String> types = new ArrayList<>();
        for (int i = 0; i < slots.size(); i++) {
            // Text may be meant for JSON or an enum. Any other value keeps its own type, and converts as it would
            // alone.
            String type = arrays.type(i);
            if ((type == null || type.equals("varchar")) && slots.get(i) instanceof Identifier column) {
                type = target.types()
                        .get(
                                dialect.names().needsQuotes(column)
                                        ? column.text()
                                        : column.text().toLowerCase(Locale.ROOT));
            }
            if (type == null) {
                return null;
            }
            types.add(type);
        }
        Writer writer = new Writer(dialect, types);
        String sql = writer.write(row, dialect.render(table));
        return new SetWrites.Statement(sql, statement -> {
            int index = 1;
            for (int parameter : writer.bound) {
                arrays.bind(statement, index++, parameter, types.get(parameter));
            }
        });
    }

    private Target target(QualifiedName table, SqlExecutor executor) {
        Target known = targets.get(table);
        if (known == null) {
            known = executor.withConnection("the columns of " + table, connection -> {
                try (PreparedStatement query = connection.prepareStatement(COLUMNS)) {
                    query.setString(1, executor.dialect().render(table));
                    Map<String, String> types = new HashMap<>();
                    boolean lockable = false;
                    try (ResultSet rows = query.executeQuery()) {
                        while (rows.next()) {
                            types.put(rows.getString(1), rows.getString(2));
                            lockable = rows.getBoolean(3);
                        }
                    }
                    return new Target(types, lockable);
                }
            });
            targets.put(table, known);
        }
        return known;
    }

    /** Writes one statement. The arrays' columns have names like {@code "#1"}, which keep clear of the table's. */
    private static final class Writer {

        private final Dialect dialect;
        private final List<String> types;
        private final List<Integer> bound = new ArrayList<>();
        private int next;

        Writer(Dialect dialect, List<String> types) {
            this.dialect = dialect;
            this.types = types;
        }

        String write(SqlStatement row, String table) {
            if (row instanceof SqlStatement.Insert insert) {
                return "insert into " + table + " (" + join(insert.values(), value -> dialect.render(value.column()))
                        + ") select " + join(insert.values(), value -> text(value.value())) + " from " + arrays(0);
            }
            if (row instanceof SqlStatement.Update update) {
                String assignments =
                        join(update.values(), value -> dialect.render(value.column()) + " = " + text(value.value()));
                return "update " + table + " set " + assignments + " from "
                        + matching(update.where(), table, "no key update");
            }
            return "delete from " + table + " using " + matching(((SqlStatement.Delete) row).where(), table, "update");
        }

        /** A join takes its rows in any order, which could deadlock. So a subquery, which runs first, locks them in theirs. */
        private String matching(Expr where, String table, String lock) {
            int first = next;
            String condition = text(where);
            return arrays(0) + " where " + condition + " and (select count(*) from (select from " + table
                    + " locked join " + arrays(first) + " on " + condition + " order by \"#\" for " + lock
                    + " of locked) counted) >= 0";
        }

        private String arrays(int from) {
            List<Integer> parameters =
                    IntStream.range(from, types.size()).boxed().toList();
            bound.addAll(parameters);
            return "unnest(" + join(parameters, parameter -> "cast(? as " + types.get(parameter) + "[])")
                    + ") with ordinality as \"#rows\" (" + join(parameters, Writer::name) + ", \"#\")";
        }

        /** The expression, with the arrays' columns in place of its parameters. */
        private String text(Expr expr) {
            return dialect.render(expr, () -> name(next++));
        }

        private static String name(int parameter) {
            return "\"#" + (parameter + 1) + "\"";
        }

        private static <T> String join(List<T> parts, Function<T, String> text) {
            StringJoiner joined = new StringJoiner(", ");
            parts.forEach(part -> joined.add(text.apply(part)));
            return joined.toString();
        }
    }
}
