package dev.precept.type;

import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.SqlExecutor;
import dev.precept.sql.internal.dialect.Dialects;
import dev.precept.testing.TestDatabase;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Codecs;
import dev.precept.type.internal.SuppliedTypes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.core.ResolvableType;

/** Stores values through codecs in a real database, a table for each column. */
final class TypeBench implements AutoCloseable {
    final TestDatabase database = new TestDatabase();
    final Dialect dialect = Dialects.detect(database.dataSource());
    final SqlExecutor sql = new SqlExecutor(database.dataSource(), dialect, List.of());
    private int tables;

    Codecs codecs(Map<String, Type<?>> types) {
        Map<String, SuppliedTypes.Source> sources = new HashMap<>();
        types.forEach((name, type) ->
                sources.put(name, new SuppliedTypes.Source(ResolvableType.forInstance(type), () -> type)));
        return new Codecs(new TypeRegistry(new SuppliedTypes(sources)), dialect);
    }

    Codec codec(String name, Class<?> javaClass) {
        return codec(name, ResolvableType.forClass(javaClass));
    }

    Codec codec(String name, ResolvableType javaType) {
        return codecs(Map.of()).named(name, javaType, Codec.Size.DEFAULT);
    }

    String table(String columnType) {
        String table = "t" + tables++;
        sql.execute("create table " + table + " (id integer primary key, v " + columnType + ")");
        return table;
    }

    /** Stores the values in a new table, and returns its name. */
    String store(Codec codec, Object... values) {
        return storeIn(dialect.declare(codec.sqlType()), codec, values);
    }

    String storeIn(String columnType, Codec codec, Object... values) {
        String table = table(columnType);
        sql.batch(
                "insert into " + table + " values (?, ?)",
                values.length,
                (statement, row) -> {
                    statement.setInt(1, row);
                    codec.bind(statement, 2, values[row]);
                },
                null);
        return table;
    }

    List<Object> read(Codec codec, String table) {
        return sql.query("select v from " + table + " order by id", statement -> {}, rows -> {
            List<Object> values = new ArrayList<>();
            while (rows.next()) {
                values.add(codec.read(rows, 1));
            }
            return values;
        });
    }

    List<Object> roundTrip(Codec codec, Object... values) {
        return read(codec, store(codec, values));
    }

    List<Object> text(String table) {
        return read(codec("string", String.class), table);
    }

    @Override
    public void close() {
        database.close();
    }
}
