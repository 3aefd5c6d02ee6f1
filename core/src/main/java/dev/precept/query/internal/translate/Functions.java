package dev.precept.query.internal.translate;

import dev.precept.query.QueryException;
import dev.precept.query.internal.syntax.Node;
import dev.precept.sql.SqlType;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Spelling;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Translates calls of the functions of strings, numbers and dates, and the application's own. */
final class Functions {

    /**
     * A function that needs nothing but its arguments' types.
     *
     * @param arguments a letter for each: s for a string, i for an integer, n for a number, t for a date or time
     * @param result null if it is that of the first argument
     */
    private record Signature(
            String arguments, int required, @Nullable Class<?> result) {}

    private static final Map<String, Signature> PLAIN = signatures();
    private static final List<String> UNITS = List.of("second", "minute", "hour", "day", "week", "month", "year");
    private static final List<Integer> SECONDS = List.of(1, 60, 3600, 86_400, 604_800);
    private static final Set<String> OTHERS = Set.of(
            "concat",
            "coalesce",
            "nullif",
            "least",
            "greatest",
            "date_add",
            "date_sub",
            "function",
            "current_timestamp",
            "cast",
            "trim",
            "extract",
            "treat");
    private static final Map<String, String> SYNONYMS = Map.of(
            "ceil",
            "ceiling",
            "ifnull",
            "coalesce",
            "char_length",
            "length",
            "character_length",
            "length",
            "substr",
            "substring",
            "local_date",
            "current_date",
            "local_time",
            "current_time",
            "local_timestamp",
            "local_datetime",
            "now",
            "current_timestamp",
            "pow",
            "power");
    private final Translation query;

    Functions(Translation query) {
        this.query = query;
    }

    private static Map<String, Signature> signatures() {
        Map<String, Signature> all = new HashMap<>();
        BiConsumer<String, Signature> define =
                (names, signature) -> List.of(names.split(" ", -1)).forEach(name -> all.put(name, signature));
        define.accept("lower upper", new Signature("s", 1, String.class));
        define.accept("trim_both trim_leading trim_trailing", new Signature("ss", 2, String.class));
        define.accept("left right repeat", new Signature("si", 2, String.class));
        define.accept("substring", new Signature("sii", 2, String.class));
        define.accept("replace", new Signature("sss", 3, String.class));
        define.accept("lpad rpad", new Signature("sis", 2, String.class));
        define.accept("regexp_like regexp_like_ci", new Signature("ss", 2, Boolean.class));
        define.accept("length", new Signature("s", 1, Integer.class));
        define.accept("locate", new Signature("ssi", 2, Integer.class));
        define.accept("abs floor ceiling", new Signature("n", 1, null));
        define.accept("round", new Signature("ni", 1, null));
        define.accept("mod bit_and bit_or bit_xor", new Signature("nn", 2, null));
        define.accept("sign", new Signature("n", 1, Integer.class));
        define.accept(
                "sqrt exp ln log10 sin cos tan asin acos atan degrees radians", new Signature("n", 1, Double.class));
        define.accept("power atan2", new Signature("nn", 2, Double.class));
        define.accept("pi random", new Signature("", 0, Double.class));
        define.accept(
                "year quarter month week day day_of_week day_of_year hour minute second",
                new Signature("t", 1, Integer.class));
        define.accept("seconds", new Signature("t", 1, Double.class));
        define.accept("epoch", new Signature("t", 1, Long.class));
        define.accept("date", new Signature("t", 1, LocalDate.class));
        define.accept("time", new Signature("t", 1, LocalTime.class));
        define.accept("date_diff", new Signature("tt", 2, Integer.class));
        define.accept("current_date", new Signature("", 0, LocalDate.class));
        define.accept("current_time", new Signature("", 0, LocalTime.class));
        define.accept("local_datetime", new Signature("", 0, LocalDateTime.class));
        define.accept("current_instant", new Signature("", 0, Instant.class));
        return Map.copyOf(all);
    }

    Value call(Node node, @Nullable Value model) {
        if (node instanceof Node.Cast cast) {
            return Casts.of(query, cast);
        } else if (node instanceof Node.Over over) {
            return query.aggregates.window(over);
        } else if (node instanceof Node.Custom custom) {
            // The template may be an operator, which must not mix with those around the call.
            return query.scalar(
                    new Expr.Template("(" + custom.sql() + ")", columns(custom.arguments())), custom.type());
        }
        Node.Call call = (Node.Call) node;
        String name = SYNONYMS.getOrDefault(call.name(), call.name());
        if (Aggregates.NAMES.contains(name)) {
            return query.aggregates.grouping(call);
        }
        if (call.distinct()) {
            throw query.error(call.at(), "Only an aggregate can have DISTINCT.");
        }
        Signature signature = PLAIN.get(name);
        if (signature != null) {
            return plain(call, name, signature);
        }
        return EntityFunctions.NAMES.contains(name) ? query.entityFunctions.call(call) : special(call, name, model);
    }

