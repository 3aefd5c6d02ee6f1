package dev.precept.type.internal;

import dev.precept.sql.SqlType;
import dev.precept.type.Type;
import dev.precept.type.TypeContext;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.UUID;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A built-in type, put together from its parts. The setter and the comparison never see null. */
record JdbcType<T>(
        Function<TypeContext, SqlType> declaration,
        int jdbcType,
        Setter<T> setter,
        Getter<T> getter,
        UnaryOperator<T> copy,
        BiPredicate<T, T> equality)
        implements Type<T> {

    interface Setter<T> {
        void set(PreparedStatement statement, int index, T value, TypeContext context) throws SQLException;
    }

    interface Getter<T> {
        @Nullable
        T get(ResultSet row, int index, TypeContext context) throws SQLException;

        /** The getter to keep for one column. */
        default Getter<T> on(TypeContext context) {
            return this;
        }
    }

    /** A getter that is chosen once for each column, rather than for each value. */
    record Chosen<T>(Function<TypeContext, Getter<T>> choice) implements Getter<T> {

        @Override
        public Getter<T> on(TypeContext context) {
            return choice.apply(context).on(context);
        }

        @Override
        public @Nullable T get(ResultSet row, int index, TypeContext context) throws SQLException {
            return on(context).get(row, index, context);
        }
    }

    static <T> JdbcType<T> of(
            Function<TypeContext, SqlType> declaration, int jdbcType, Setter<T> setter, Getter<T> getter) {
        return new JdbcType<>(declaration, jdbcType, setter, getter, value -> value, Object::equals);
    }

    JdbcType<T> comparedBy(BiPredicate<T, T> comparison) {
        return new JdbcType<>(declaration, jdbcType, setter, getter, copy, comparison);
    }

    JdbcType<T> copiedBy(UnaryOperator<T> copier) {
        return new JdbcType<>(declaration, jdbcType, setter, getter, copier, equality);
    }

    JdbcType<T> declaredAs(Function<TypeContext, SqlType> other) {
        return new JdbcType<>(other, jdbcType, setter, getter, copy, equality);
    }

    /** The same type, which SQLite binds and reads in its own way. */
    JdbcType<T> onSqlite(Setter<T> ownSetter, Getter<T> ownGetter) {
        return new JdbcType<>(
                declaration,
                jdbcType,
                (statement, index, value, context) ->
                        (SqliteValues.apply(context) ? ownSetter : setter).set(statement, index, value, context),
                new Chosen<>(context -> SqliteValues.apply(context) ? ownGetter : getter),
                copy,
                equality);
    }

    /** This type, with the choice of its getter made once. */
    JdbcType<T> on(TypeContext context) {
        return new JdbcType<>(declaration, jdbcType, setter, getter.on(context), copy, equality);
    }

    JdbcType<T> onSqlite(Getter<T> ownGetter) {
        return onSqlite(setter, ownGetter);
    }

    /** A type for another class, stored as this one. */
    <U> JdbcType<U> adapted(Function<U, T> to, Function<T, U> from) {
        return of(
                declaration,
                jdbcType,
                (statement, index, value, context) -> setter.set(statement, index, to.apply(value), context),
                new Chosen<U>(column -> {
                    Getter<T> chosen = getter.on(column);
                    return (row, index, context) -> {
                        T stored = chosen.get(row, index, context);
                        return stored == null ? null : from.apply(stored);
                    };
                }));
    }

    @Override
    public SqlType sqlType(TypeContext context) {
        return declaration.apply(context);
    }

    @Override
    public void bind(PreparedStatement statement, int index, @Nullable T value, TypeContext context)
            throws SQLException {
        if (value == null) {
            setNull(statement, index, context);
        } else {
            setter.set(statement, index, value, context);
        }
    }

    private void setNull(PreparedStatement statement, int index, TypeContext context) throws SQLException {
        if (!context.platform().name().equals("postgresql")) {
            // MySQL's driver knows neither of these.
            boolean unknown = jdbcType == Types.OTHER || jdbcType == Types.TIMESTAMP_WITH_TIMEZONE;
            statement.setNull(index, unknown ? Types.NULL : jdbcType);
            return;
        }
        // The driver sends these without a type unless it is given the name, and "? is null" needs one.
        statement.setNull(
                index,
                jdbcType,
                switch (sqlType(context).kind()) {
                    case UUID -> "uuid";
                    case TIME -> "time";
                    case TIMESTAMP -> "timestamp";
                    case INSTANT -> "timestamptz";
                    default -> null;
                });
    }

    @Override
    public @Nullable T read(ResultSet row, int index, TypeContext context) throws SQLException {
        return getter.get(row, index, context);
    }

    @Override
    public T snapshot(T value, TypeContext context) {
        return copy.apply(value);
    }

    @Override
    public boolean same(T snapshot, T value, TypeContext context) {
        // Digits that the column would cut off are no change.
        return equality.test(snapshot, value)
                || (value instanceof java.time.temporal.Temporal
                        && TimeTypes.canonical(snapshot, context).equals(TimeTypes.canonical(value, context)));
    }
}
