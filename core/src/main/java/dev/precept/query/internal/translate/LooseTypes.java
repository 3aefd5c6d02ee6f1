package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.sql.SqlType;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.sql.internal.dialect.SqliteDecimals;
import dev.precept.type.internal.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes functions do what types do elsewhere, on a database whose decimals are doubles and whose times are text. */
final class LooseTypes {
    private final QuerySyntax syntax;
    private final boolean needed;

    LooseTypes(QuerySyntax syntax) {
        this.syntax = syntax;
        this.needed = syntax.has(QuerySyntax.Trait.LOOSE_TYPES);
    }

    /** Operands with operators between them, whose result is of the given type. */
    Expr arithmetic(List<Expr> operands, List<String> operators, @Nullable Codec result) {
        // The operator % would cut its operands to integers.
        if (!needed || !(mayBeDecimal(result) || (operators.contains("%") && !Family.isWhole(result)))) {
            return new Expr.Chain(operands, operators);
        }
        Expr sql = operands.get(0);
        for (int i = 0; i < operators.size(); i++) {
            String operator = operators.get(i);
            Expr next = operands.get(i + 1);
            if (operator.equals("%")) {
                sql = syntax.call("mod", sql, next);
            } else if (mayBeDecimal(result) && !operator.equals(syntax.operator("div"))) {
                sql = syntax.call("exact" + operator.charAt(operator.length() - 1), sql, next);
            } else {
                sql = new Expr.Chain(List.of(sql, next), List.of(operator));
            }
        }
        return sql;
    }

    /** Whether the database would round the constant as it reads it. Bound by its type, it is refused instead. */
    boolean rounds(Object constant, Codec type) {
        return needed
                && mayBeDecimal(type)
                && (constant instanceof BigDecimal || constant instanceof BigInteger)
                && SqliteDecimals.stored(new BigDecimal(constant.toString())) == null;
    }

    /** The name of the aggregate that adds up values of this type. */
    String sum(@Nullable Codec type) {
        return mayBeDecimal(type) ? syntax.operator("exact_sum") : "sum";
    }

    /** A custom type may be stored as one, and asking it would create it. */
    private static boolean mayBeDecimal(@Nullable Codec type) {
        return type != null
                && (Family.stored(type) == Family.OTHER
                        || type.javaClass() == BigDecimal.class
                        || type.javaClass() == BigInteger.class);
    }

    /** Values that meet each other, with each date as its midnight if a timestamp is among them. */
    List<Value> comparable(List<Value> values) {
        if (!needed
                || values.stream()
                        .noneMatch(value -> is(value, "datetime", "instant", "offset_datetime", "zoned_datetime"))) {
            return values;
        }
        return values.stream()
                .map(value -> is(value, "date")
                        ? value.in(
                                List.of(new Expr.Cast(value.columns().get(0), SqlType.of(SqlType.Kind.TIMESTAMP))),
                                null)
                        : value)
                .toList();
    }

    /** A value as a column of this type would convert it. A decimal is rounded only to a scale that the mapping states. */
    Expr assigned(Codec column, Value.Scalar value) {
        Codec given = value.codec();
        if (!needed || given == null || value.sql() instanceof Expr.Param || !column.isBuiltIn()) {
            return value.sql();
        }
        boolean decimal = column.javaClass() == BigDecimal.class;
        if (decimal && column.precision(0) == 0 && column.scale(0) == 0) {
            return syntax.call("exact", value.sql());
        }
        boolean whole = Family.isWhole(column) ? !Family.isWhole(given) : column.javaClass() == BigInteger.class;
        boolean otherTime = Family.of(column) == Family.TIME && given.javaClass() != column.javaClass();
        return decimal || whole || otherTime ? new Expr.Cast(value.sql(), column.sqlType()) : value.sql();
    }

    /** Several columns as one value that is equal to another if they all are. */
    Expr row(List<Expr> columns) {
        return !needed
                ? new Expr.Row(columns)
                : new Expr.Chain(
                        columns.stream()
                                .map(column -> Expr.template("quote({0}) || ','", column))
                                .toList(),
                        Collections.nCopies(columns.size() - 1, "||"));
    }

    private static boolean is(Value value, String... typeNames) {
        return value instanceof Value.Scalar scalar
                && Family.of(scalar.codec()) == Family.TIME
                && List.of(typeNames).contains(requireNonNull(scalar.codec()).typeName());
    }
}
