package dev.precept.query.internal.translate;

import dev.precept.query.QueryException;
import dev.precept.query.internal.syntax.Node;
import dev.precept.sql.SqlType;
import dev.precept.sql.internal.Expr;
import dev.precept.sql.internal.QuerySyntax;
import dev.precept.sql.internal.SqlQuery;
import dev.precept.type.internal.BuiltInTypes;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Spelling;
import java.math.BigDecimal;
import java.math.BigInteger;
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
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Translates calls of the functions of strings, numbers and dates, aggregates, casts, and the application's own. */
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
    private static final Set<String> AGGREGATES = Set.of("count", "sum", "avg", "min", "max");
    private static final Set<String> WINDOWS =
            Set.of("row_number", "rank", "dense_rank", "lag", "lead", "first_value", "last_value");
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
    private static final Map<String, Class<?>> CASTS = casts();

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

    private static Map<String, Class<?>> casts() {
        Map<String, Class<?>> all = new HashMap<>(Map.of(
                "int",
                Integer.class,
                "bigint",
                Long.class,
                "text",
                String.class,
                "varchar",
                String.class,
                "char",
                String.class,
                "decimal",
                BigDecimal.class,
                "numeric",
                BigDecimal.class,
                "date",
                LocalDate.class,
                "time",
                LocalTime.class,
                "timestamp",
                LocalDateTime.class));
        Stream.of(
                        String.class,
                        Short.class,
                        Integer.class,
                        Long.class,
                        Float.class,
                        Double.class,
                        BigDecimal.class,
                        BigInteger.class,
                        Boolean.class,
                        LocalDate.class,
                        LocalTime.class,
                        LocalDateTime.class,
                        UUID.class)
                .forEach(type -> all.put(type.getSimpleName().toLowerCase(Locale.ROOT), type));
        return Map.copyOf(all);
    }

    Value call(Node node, @Nullable Value model) {
        if (node instanceof Node.Cast cast) {
            return cast(cast);
        } else if (node instanceof Node.Over over) {
            return window(over);
        } else if (node instanceof Node.Custom custom) {
            // The template may be an operator, which must not mix with those around the call.
            return query.scalar(
                    new Expr.Template("(" + custom.sql() + ")", columns(custom.arguments())), custom.type());
        }
        Node.Call call = (Node.Call) node;
        String name = SYNONYMS.getOrDefault(call.name(), call.name());
        if (AGGREGATES.contains(name)) {
            return grouping(call);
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
                        columns -> QuerySyntax.plainCall(name, columns));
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
        if (WINDOWS.contains(call.name())) {
            return query.error(call.at(), call.name() + " needs a window. Add OVER (ORDER BY ...).");
        }
        List<String> known = Stream.of(
                        PLAIN.keySet(),
                        AGGREGATES,
                        WINDOWS,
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
        Expr sql = query.syntax.call(
                name, arguments.stream().map(Value.Scalar::sql).toList());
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
        Expr amount = query.expressions.number(call.arguments().get(1), null).sql();
        Expr sql = query.syntax.call(
                "add_" + unit, time.sql(), call.name().equals("date_sub") ? Expr.template("(-{0})", amount) : amount);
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

    private Value cast(Node.Cast cast) {
        String written = cast.type().text();
        Class<?> type =
                CASTS.get(written.substring(written.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT));
        if (type == null) {
            throw query.error(
                    cast.type().at(),
                    "There is no cast to \"" + written + "\"." + Spelling.suggest(written, CASTS.keySet()));
        }
        Expr operand = query.expressions.scalar(cast.operand(), null).sql();
        List<Integer> sizes = cast.sizes();
        if (type == String.class) {
            Expr text = query.syntax.call("text", operand);
            return query.scalar(
                    sizes.isEmpty() ? text : query.syntax.call("left", text, new Expr.Literal(sizes.get(0))), type);
        }
        if (type == BigDecimal.class) {
            return query.scalar(
                    sizes.isEmpty()
                            ? query.syntax.call("exact", operand)
                            : new Expr.Cast(
                                    operand, SqlType.decimal(sizes.get(0), sizes.size() > 1 ? sizes.get(1) : 0)),
                    type);
        }
        Codec codec = query.codec(type);
        return query.scalar(
                new Expr.Cast(operand, BuiltInTypes.get(codec.typeName()).sqlType(codec)), type);
    }

    private Value grouping(Node.Call call) {
        Scope scope = query.scope;
        boolean allowed = scope.clause == Scope.Clause.SELECT
                || scope.clause == Scope.Clause.HAVING
                || scope.clause == Scope.Clause.ORDER;
        if (!allowed || scope.insideAggregate) {
            throw query.error(
                    call.at(), "An aggregate can only stand in SELECT, HAVING or ORDER BY, and not inside another.");
        }
        scope.aggregates = true;
        scope.insideAggregate = true;
        Value.Scalar value = aggregate(call, UnaryOperator.identity());
        scope.insideAggregate = false;
        return value;
    }

    private Value.Scalar aggregate(Node.Call call, UnaryOperator<Expr> window) {
        String name = call.name();
        String pattern = name + (call.distinct() ? "(distinct {0})" : "({0})");
        if (name.equals("count")) {
            List<Expr> columns = checkCount(call, 0, 1).isEmpty()
                    ? List.of()
                    : query.expressions
                            .standalone(call.arguments().get(0), null)
                            .columns();
            Expr count = columns.isEmpty() ? Expr.template("count(*)") : Expr.template(pattern, columns.get(0));
            if (columns.size() > 1 && call.distinct()) {
                count = query.syntax.has(QuerySyntax.Trait.COUNTS_LISTS)
                        ? Expr.template("count(distinct {0})", QuerySyntax.list(columns))
                        : Expr.template(
                                "count(distinct case when {0} is not null then {1} end)",
                                columns.get(0), new Expr.Row(columns));
            }
            return new Value.Scalar(window.apply(count), query.codec(Long.class), false);
        }
        Node argument = checkCount(call, 1, 1).get(0);
        if (name.equals("min") || name.equals("max")) {
            Value.Scalar value = query.expressions.scalar(argument, null);
            return value.with(window.apply(Expr.template(pattern, value.sql())));
        }
        Value.Scalar value = query.expressions.number(argument, null);
        if (name.equals("avg")) {
            return query.scalar(
                    window.apply(Expr.template(pattern, query.syntax.call("averaged", value.sql()))), Double.class);
        }
        Expr sum = window.apply(Expr.template(pattern, value.sql()));
        if (Family.isWhole(value.codec())) {
            // Databases widen the sum to a decimal, which would then divide as one.
            return query.scalar(new Expr.Cast(sum, SqlType.of(SqlType.Kind.BIGINT)), Long.class);
        }
        return value.codec() != null && value.codec().javaClass() == Float.class
                ? query.scalar(sum, Double.class)
                : value.with(sum);
    }

    private Value window(Node.Over over) {
        if (!(over.function() instanceof Node.Call call)
                || !(AGGREGATES.contains(call.name()) || WINDOWS.contains(call.name()))) {
            throw query.error(
                    over.at(), "Only an aggregate, or one of " + new TreeSet<>(WINDOWS) + ", can have a window.");
        }
        query.scope.windows = true;
        List<Expr> partition = over.partition().stream()
                .flatMap(node -> query.expressions.value(node, null).columns().stream())
                .toList();
        List<SqlQuery.SortKey> order = over.order().stream()
                .flatMap(key -> query.expressions.value(key.value(), null).columns().stream()
                        .map(column -> new SqlQuery.SortKey(column, key.descending(), key.nulls())))
                .toList();
        UnaryOperator<Expr> window = function -> new Expr.Over(function, partition, order);
        if (AGGREGATES.contains(call.name())) {
            return aggregate(call, window);
        }
        boolean ranks = call.name().endsWith("rank") || call.name().equals("row_number");
        List<Value.Scalar> arguments =
                checkCount(call, ranks ? 0 : 1, ranks ? 0 : call.name().endsWith("value") ? 1 : 2).stream()
                        .map(node -> query.expressions.scalar(node, null))
                        .toList();
        Expr sql = window.apply(QuerySyntax.plainCall(
                call.name(), arguments.stream().map(Value.Scalar::sql).toList()));
        return ranks ? query.scalar(sql, Long.class) : arguments.get(0).with(sql);
    }
}
