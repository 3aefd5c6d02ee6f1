package dev.precept.benchmarks.contenders;

import static dev.precept.benchmarks.contenders.Contender.sum;
import static java.util.Objects.requireNonNull;

import dev.precept.benchmarks.model.Child;
import dev.precept.benchmarks.model.Item;
import dev.precept.benchmarks.model.Line;
import dev.precept.benchmarks.model.Parent;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/** The baseline: columns by index, a graph in two queries, and on PostgreSQL writes as one statement over arrays. */
final class HandWritten implements Contender {

    private static final String ITEMS = "select id, version, name, sku, price, quantity, created, active from item";
    private static final String INSERT = "insert into item (version, name, sku, price, quantity, created, active) ";

    private interface Work<T> {
        T run(PreparedStatement statement) throws SQLException;
    }

    private interface Reader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final DataSource pool;
    private final boolean postgres;
    private final PlatformTransactionManager transactions;

    HandWritten(DataSource pool, boolean postgres) {
        this.pool = pool;
        this.postgres = postgres;
        this.transactions = new JdbcTransactionManager(pool);
    }

    @Override
    public PlatformTransactionManager transactions() {
        return transactions;
    }

    @Override
    public long find(long id) {
        return query(ITEMS + " where id = ?", id, this::item).get(0).digest();
    }

    @Override
    public long findBySku(String sku) {
        return sum(query(ITEMS + " where sku = ?", sku, this::item), Item::digest);
    }

    @Override
    public long list() {
        return sum(query(ITEMS, null, this::item), Item::digest);
    }

    @Override
    public long project() {
        return sum(
                query(
                        "select id, name, price from item",
                        null,
                        row -> new Line(row.getLong(1), row.getString(2), row.getBigDecimal(3))),
                Line::digest);
    }

    @Override
    public long fetchGraph() {
        List<Parent> parents = query("select id, name from parent", null, HandWritten::parent);
        Map<Long, Parent> byId = new HashMap<>(parents.size() * 2);
        parents.forEach(parent -> byId.put(parent.id(), parent));
        query("select id, parent_id, name, amount from child", null, row -> {
            Parent parent = requireNonNull(byId.get(row.getLong(2)));
            return parent.children().add(new Child(row.getLong(1), parent, row.getString(3), row.getInt(4)));
        });
        return sum(parents, Parent::digest);
    }

    @Override
    public long walkGraph() {
        return fetchGraph();
    }

    @Override
    public long parentNamed(String name) {
        return sum(query("select id, name from parent where name = ?", name, HandWritten::parent), Parent::id);
    }

    @Override
    public long insert(List<Item> items) {
        boolean arrays = postgres && items.size() > 1;
        String rows = arrays
                ? "select 0, * from unnest(?, ?, ?::numeric[], ?, ?::timestamptz[], ?)"
                : "values " + String.join(", ", Collections.nCopies(items.size(), "(0, ?, ?, ?, ?, ?, ?)"));
        return run(INSERT + rows + " returning id", statement -> {
            if (arrays) {
                bindArrays(statement, items);
            } else {
                bindRows(statement, items);
            }
            try (ResultSet ids = statement.executeQuery()) {
                for (int i = 0; ids.next(); i++) {
                    items.get(i).stored(ids.getLong(1), 0);
                }
            }
            return sum(items, item -> item.id() * item.quantity());
        });
    }

    private static void bindArrays(PreparedStatement statement, List<Item> items) throws SQLException {
        boolean[] active = new boolean[items.size()];
        IntStream.range(0, active.length).forEach(i -> active[i] = items.get(i).active());
        statement.setObject(1, items.stream().map(Item::name).toArray(String[]::new));
        statement.setObject(2, items.stream().map(Item::sku).toArray(String[]::new));
        statement.setObject(
                3,
                items.stream().map(item -> item.price().toString()).collect(Collectors.joining(",", "{", "}")),
                Types.OTHER);
        statement.setObject(4, items.stream().mapToInt(Item::quantity).toArray());
        statement.setObject(
                5,
                items.stream()
                        .map(item -> item.created().atOffset(ZoneOffset.UTC).toString())
                        .collect(Collectors.joining(",", "{", "}")),
                Types.OTHER);
        statement.setObject(6, active);
    }

