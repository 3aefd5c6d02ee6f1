package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.QueryText;
import dev.precept.sql.internal.Expr;
import dev.precept.type.internal.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Translates expressions that give a value. What has no type of its own takes that of the value it meets. */
final class Expressions {

    private static final Set<String> PASS_ON = Set.of("current_timestamp", "date_add", "date_sub");

    private final Translation query;

    Expressions(Translation query) {
        this.query = query;
    }

    /** The model is what the value meets, if anything. */
    Value value(Node node, @Nullable Value model) {
        long before = query.growth.total();
        Value value = query.storage.like(translated(node, model), model);
        query.growth.add(before, value, node.at());
        return query.scope.clause == Scope.Clause.HAVING && value instanceof Value.Scalar scalar
                ? query.aggregates.inHaving(scalar)
                : value;
    }

    private Value translated(Node node, @Nullable Value model) {
        if (node instanceof Node.Path path) {
            return query.paths.resolves(path) || path.at() == QueryText.NOWHERE
                    ? query.paths.value(path)
                    : query.constants.named(path, model);
        } else if (node instanceof Node.Literal literal) {
            return query.constants.literal(literal, model);
        } else if (node instanceof Node.Parameter parameter) {
            return query.placeholders.like(parameter, model);
        } else if (node instanceof Node.Test) {
            return query.scalar(query.conditions.condition(node), Boolean.class);
        } else if (node instanceof Node.Arithmetic arithmetic) {
            return arithmetic(arithmetic);
        } else if (node instanceof Node.Case choice) {
            return choice(choice, model);
        } else if (node instanceof Node.Subquery subquery) {
            return query.subqueries.scalar(subquery);
        } else if (node instanceof Node.Indexed element) {
            return query.entityFunctions.elementAt(element);
        } else if (node instanceof Node.Treat treat) {
            Value.Entity entity = entity(treat.operand());
            return query.paths.treat(entity, query.paths.subclass(entity.model(), treat.entity()), false);
        } else if (node instanceof Node.Tuple tuple) {
            List<Value> models = model instanceof Value.Tuple other
                            && other.parts().size() == tuple.parts().size()
                    ? other.parts()
                    : null;
            return new Value.Tuple(IntStream.range(0, tuple.parts().size())
                    .mapToObj(i -> value(tuple.parts().get(i), models == null ? null : models.get(i)))
                    .toList());
        } else if (node instanceof Node.New || node instanceof Node.Partial) {
            throw query.error(
                    node.at(),
                    "NEW and PARTIAL can only stand in the outermost SELECT. A set operation takes one NEW, as the only item of each query.");
        }
        return query.functions.call(node, model);
    }

    /** A value that stands alone, as a selected item or an argument does. */
    Value standalone(Node node, @Nullable Value model) {
        Value value = value(node, model);
        return value instanceof Value.Scalar scalar ? query.placeholders.typed(scalar) : value;
    }

    /** A value of one column. An entity stands for its id. */
    Value.Scalar scalar(Node node, @Nullable Value model) {
        Value value = standalone(node, model);
        if (value instanceof Value.Type && model != null) {
            check(node, model, value);
        }
        return single(node, value);
    }

    Value.Scalar single(Node node, Value value) {
        List<Value.Scalar> columns = value.scalars();
        if (columns.size() != 1) {
            throw query.error(
                    node.at(),
                    "This has " + columns.size() + " columns, and only one can stand here. Name one of its fields.");
        }
        return columns.get(0);
    }

    Value.Entity entity(Node node) {
        if (value(node, null) instanceof Value.Entity entity) {
            return entity;
        }
        throw query.error(node.at(), "This is not an entity.");
    }

    /** Translates values that meet each other: first those with a type of their own, then the rest by these. */
    List<Value> alike(List<Node> nodes, @Nullable Value outer) {
        Value[] values = new Value[nodes.size()];
        int[] ranks = nodes.stream().mapToInt(this::adaptability).toArray();
        Value model = null;
        for (int rank = 0; rank <= 2; rank++) {
            for (int i = 0; i < values.length; i++) {
                if (ranks[i] == rank) {
                    Node node = nodes.get(i);
                    Value met = model != null ? model : outer;
                    // A literal says too little of a parameter: 0 may meet a decimal.
                    values[i] = node instanceof Node.Parameter parameter
                                    && met instanceof Value.Scalar scalar
                                    && scalar.sql() instanceof Expr.Literal
                            ? query.placeholders.open(parameter, scalar.codec())
                            : value(node, met);
                    if (model != null) {
                        check(node, model, values[i]);
                    }
                    boolean untyped = values[i] instanceof Value.Scalar scalar && scalar.codec() == null;
                    model = model == null && !untyped ? values[i] : model;
                }
            }
        }
        return query.looseTypes.comparable(List.of(values));
    }

