package dev.precept.query.internal.plan;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.RenderedSql;
import dev.precept.sql.internal.RowLock;
import dev.precept.sql.internal.SqlQuery;
import dev.precept.type.internal.Codec;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles and caches the queries that the engine itself asks: rows by id, and collections by owner. Thread-safe. */
public final class LoadPlans {

    /** A query with the codec of each parameter. The parameters are the values of the ids, one id after another. */
    public record Plan<S extends Shape>(String sql, List<Codec> parameters, S shape, Set<QualifiedName> tables) {}

    /** How much of an entity to read. */
    public enum Extent {
        /** All but the lazy columns. */
        EAGER_COLUMNS,
        ALL_COLUMNS,
        /** The id and the version. */
        ID
    }

    private record ByIds(
            EntityModel entity,
            Extent extent,
            int count,
            @Nullable RowLock lock) {}

    private record ByOwners(Attribute.Site collection, String question, int count) {}

    private static final int MAX_PLANS = 4096;

    private final Dialect dialect;
    private final Cache<ByIds, Plan<Shape.Entity>> entities =
            Caffeine.newBuilder().maximumSize(MAX_PLANS).executor(Runnable::run).build();
    private final Cache<ByOwners, Plan<?>> collections =
            Caffeine.newBuilder().maximumSize(MAX_PLANS).executor(Runnable::run).build();

    public LoadPlans(Dialect dialect) {
        this.dialect = dialect;
    }

    /** How many ids a plan for this many takes. The last id is repeated to fill it, so that few statements serve all. */
    public static int capacityFor(int count) {
        return count <= 1 ? 1 : Integer.highestOneBit(count - 1) * 2;
    }

    /** With a lock, the rows must be known to be of exactly this class. */
    public Plan<Shape.Entity> byIds(EntityModel entity, Extent extent, int count, @Nullable RowLock lock) {
        return entities.get(new ByIds(entity, extent, capacityFor(count), lock), this::compile);
    }

    private Plan<Shape.Entity> compile(ByIds key) {
        Aliases aliases = new Aliases();
        RowLock lock = key.lock();
        EntitySource source =
                lock == null ? EntitySource.of(key.entity(), aliases) : EntitySource.exactly(key.entity(), aliases);
        SelectList select = new SelectList(aliases);
        Shape.Entity shape = key.extent() == Extent.EAGER_COLUMNS
                ? select.entity(source)
                : select.entity(source, leaf -> key.extent() == Extent.ALL_COLUMNS);
        Expr where = Expr.and(among(source.id(), key.entity().idColumns(), key.count()), source.restriction());
        SqlQuery.Tail tail = lock == null
                ? SqlQuery.Tail.NONE
                : new SqlQuery.Tail(
                        List.of(),
                        null,
                        null,
                        new RowLock(
                                lock.exclusive(),
                                List.of(requireNonNull(source.lockAlias())),
                                lock.timeout(),
                                lock.skipLocked()));
        return plan(
                SqlQuery.Select.of(select.expressions(), source.from(), where).with(tail), shape, aliases);
    }

    public Plan<Shape.Element> elements(Plural collection, int owners) {
        return cached(
                collection, "elements", capacityFor(owners), () -> elements(collection, capacityFor(owners), false));
    }

    /** A part of one owner's collection. The two last parameters are the limit and the offset. */
    public Plan<Shape.Element> slice(Plural collection, Codec integer) {
        return cached(collection, "slice", 1, () -> {
            Plan<Shape.Element> plan = elements(collection, 1, true);
            List<Codec> parameters = Stream.concat(plan.parameters().stream(), Stream.of(integer, integer))
                    .toList();
            return new Plan<>(plan.sql(), parameters, plan.shape(), plan.tables());
        });
    }

    private Plan<Shape.Element> elements(Plural collection, int owners, boolean sliced) {
        Aliases aliases = new Aliases();
        CollectionSource source = new CollectionSource(collection, aliases);
        SelectList select = new SelectList(aliases);
        Shape.Element shape = select.element(source);
        Expr where = Expr.and(among(source.owner(), collection.ownerColumns(), owners), source.restriction());
        List<SqlQuery.SortKey> order = source.order();
        EntitySource target = source.target();
        if (target != null && (sliced || collection.fetch() == Attribute.Fetch.EXTRA_LAZY)) {
            // Slices must not overlap, and must agree with the whole.
            target.id().forEach(part -> order.add(new SqlQuery.SortKey(part, false, SqlQuery.Nulls.DEFAULT)));
        }
        Expr bound = sliced ? new Expr.Param("bound") : null;
        return plan(
                SqlQuery.Select.of(select.expressions(), source.from(), where)
                        .with(new SqlQuery.Tail(order, bound, bound, null)),
                shape,
                aliases);
    }

    /** Counts one owner's elements; with {@code ofOneElement}, only the entity whose id follows the owner's. */
    public Plan<Shape.Value> count(Plural collection, boolean ofOneElement, Codec bigint) {
        return cached(collection, ofOneElement ? "contains" : "size", 1, () -> {
            Aliases aliases = new Aliases();
            CollectionSource source = new CollectionSource(collection, aliases);
            Expr where = Expr.and(among(source.owner(), collection.ownerColumns(), 1), source.restriction());
            if (ofOneElement) {
                EntitySource target = requireNonNull(source.target());
                where = Expr.and(where, among(target.id(), target.entity().idColumns(), 1));
            }
            return plan(
                    SqlQuery.Select.of(List.of(Expr.template("count(*)")), source.from(), where),
                    new Shape.Value(bigint, 1),
                    aliases);
        });
    }

    @SuppressWarnings("unchecked") // Each question has one kind of shape.
    private <S extends Shape> Plan<S> cached(
            Plural collection, String question, int count, Supplier<Plan<S>> compiler) {
        return (Plan<S>) collections.get(new ByOwners(collection.site(), question, count), key -> compiler.get());
    }

    private <S extends Shape> Plan<S> plan(SqlQuery query, S shape, Aliases aliases) {
        RenderedSql sql = dialect.render(query);
        List<Codec> parameters = sql.slots().stream()
                .filter(Codec.class::isInstance)
                .map(Codec.class::cast)
                .toList();
        return new Plan<>(sql.text(), parameters, shape, Set.copyOf(aliases.tables()));
    }

    private static Expr among(List<Expr> key, List<Column> columns, int count) {
        List<Expr> parameters = columns.stream()
                .<Expr>map(column -> new Expr.Param(column.codec()))
                .toList();
        return count == 1
                ? Expr.equal(key, parameters)
                : new Expr.In(Expr.tuple(key), Collections.nCopies(count, Expr.tuple(parameters)));
    }
}