    private void bindRows(PreparedStatement statement, List<Item> items) throws SQLException {
        int index = 1;
        for (Item item : items) {
            OffsetDateTime created = item.created().atOffset(ZoneOffset.UTC);
            statement.setString(index++, item.name());
            statement.setString(index++, item.sku());
            statement.setBigDecimal(index++, item.price());
            statement.setInt(index++, item.quantity());
            statement.setObject(index++, postgres ? created : created.toLocalDateTime());
            statement.setBoolean(index++, item.active());
        }
    }

    @Override
    public long restockHalf() {
        List<Item> items = query(ITEMS, null, this::item);
        restock(items.stream().filter(item -> item.id() % 2 == 0).toList());
        return sum(items, Item::digest);
    }

    @Override
    public long restock(long id) {
        List<Item> items = query(ITEMS + " where id = ?", id, this::item);
        restock(items);
        return items.get(0).digest();
    }

    private void restock(List<Item> items) {
        items.forEach(Item::restock);
        write(
                items,
                true,
                "update item set quantity = ?, version = version + 1 where id = ? and version = ?",
                "update item i set quantity = u.quantity, version = i.version + 1 from unnest(?, ?, ?) u (quantity, id, version) where i.id = u.id and i.version = u.version");
        items.forEach(item -> item.stored(item.id(), item.version() + 1));
    }

    @Override
    public long deleteAll() {
        List<Item> items = query(ITEMS, null, this::item);
        write(
                items,
                false,
                "delete from item where id = ? and version = ?",
                "delete from item i using unnest(?, ?) u (id, version) where i.id = u.id and i.version = u.version");
        return sum(items, Item::digest);
    }

    private void write(List<Item> items, boolean quantities, String byRow, String byArrays) {
        boolean arrays = postgres && items.size() > 1;
        int id = quantities ? 2 : 1;
        int count = run(arrays ? byArrays : byRow, statement -> {
            if (arrays) {
                if (quantities) {
                    statement.setObject(
                            1, items.stream().mapToInt(Item::quantity).toArray());
                }
                statement.setObject(id, items.stream().mapToLong(Item::id).toArray());
                statement.setObject(
                        id + 1, items.stream().mapToInt(Item::version).toArray());
                return statement.executeUpdate();
            }
            for (Item item : items) {
                if (quantities) {
                    statement.setInt(1, item.quantity());
                }
                statement.setLong(id, item.id());
                statement.setInt(id + 1, item.version());
                statement.addBatch();
            }
            return IntStream.of(statement.executeBatch()).sum();
        });
        if (count != items.size()) {
            throw new IllegalStateException("A version is stale.");
        }
    }

    private Item item(ResultSet row) throws SQLException {
        Instant created = postgres
                ? row.getTimestamp(7).toInstant()
                : row.getObject(7, LocalDateTime.class).toInstant(ZoneOffset.UTC);
        return new Item(
                row.getLong(1),
                row.getInt(2),
                row.getString(3),
                row.getString(4),
                row.getBigDecimal(5),
                row.getInt(6),
                created,
                row.getBoolean(8));
    }

    private static Parent parent(ResultSet row) throws SQLException {
        return new Parent(row.getLong(1), row.getString(2));
    }

    private <T> List<T> query(String sql, @Nullable Object parameter, Reader<T> reader) {
        return run(sql, statement -> {
            if (parameter != null) {
                statement.setObject(1, parameter);
            }
            List<T> results = new ArrayList<>();
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    results.add(reader.read(rows));
                }
            }
            return results;
        });
    }

    private <T> T run(String sql, Work<T> work) {
        try (PreparedStatement statement = DataSourceUtils.getConnection(pool).prepareStatement(sql)) {
            return work.run(statement);
        } catch (SQLException e) {
            throw new IllegalStateException(sql, e);
        }
    }
}
