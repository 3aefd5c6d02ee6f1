package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.schema.internal.Schema.Check;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.ForeignKey;
import dev.precept.schema.internal.Schema.Index;
import dev.precept.schema.internal.Schema.Sequence;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.internal.SqlExecutor;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's catalog, in four queries for a schema. */
final class PostgresCatalog extends Catalog {
    private static final int LOCK_CLASS = "precept".hashCode();

    private static final String COLUMNS = """
  select c.relname, c.relkind not in ('r', 'p'), obj_description(c.oid, 'pg_class'), a.attname,
    format_type(a.atttypid, a.atttypmod), not a.attnotnull, pg_get_expr(d.adbin, d.adrelid, true),
    a.attgenerated <> '', a.attidentity <> '', col_description(c.oid, a.attnum),
    (select 'collate ' || quote_ident(l.collname) from pg_collation l
      where l.oid = a.attcollation and l.collname <> 'default')
  from pg_class c
  join pg_namespace n on n.oid = c.relnamespace
  join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
  left join pg_attrdef d on d.adrelid = c.oid and d.adnum = a.attnum
  where n.nspname = ? and c.relkind in ('r', 'p', 'v', 'm', 'f')
  order by c.relname, a.attnum""";

    private static final String INDEXES = """
  select c.relname, x.relname, i.indisprimary, i.indisunique, k.oid is not null,
    array(select coalesce(a.attname::text, pg_get_indexdef(i.indexrelid, p + 1, true))
      from generate_series(0, i.indnkeyatts - 1) p
      left join pg_attribute a on a.attrelid = c.oid and a.attnum = i.indkey[p] order by p),
    array(select i.indoption[p] & 1 = 1 from generate_series(0, i.indnkeyatts - 1) p order by p),
    case when i.indisvalid then pg_get_expr(i.indpred, c.oid, true) else 'false' end,
    m.amname <> 'btree' or i.indexprs is not null or i.indisexclusion or i.indnatts > i.indnkeyatts
      or exists (select 1 from pg_opclass o where o.oid = any (i.indclass) and not o.opcdefault)
  from pg_index i
  join pg_class c on c.oid = i.indrelid
  join pg_namespace n on n.oid = c.relnamespace
  join pg_class x on x.oid = i.indexrelid
  join pg_am m on m.oid = x.relam
  left join pg_constraint k on k.conindid = x.oid and k.conrelid = c.oid and k.contype in ('p', 'u', 'x')
  where n.nspname = ?
  order by c.relname, x.relname""";

    private static final String CONSTRAINTS = """
  select c.relname, k.conname, pg_get_expr(k.conbin, c.oid, true),
    array(select a.attname::text from unnest(k.conkey) with ordinality u (number, place)
      join pg_attribute a on a.attrelid = c.oid and a.attnum = u.number order by u.place),
    tn.nspname, t.relname,
    array(select a.attname::text from unnest(k.confkey) with ordinality u (number, place)
      join pg_attribute a on a.attrelid = t.oid and a.attnum = u.number order by u.place),
    case k.confdeltype when 'c' then 'cascade' when 'n' then 'set null' when 'd' then 'set default'
      else 'no action' end
  from pg_constraint k
  join pg_class c on c.oid = k.conrelid
  join pg_namespace n on n.oid = c.relnamespace
  left join pg_class t on t.oid = k.confrelid
  left join pg_namespace tn on tn.oid = t.relnamespace
  where n.nspname = ? and k.contype in ('c', 'f') and k.conislocal and k.conparentid = 0
  order by c.relname, k.conname""";

    private static final String REFERRERS = """
  select n.nspname, c.relname from pg_constraint k
  join pg_class c on c.oid = k.conrelid
  join pg_namespace n on n.oid = c.relnamespace
  join pg_class t on t.oid = k.confrelid
  join pg_namespace tn on tn.oid = t.relnamespace
  where tn.nspname = ? and t.relname = ? and k.conparentid = 0 order by 1, 2""";

    private static final String TYPE_HOLDERS = """
  select 1 from pg_depend d
  join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
  where d.refclassid = 'pg_class'::regclass and d.refobjid = to_regclass(?) and a.attname = ?
    and d.classid in ('pg_rewrite'::regclass, 'pg_trigger'::regclass, 'pg_policy'::regclass)""";

