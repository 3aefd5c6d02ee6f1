package dev.precept.query.internal.translate;

import dev.precept.query.internal.syntax.Node;
import dev.precept.sql.SqlType;
import dev.precept.sql.internal.Expr;
import dev.precept.type.internal.BuiltInTypes;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Spelling;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** Translates {@code CAST}. */
final class Casts {

    private static final Map<String, Class<?>> TYPES = types();

    private Casts() {}

    private static Map<String, Class<?>> types() {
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

    static Class<?> typeOf(Translation query, Node.Cast cast) {
        String written = cast.type().text();
        Class<?> type =
                TYPES.get(written.substring(written.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT));
        if (type == null) {
            throw query.error(
                    cast.type().at(),
                    "There is no cast to \"" + written + "\"." + Spelling.suggest(written, TYPES.keySet()));
        }
        return type;
    }

    static Value of(Translation query, Node.Cast cast) {
        Class<?> type = typeOf(query, cast);
        Value.Scalar value = query.expressions.scalar(cast.operand(), null);
        // The database would take the zone of its session.
        Expr operand = Family.isInstant(value.codec()) && Family.of(query.codec(type)) == Family.TIME
                ? query.syntax.call("utc", value.sql())
                : value.sql();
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
}
