package dev.precept.query.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.precept.query.internal.plan.Plan;
import dev.precept.query.internal.plan.Slot;
import dev.precept.query.internal.plan.Slot.Target;
import dev.precept.query.internal.syntax.Node;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.type.internal.Codec;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns parameters into slots, each with the type of what it meets. */
final class Placeholders {

    private final Translation query;
    private final Set<Object> keys = new LinkedHashSet<>();
    private final Map<Object, Class<?>> assumed = new HashMap<>();
    private final Map<Object, Codec> met = new HashMap<>();

    Placeholders(Translation query) {
        this.query = query;
    }

    Plan.Parameters parameters() {
        return new Plan.Parameters(Collections.unmodifiableSet(keys), Map.copyOf(assumed));
    }

    void declare(@Nullable Node node) {
        if (node instanceof Node.Parameter parameter) {
            keys.add(parameter.key());
        }
    }

    /** A parameter of the same kind as another value. */
    Value like(Node.Parameter parameter, @Nullable Value model) {
        if (model == null || (model instanceof Value.Scalar scalar && scalar.codec() == null)) {
            return open(parameter, met.get(parameter.key()));
        }
        declare(parameter);
        if (model instanceof Value.Scalar scalar) {
            met.putIfAbsent(parameter.key(), requireNonNull(scalar.codec()));
        }
        Target target = model.target();
        return model.in(
                IntStream.range(0, target.width())
                        .<Expr>mapToObj(column -> new Expr.Param(new Slot.Argument(parameter.key(), target, column)))
                        .toList(),
                null);
    }

    /** A parameter whose value's own class counts, as a factor's does. Another class than the usual gets its own plan. */
    Value.Scalar open(Node.Parameter parameter, @Nullable Codec usual) {
        declare(parameter);
        Class<?> actual = query.request.classes().get(parameter.key());
        assumed.merge(
                parameter.key(),
                usual == null ? Void.class : usual.javaClass(),
                (one, other) -> one == other ? one : Void.class);
        Codec codec = actual == null || (usual != null && usual.javaClass() == actual)
                ? usual
                : query.environment.codecs().find(actual);
        return new Value.Scalar(
                new Expr.Param(new Slot.Argument(parameter.key(), new Target.Scalar(codec), 0)), codec, true);
    }

    Expr isNull(Node.Parameter parameter) {
        declare(parameter);
        return new Expr.IsNull(
                typed(query.scalar(new Expr.Param(new Slot.Presence(parameter.key())), Integer.class))
                        .sql(),
                false);
    }

    Expr among(List<Expr> operand, Node.Parameter list, Target target, boolean negated) {
        declare(list);
        return among(operand, new Slot.Among(list.key(), target, negated));
    }

    static Expr among(List<Expr> operand, Slot.Among list) {
        return Expr.template("({0} {1})", Expr.tuple(operand), new Expr.Gap(list));
    }

    /** A value of the execution's own. */
    static Expr own(Object key, @Nullable Codec codec) {
        return new Expr.Param(new Slot.Argument(key, new Target.Scalar(codec), 0));
    }

    /** For a place where nothing tells the database a parameter's type, and it does not wait for the value. */
    Value.Scalar typed(Value.Scalar value) {
        Codec codec = value.codec();
        Family family = Family.of(codec);
        if (!(value.sql() instanceof Expr.Param)
                || codec == null
                || family == Family.OTHER
                || !query.syntax.has(QuerySyntax.Trait.EARLY_TYPING)) {
            return value;
        }
        if (family == Family.TEXT || codec.javaClass() == BigDecimal.class) {
            return value.with(query.syntax.call(family == Family.TEXT ? "text" : "exact", value.sql()));
        }
        return value.with(new Expr.Cast(value.sql(), codec.sqlType()));
    }
}