    private static final String SEQUENCES = """
  select c.relname, s.seqstart, s.seqincrement,
    exists (select 1 from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'i')
  from pg_sequence s
  join pg_class c on c.oid = s.seqrelid
  join pg_namespace n on n.oid = c.relnamespace
  where n.nspname = ?""";

    PostgresCatalog(SqlExecutor sql, Names names) {
        super(sql, names);
    }

    @Override
    Schema read(String schema, Predicate<Name.Qualified> ofInterest) {
        Map<String, Table> tables = new LinkedHashMap<>();
        forEach(COLUMNS, schema, row -> {
            tables.putIfAbsent(
                    row.getString(1),
                    emptyTable(names.stored(schema, row.getString(1)), row.getBoolean(2), row.getString(3)));
            String expression = row.getString(7);
            boolean generated = row.getBoolean(8);
            requireNonNull(tables.get(row.getString(1)))
                    .columns()
                    .add(new Column(
                            names.stored(row.getString(4)),
                            row.getString(5),
                            row.getString(11),
                            row.getBoolean(6),
                            generated ? null : unlessNull(expression),
                            generated ? expression : null,
                            row.getBoolean(9),
                            null,
                            row.getString(10)));
        });
        forEach(INDEXES, schema, row -> add(tables.get(row.getString(1)), index(row)));
        forEach(CONSTRAINTS, schema, row -> add(tables.get(row.getString(1)), constraint(row)));
        List<Sequence> sequences = new ArrayList<>();
        forEach(
                SEQUENCES,
                schema,
                row -> sequences.add(new Sequence(
                        names.stored(schema, row.getString(1)),
                        row.getLong(2),
                        row.getLong(3),
                        row.getBoolean(4) ? SPECIAL : null)));
        return Schema.of(tables.values(), sequences);
    }

    /** The table is null if someone created it between two of the queries. */
    private static void add(@Nullable Table table, Schema.Constraint constraint) {
        if (table != null) {
            table.constraints().add(constraint);
        }
    }

    private Index index(ResultSet row) throws SQLException {
        List<Name> columns = stored(row.getArray(6));
        Object[] descending = (Object[]) row.getArray(7).getArray();
        IndexKind kind = row.getBoolean(3)
                ? IndexKind.PRIMARY_KEY
                : row.getBoolean(5)
                        ? IndexKind.UNIQUE_CONSTRAINT
                        : row.getBoolean(4) ? IndexKind.UNIQUE_INDEX : IndexKind.INDEX;
        return new Index(
                names.stored(row.getString(2)),
                kind,
                IntStream.range(0, columns.size())
                        .mapToObj(i -> new Schema.Key(columns.get(i), (Boolean) descending[i]))
                        .toList(),
                row.getString(8),
                row.getBoolean(9) ? SPECIAL : null);
    }

    private Schema.Constraint constraint(ResultSet row) throws SQLException {
        Name name = names.stored(row.getString(2));
        String condition = row.getString(3);
        return condition != null
                ? new Check(name, condition, null)
                : new ForeignKey(
                        name,
                        stored(row.getArray(4)),
                        names.stored(row.getString(5), row.getString(6)),
                        stored(row.getArray(7)),
                        row.getString(8),
                        null,
                        null);
    }

    @Override
    Set<Name.Qualified> tablesReferringTo(Name.Qualified target) {
        return related(REFERRERS, target);
    }

    @Override
    boolean holdsType(Name.Qualified table, Name column) {
        return sql.query(
                TYPE_HOLDERS,
                statement -> {
                    statement.setString(1, table.toString());
                    statement.setString(2, column.stored());
                },
                ResultSet::next);
    }

    /** The lock ends with the transaction, so it also works behind a pool that shares sessions. */
    @Override
    void exclusively(Runnable work) {
        sql.query(
                "select pg_advisory_xact_lock(?, ?)",
                statement -> {
                    statement.setInt(1, LOCK_CLASS);
                    statement.setInt(2, names.ownSchema().hashCode());
                },
                ResultSet::next);
        work.run();
    }

    /** After a failure, the rollback of the whole transaction removes the tables. */
    @Override
    Map<Name, Table> tryOut(List<Name> tables, List<String> statements) {
        quietly("savepoint precept_trial");
        statements.forEach(this::quietly);
        String schema = sql.query(
                "select pg_my_temp_schema()::regnamespace::text",
                statement -> {},
                rows -> rows.next() ? rows.getString(1) : "");
        Map<Name, Table> found = read(schema, any -> true).byPlainName();
        quietly("rollback to savepoint precept_trial");
        return found;
    }
}