    /** 0 for what has a type of its own, 1 for a constant, 2 for what has none at all. */
    int adaptability(Node node) {
        if (node instanceof Node.Case choice) {
            return Stream.concat(choice.results().stream(), Stream.ofNullable(choice.otherwise()))
                    .mapToInt(this::adaptability)
                    .min()
                    .orElse(0);
        }
        if (node instanceof Node.Tuple tuple) {
            return tuple.parts().stream().mapToInt(this::adaptability).min().orElse(0);
        }
        if (node instanceof Node.Call call
                && (PASS_ON.contains(call.name()) || call.name().equals("coalesce"))) {
            return call.arguments().stream()
                    .limit(call.name().equals("coalesce") ? Long.MAX_VALUE : 1)
                    .mapToInt(this::adaptability)
                    .min()
                    .orElse(1);
        }
        if (node instanceof Node.Literal literal) {
            return literal.value() == null ? 2 : 1;
        }
        return node instanceof Node.Parameter
                ? 2
                : node instanceof Node.Path path && !query.paths.resolves(path) ? 1 : 0;
    }

    /** Refuses two values that cannot be compared, and that one database would refuse while another converts them. */
    void check(Node node, Value model, Value value) {
        List<Value.Scalar> expected = model.scalars();
        List<Value.Scalar> given = value.scalars();
        boolean fits = expected.size() == given.size();
        if (Value.withoutId(model) instanceof Value.Entity one
                && Value.withoutId(value) instanceof Value.Entity other) {
            fits &= one.model().root() == other.model().root();
        } else if (model instanceof Value.Type one && value instanceof Value.Type other) {
            fits &= one.root() == other.root();
        } else if (model instanceof Value.Type || value instanceof Value.Type) {
            // A discriminator value may stand for its class.
            Value.Type type = (Value.Type) (model instanceof Value.Type ? model : value);
            Class<?> discriminator = type.root().parts().discriminatorValue().getClass();
            fits &= (model == type ? value : model) instanceof Value.Scalar other
                    && (other.codec() == null || other.codec().javaClass() == discriminator);
        }
        for (int i = 0; fits && i < given.size(); i++) {
            Family one = Family.stored(expected.get(i).codec());
            Family other = Family.stored(given.get(i).codec());
            // Every database reads a number from a string literal.
            boolean quotedNumber = one == Family.NUMBER
                    && given.get(i).sql() instanceof Expr.Literal literal
                    && literal.value() instanceof String text
                    && text.matches("-?\\d+(\\.\\d+)?");
            fits = one == other || one == Family.OTHER || other == Family.OTHER || quotedNumber;
        }
        if (!fits) {
            String met = describe(model);
            throw query.error(
                    node.at(),
                    "This is " + describe(value) + ", but it meets "
                            + (met.equals(describe(value)) ? "one that is stored in another way" : met) + ".");
        }
    }

    static String describe(Value value) {
        if (value instanceof Value.Scalar scalar) {
            return scalar.codec() == null
                    ? "a plain value"
                    : "a value of the class " + scalar.codec().javaClass().getSimpleName();
        } else if (value instanceof Value.Entity entity) {
            return "the entity " + entity.model();
        } else if (value instanceof Value.Id id) {
            return "the id of " + id.entity().model();
        } else if (value instanceof Value.Type type) {
            return "a class of " + type.root();
        }
        return "a row of " + value.scalars().size() + " columns";
    }

    /** The kind of value that holds each of these. */
    static Value common(List<Value> values) {
        Value common = values.get(0);
        for (Value value : values) {
            if (common instanceof Value.Scalar one) {
                common = one.codec() == null
                        ? value
                        : Family.wider(one, value.scalars().get(0));
            } else if (value instanceof Value.Scalar other && other.codec() != null) {
                common = Family.wider(common.scalars().get(0), other);
            } else if (common instanceof Value.Entity one && value instanceof Value.Entity other) {
                EntityModel model = one.model();
                while (!other.model().isA(model)) {
                    model = requireNonNull(model.parent());
                }
                common = new Value.Entity(model, one.id(), null, null, true, Expr.TRUE);
            }
        }
        return common;
    }

    /** One of several alternatives, chosen by SQL that is written from their columns. */
    Value oneOf(List<Node> nodes, @Nullable Value model, Function<List<Expr>, Expr> writer) {
        List<Value> values = alike(nodes, model);
        List<Expr> columns = IntStream.range(0, nodes.size())
                .mapToObj(i -> query.placeholders
                        .typed(single(nodes.get(i), values.get(i)))
                        .sql())
                .toList();
        return common(values).in(List.of(writer.apply(columns)), null);
    }

