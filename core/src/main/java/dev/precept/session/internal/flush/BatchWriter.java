package dev.precept.session.internal.flush;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Column;
import dev.precept.session.internal.Lifecycle;
import dev.precept.session.internal.Managed;
import dev.precept.session.internal.UnitOfWork;
import dev.precept.session.internal.Versions;
import dev.precept.session.internal.flush.RowWrite.Cell;
import dev.precept.session.internal.flush.RowWrite.Kind;
import dev.precept.session.internal.flush.WriteStatements.Condition;
import dev.precept.session.internal.flush.WriteStatements.Target;
import dev.precept.session.internal.flush.WriteStatements.Test;
import dev.precept.sql.Identifier;
import dev.precept.sql.internal.SqlExecutor;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.dao.DataRetrievalFailureException;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** Runs ordered writes, with each run of like ones as one JDBC batch. */
final class BatchWriter {

    private final UnitOfWork work;

    BatchWriter(UnitOfWork work) {
        this.work = work;
    }

    void run(List<RowWrite> writes) {
        List<RowWrite> batch = new ArrayList<>();
        for (RowWrite write : writes) {
            if (!batch.isEmpty() && !(fits(batch.get(0), write) && hasAllIds(write))) {
                send(batch);
                batch = new ArrayList<>();
            }
            if (batch.isEmpty() && !hasAllIds(write)) {
                throw Lifecycle.missingId(write.entity.type);
            }
            batch.add(write);
        }
        if (!batch.isEmpty()) {
            send(batch);
        }
    }

    private boolean hasAllIds(RowWrite write) {
        if (write.entity.key == null && !write.generatesId && !work.lifecycle().resolveKey(write.entity)) {
            return false;
        }
        return write.cells.stream().noneMatch(Cell::isUnresolved);
    }

    private static boolean fits(RowWrite first, RowWrite write) {
        if (first.kind != write.kind || !first.table.equals(write.table)) {
            return false;
        }
        if (first.kind != Kind.INSERT) {
            return conditions(first).equals(conditions(write));
        }
        return first.generatesId == write.generatesId
                && first.cells.size() == write.cells.size()
                && IntStream.range(0, first.cells.size())
                        .allMatch(i -> first.cells
                                .get(i)
                                .name()
                                .equals(write.cells.get(i).name()));
    }

    private static List<Cell> tested(RowWrite write) {
        Cell version = write.expectedVersion;
        return write.kind == Kind.INSERT
                ? List.of()
                : version == null
                        ? write.where
                        : Stream.concat(write.where.stream(), Stream.of(version))
                                .toList();
    }

    private static List<Condition> conditions(RowWrite write) {
        List<Condition> conditions = new ArrayList<>();
        for (Cell cell : tested(write)) {
            boolean exact = write.exactText
                    && cell.value() instanceof String
                    && conditions.size()
                            >= write.entity.type.model().idColumns().size();
            conditions.add(new Condition(
                    cell.name(), cell.value() == null ? Test.IS_NULL : exact ? Test.SAME_TEXT : Test.EQUAL));
        }
        return conditions;
    }

    private void send(List<RowWrite> batch) {
        RowWrite first = batch.get(0);
        // Rows that change different columns still share a statement, so that they can stay in the order of their ids.
        Map<Identifier, List<Column>> columns = new LinkedHashMap<>();
        (first.kind == Kind.INSERT ? List.of(first) : batch)
                .forEach(write ->
                        write.cells.forEach(cell -> columns.computeIfAbsent(cell.name(), added -> new ArrayList<>())
                                .add(cell.column())));
        List<Target> targets = columns.entrySet().stream()
                .map(column -> new Target(
                        column.getKey(),
                        first.kind == Kind.UPDATE && column.getValue().size() < batch.size()))
                .toList();
        String sql = work.engine()
                .writeStatements()
                .sql(new WriteStatements.Form(first.kind, first.table, targets, conditions(first)));
        List<Object> ids = new ArrayList<>();
        Column id = first.where.get(0).column();
        SqlExecutor.GeneratedKeys keys = first.generatesId
                ? new SqlExecutor.GeneratedKeys(
                        id.name(), row -> ids.add(requireNonNull(id.codec().read(row, 1))))
                : null;
        int[] counts = work.executor()
                .batch(sql, batch.size(), (statement, row) -> bind(statement, batch.get(row), targets, columns), keys);
        if (keys != null) {
            assignIds(batch, ids);
        }
        if (first.kind != Kind.INSERT) {
            checkCounts(batch, counts);
        }
    }

    private static void bind(
            PreparedStatement statement, RowWrite write, List<Target> targets, Map<Identifier, List<Column>> columns)
            throws SQLException {
        int index = 1;
        for (int i = 0; i < targets.size(); i++) {
            Target target = targets.get(i);
            Cell cell = write.kind == Kind.INSERT ? write.cells.get(i) : write.cell(target.column());
            if (target.conditional()) {
                statement.setInt(index++, cell == null ? 0 : 1);
            }
            Column column = cell != null
                    ? cell.column()
                    : requireNonNull(columns.get(target.column())).get(0);
            column.codec().bind(statement, index++, cell == null ? null : cell.resolved());
        }
        for (Cell cell : tested(write)) {
            if (cell.value() != null) {
                cell.column().codec().bind(statement, index++, cell.resolved());
            }
        }
    }

    private void assignIds(List<RowWrite> batch, List<Object> ids) {
        if (ids.size() != batch.size()) {
            throw new DataRetrievalFailureException(
                    "The driver returned " + ids.size() + " generated ids for " + batch.size() + " rows of "
                            + batch.get(0).table + ". Check that its id column is an identity column.");
        }
        for (int i = 0; i < ids.size(); i++) {
            Managed entity = batch.get(i).entity;
            entity.assign(entity.type.model().id().leaves().get(0), ids.get(i));
            work.lifecycle().resolveKey(entity);
        }
    }

    private void checkCounts(List<RowWrite> batch, int[] counts) {
        List<RowWrite> fallbacks = new ArrayList<>();
        for (int i = 0; i < counts.length; i++) {
            RowWrite write = batch.get(i);
            if (counts[i] == Statement.SUCCESS_NO_INFO && (write.expectedVersion != null || write.fallback != null)) {
                throw new InvalidDataAccessResourceUsageException(
                        "The driver does not say how many rows each statement of a batch changed, so a lost update of "
                                + write.entity.type
                                + " could go unnoticed. Switch off its bulk or rewrite option, such as useBulkStmts.");
            }
            if (counts[i] == 0 && write.needsRow) {
                throw Versions.conflict(write.entity.type);
            }
            if (counts[i] == 0 && write.fallback != null) {
                fallbacks.add(write.fallback);
            }
        }
        run(fallbacks);
    }
}