    private Value special(Node.Call call, String name, @Nullable Value model) {
        List<Node> arguments = call.arguments();
        return switch (name) {
            case "-" -> {
                Value.Scalar operand = query.expressions.number(arguments.get(0), null);
                yield operand.with(Expr.template("(-{0})", operand.sql()));
            }
            case "concat" -> {
                List<Expr> parts = checkCount(call, 1, Integer.MAX_VALUE).stream()
                        .map(part -> anyText(part).sql())
                        .toList();
                yield query.scalar(
                        query.syntax.has(QuerySyntax.Trait.CONCAT_FUNCTION)
                                ? QuerySyntax.plainCall("concat", parts)
                                : new Expr.Chain(parts, Collections.nCopies(parts.size() - 1, "||")),
                        String.class);
            }
            case "str" -> query.scalar(query.syntax.call("text", columns(checkCount(call, 1, 1))), String.class);
            case "coalesce", "least", "greatest", "nullif" ->
                query.expressions.oneOf(
                        checkCount(
                                call, name.equals("coalesce") ? 1 : 2, name.equals("nullif") ? 2 : Integer.MAX_VALUE),
                        model,
                        columns -> columns.size() == 1
                                ? columns.get(0)
                                : QuerySyntax.plainCall(query.syntax.operator(name), columns));
            case "current_timestamp" -> {
                checkCount(call, 0, 0);
                yield model instanceof Value.Scalar met && Family.isInstant(met.codec())
                        ? met.with(query.syntax.call("current_instant"))
                        : query.scalar(query.syntax.call("local_datetime"), LocalDateTime.class);
            }
            case "date_add", "date_sub" -> moved(call, model);
            case "function" -> database(call);
            default -> throw unknown(call);
        };
    }

    private QueryException unknown(Node.Call call) {
        if (Aggregates.WINDOWS.contains(call.name())) {
            return query.error(call.at(), call.name() + " needs a window. Add OVER (ORDER BY ...).");
        }
        List<String> known = Stream.of(
                        PLAIN.keySet(),
                        Aggregates.NAMES,
                        Aggregates.WINDOWS,
                        OTHERS,
                        EntityFunctions.NAMES,
                        query.environment.functions().keySet())
                .flatMap(Set::stream)
                .toList();
        return query.error(
                call.at(),
                "There is no function \"" + call.name() + "\"." + Spelling.suggest(call.name(), known)
                        + " To call one of the database, register a QueryFunction, or write FUNCTION('name', ...).");
    }

    List<Node> checkCount(Node.Call call, int least, int most) {
        int count = call.arguments().size();
        if (count < least || count > most) {
            String range = least == most
                    ? "" + least
                    : most == Integer.MAX_VALUE ? "at least " + least : least + " to " + most;
            throw query.error(
                    call.at(),
                    call.name() + " takes " + range + (range.endsWith("1") ? " argument" : " arguments") + ", but has "
                            + count + ".");
        }
        return call.arguments();
    }

    private List<Expr> columns(List<Node> nodes) {
        return nodes.stream()
                .map(node -> query.expressions.scalar(node, null).sql())
                .toList();
    }

    private Value plain(Node.Call call, String name, Signature signature) {
        List<Value.Scalar> arguments = new ArrayList<>();
        for (Node node :
                checkCount(call, signature.required(), signature.arguments().length())) {
            arguments.add(
                    switch (signature.arguments().charAt(arguments.size())) {
                        case 's' -> text(node);
                        case 'i' -> integer(node);
                        case 'n' -> query.expressions.number(node, null);
                        default -> {
                            Value.Scalar time = time(node, null);
                            yield Family.isInstant(time.codec())
                                    ? time.with(query.syntax.call("utc", time.sql()))
                                    : time;
                        }
                    });
        }
        boolean fractions =
                name.equals("mod") && arguments.stream().anyMatch(argument -> Family.isFractional(argument.codec()));
        Expr sql = query.syntax.call(
                name,
                arguments.stream()
                        .map(argument -> fractions ? query.syntax.call("exact", argument.sql()) : argument.sql())
                        .toList());
        if (signature.result() != null) {
            return query.scalar(sql, signature.result());
        }
        return (signature.arguments().equals("nn")
                        ? Family.wider(arguments.get(0), arguments.get(1))
                        : arguments.get(0))
                .with(sql);
    }