    private Value choice(Node.Case choice, @Nullable Value model) {
        Node operand = choice.operand();
        List<Expr> arguments = new ArrayList<>();
        if (operand == null) {
            choice.tests().forEach(test -> arguments.add(query.conditions.condition(test)));
        } else {
            List<Node> compared =
                    Stream.concat(choice.tests().stream(), Stream.of(operand)).toList();
            List<Value> values = alike(compared, null);
            IntStream.range(0, values.size())
                    .forEach(i -> arguments.add(query.placeholders
                            .typed(single(compared.get(i), values.get(i)))
                            .sql()));
        }
        int branches = choice.tests().size();
        int firstResult = arguments.size();
        StringBuilder sql = new StringBuilder(operand == null ? "case" : "case {" + branches + "}");
        IntStream.range(0, branches).forEach(i -> sql.append(" when {" + i + "} then {" + (firstResult + i) + "}"));
        sql.append(choice.otherwise() == null ? " end" : " else {" + (firstResult + branches) + "} end");
        return oneOf(
                Stream.concat(choice.results().stream(), Stream.ofNullable(choice.otherwise()))
                        .toList(),
                model,
                results -> new Expr.Template(
                        sql.toString(),
                        Stream.concat(arguments.stream(), results.stream()).toList()));
    }

    private Value arithmetic(Node.Arithmetic arithmetic) {
        List<Node> nodes = arithmetic.operands();
        boolean additive = "+-".contains(arithmetic.operators().get(0));
        Value.Scalar[] operands = new Value.Scalar[nodes.size()];
        Value.Scalar model = null;
        for (int i = 0; i < operands.length; i++) {
            if (adaptability(nodes.get(i)) == 0) {
                operands[i] = number(nodes.get(i), null);
                model = model == null ? operands[i] : Family.wider(model, operands[i]);
            }
        }
        // What is added to a custom type is of that type; a factor is not.
        Value.Scalar met = model != null && (additive || Family.of(model.codec()) == Family.NUMBER) ? model : null;
        for (int i = 0; i < operands.length; i++) {
            operands[i] = operands[i] != null ? operands[i] : number(nodes.get(i), met);
        }
        Value.Scalar result = operands[0];
        boolean unknown = result.codec() == null;
        List<String> operators = new ArrayList<>();
        for (int i = 1; i < operands.length; i++) {
            result = Family.wider(result, operands[i]);
            unknown |= operands[i].codec() == null;
            String operator = arithmetic.operators().get(i - 1);
            if (operator.equals("/") && result.codec() != null && result.codec().javaClass() == BigInteger.class) {
                result = query.scalar(result.sql(), BigDecimal.class);
            }
            if (operator.equals("%") && Family.isFractional(result.codec())) {
                // H2 gives a remainder the type of the divisor.
                operands[i] = operands[i].with(query.syntax.call("exact", operands[i].sql()));
            }
            operators.add(
                    operator.equals("/")
                            ? query.syntax.operator(!unknown && Family.isWhole(result.codec()) ? "div" : "fdiv")
                            : operator);
        }
        Codec codec = result.codec();
        boolean small = Family.isWhole(codec) && requireNonNull(codec).javaClass() != Long.class;
        return new Value.Scalar(
                query.looseTypes.arithmetic(
                        Arrays.stream(operands).map(Value.Scalar::sql).toList(), operators, unknown ? null : codec),
                unknown ? null : small ? query.codec(Integer.class) : codec,
                true);
    }

    /** An operand of arithmetic. A parameter keeps its own class of number, so that an integer can be multiplied by 1.5. */
    Value.Scalar number(Node node, Value.@Nullable Scalar model) {
        Value.Scalar value =
                node instanceof Node.Parameter parameter && (model == null || Family.of(model.codec()) == Family.NUMBER)
                        ? query.placeholders.typed(query.placeholders.open(
                                parameter, model == null ? query.codec(Integer.class) : model.codec()))
                        : scalar(node, model);
        Family family = Family.stored(value.codec());
        if (family != Family.NUMBER && family != Family.OTHER) {
            throw query.error(
                    node.at(),
                    "This is " + describe(value) + ", but a number is needed."
                            + (family == Family.TIME
                                    ? " For dates, use DATE_ADD, DATE_SUB or DATE_DIFF."
                                    : family == Family.TEXT ? " For strings, use || or CAST." : ""));
        }
        return value;
    }
}