    /** A string. A value of a built-in type that is stored as something else becomes its text. */
    Value.Scalar text(Node node) {
        return asText(query.expressions.scalar(node, query.scalar(Expr.TRUE, String.class)));
    }

    private Value.Scalar anyText(Node node) {
        return node instanceof Node.Parameter parameter
                ? asText(query.placeholders.typed(query.placeholders.open(parameter, query.codec(String.class))))
                : text(node);
    }

    private Value.Scalar asText(Value.Scalar value) {
        Codec codec = value.codec();
        boolean other = codec != null && codec.isBuiltIn() && Family.of(codec) != Family.TEXT;
        return other ? query.scalar(query.syntax.call("text", value.sql()), String.class) : value;
    }

    private Value.Scalar integer(Node node) {
        Value.Scalar model = query.scalar(Expr.TRUE, Integer.class);
        Value.Scalar value = node instanceof Node.Parameter
                ? query.expressions.scalar(node, model)
                : query.expressions.number(node, null);
        boolean fits = value.codec() != null
                && value.codec().javaClass() == Integer.class
                && !(value.sql() instanceof Expr.Subquery);
        return fits ? value : model.with(new Expr.Cast(value.sql(), SqlType.of(SqlType.Kind.INTEGER)));
    }

    private Value.Scalar time(Node node, @Nullable Value model) {
        Value.Scalar usual = model instanceof Value.Scalar met && Family.of(met.codec()) == Family.TIME
                ? met
                : query.scalar(Expr.TRUE, LocalDateTime.class);
        Value.Scalar value = node instanceof Node.Parameter parameter
                ? query.placeholders.typed(query.placeholders.open(parameter, usual.codec()))
                : query.expressions.scalar(node, usual);
        Family family = Family.stored(value.codec());
        if (family != Family.TIME && family != Family.OTHER) {
            throw query.error(node.at(), "This is " + Expressions.describe(value) + ", but a date or time is needed.");
        }
        return value;
    }

    private Value moved(Node.Call call, @Nullable Value model) {
        Node unitNode = checkCount(call, 3, 3).get(2);
        String unit = unitNode instanceof Node.Literal literal
                ? String.valueOf(literal.value()).toLowerCase(Locale.ROOT)
                : "";
        if (!UNITS.contains(unit)) {
            throw query.error(unitNode.at(), "Expected a unit in quotes: one of " + UNITS + ".");
        }
        Value.Scalar time = time(call.arguments().get(0), model);
        Value.Scalar number = query.expressions.number(call.arguments().get(1), null);
        Expr amount = call.name().equals("date_sub") ? Expr.template("(-{0})", number.sql()) : number.sql();
        boolean instant = Family.isInstant(time.codec());
        Expr start = instant ? query.syntax.call("before_adding", time.sql()) : time.sql();
        // Some databases round the amount to whole units.
        Expr sum = Family.isFractional(number.codec()) && UNITS.indexOf(unit) < UNITS.indexOf("month")
                ? query.syntax.call(
                        "add_seconds",
                        start,
                        new Expr.Binary(amount, "*", new Expr.Literal(SECONDS.get(UNITS.indexOf(unit)))))
                : query.syntax.call("add_" + unit, start, amount);
        Expr sql = instant ? query.syntax.call("after_adding", sum) : sum;
        if (time.codec() == null || time.codec().javaClass() != LocalDate.class) {
            return time.with(sql);
        }
        return UNITS.indexOf(unit) < UNITS.indexOf("day")
                ? query.scalar(sql, LocalDateTime.class)
                : time.with(query.syntax.call("date", sql));
    }

    private Value database(Node.Call call) {
        Node first = checkCount(call, 1, Integer.MAX_VALUE).get(0);
        if (!(first instanceof Node.Literal literal
                && literal.value() instanceof String name
                && name.matches("[A-Za-z_][\\w.]*"))) {
            throw query.error(first.at(), "Expected the name of a function of the database, in quotes.");
        }
        return query.scalar(
                QuerySyntax.plainCall(
                        name,
                        columns(call.arguments().subList(1, call.arguments().size()))),
                Object.class);
    }
}
