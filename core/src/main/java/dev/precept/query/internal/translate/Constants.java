package dev.precept.query.internal.translate;

import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.QueryException;
import dev.precept.query.internal.plan.Conversions;
import dev.precept.query.internal.plan.Slot;
import dev.precept.query.internal.plan.ValueCodecs;
import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Node.Name;
import dev.precept.sql.internal.Expr;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Spelling;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Translates literals, entity names and Java constants, each as the type of what it meets stores it. */
final class Constants {

    private final Translation query;

    Constants(Translation query) {
        this.query = query;
    }

    Value literal(Node.Literal literal, @Nullable Value model) {
        Object value = literal.value();
        if (value == null) {
            Value like = model != null ? model : new Value.Scalar(Expr.TRUE, null, true);
            return like.in(Collections.nCopies(like.scalars().size(), new Expr.Literal(null)), null);
        }
        return constant(literal.at(), value, literal.type(), codecOf(model));
    }

    /** A path that starts with no variable or field. */
    Value named(Node.Path path, @Nullable Value model) {
        Codec codec = codecOf(model);
        Name last = path.last();
        if (codec != null && codec.javaClass().isEnum()) {
            String owner = path.dotted()
                    .substring(0, path.dotted().length() - last.text().length());
            if (owner.isEmpty()
                    || ("." + codec.javaClass().getName().replace('$', '.') + ".")
                            .endsWith("." + owner.replace('$', '.'))) {
                return constant(last.at(), last.text(), String.class, codec);
            }
        }
        EntityModel entity = query.paths.findEntity(path.dotted());
        if (entity != null) {
            return new Value.Type(new Expr.Literal(entity.parts().discriminatorValue()), entity.root());
        }
        if (model instanceof Value.Type) {
            query.paths.entity(new Name(path.at(), path.dotted()));
        }
        Object value = javaConstant(path);
        return constant(path.at(), value, ValueCodecs.classOf(value), codec);
    }

    private Object javaConstant(Node.Path path) {
        String dotted = path.dotted();
        int dot = dotted.lastIndexOf('.');
        Class<?> owner =
                dot < 0 || path.names().size() > query.environment.limits().maxDepth()
                        ? null
                        : query.environment.findClass(dotted.substring(0, dot));
        if (owner == null) {
            throw query.paths.unknown(path);
        }
        Map<String, Field> constants = new HashMap<>();
        for (Field field : owner.getFields()) {
            if (Modifier.isStatic(field.getModifiers())
                    && Modifier.isFinal(field.getModifiers())
                    && query.environment.codecs().find(field.getType()) != null
                    && field.trySetAccessible()) {
                constants.putIfAbsent(field.getName(), field);
            }
        }
        Field field = constants.get(path.last().text());
        Object value = field == null ? null : ReflectionUtils.getField(field, null);
        if (value == null) {
            throw noConstant(path.last().at(), owner, path.last().text(), constants.keySet());
        }
        return value;
    }

    private QueryException noConstant(int at, Class<?> owner, String name, Collection<String> known) {
        return query.error(
                at, owner.getSimpleName() + " has no constant \"" + name + "\"." + Spelling.suggest(name, known));
    }

    private static @Nullable Codec codecOf(@Nullable Value model) {
        List<Value.Scalar> columns = model == null ? List.of() : model.scalars();
        return columns.size() == 1 ? columns.get(0).codec() : null;
    }

    private Value.Scalar constant(int at, Object value, Class<?> type, @Nullable Codec met) {
        Object fitted = met == null ? null : fit(at, value, met);
        if (met != null && fitted != null) {
            return stored(fitted, met);
        }
        if (met != null && value instanceof Enum<?>) {
            throw query.error(
                    at,
                    "This is a " + type.getSimpleName() + ", but it meets a "
                            + met.javaClass().getSimpleName() + ".");
        }
        return stored(value, query.codec(type));
    }

    /** The value as one of the codec's class, or null if it stands better as it is. */
    private @Nullable Object fit(int at, Object value, Codec codec) {
        Class<?> wanted = codec.javaClass();
        if (Family.of(codec) == Family.NUMBER) {
            return null;
        }
        if (wanted == Boolean.class && (value.equals(0) || value.equals(1))) {
            return value.equals(1);
        }
        if ((value instanceof LocalDateTime || value instanceof LocalDate) && Family.isInstant(codec)) {
            return parse(value.toString(), wanted);
        }
        if (!(value instanceof String text) || wanted == String.class) {
            return Conversions.exactly(value, wanted);
        }
        if (wanted.isEnum()) {
            Map<String, Object> constants = new HashMap<>();
            Arrays.stream(wanted.getEnumConstants())
                    .forEach(constant -> constants.put(((Enum<?>) constant).name(), constant));
            // With a converter, the string may be what the column holds.
            if (!constants.containsKey(text) && codec.isBuiltIn()) {
                throw noConstant(at, wanted, text, constants.keySet());
            }
            return constants.get(text);
        }
        try {
            return parse(text, wanted);
        } catch (DateTimeException | IllegalArgumentException e) {
            throw query.error(at, "This string meets a " + wanted.getSimpleName() + ", but is not one.");
        }
    }

    /** A time without an offset that meets an instant is in UTC. */
    private static @Nullable Object parse(String text, Class<?> wanted) {
        if (wanted == UUID.class) {
            return UUID.fromString(text);
        }
        if (wanted == LocalTime.class) {
            return LocalTime.parse(text);
        }
        String full = text.contains(":") ? text.replace(' ', 'T') : text + "T00:00";
        if (wanted == LocalDate.class || wanted == LocalDateTime.class) {
            return wanted == LocalDate.class && !text.contains(":") ? LocalDate.parse(text) : LocalDateTime.parse(full);
        }
        if (wanted != Instant.class && wanted != OffsetDateTime.class && wanted != ZonedDateTime.class) {
            return null;
        }
        OffsetDateTime time = OffsetDateTime.parse(full.matches(".*T.*[Z+-].*") ? full : full + "Z");
        return wanted == Instant.class
                ? time.toInstant()
                : wanted == ZonedDateTime.class ? time.toZonedDateTime() : time;
    }

    /** Written out where that is what the type would bind, so that the database knows two equal expressions as such. */
    @SuppressWarnings("EnumOrdinal") // The column holds the ordinal.
    private Value.Scalar stored(Object value, Codec codec) {
        Family family = Family.of(codec);
        Expr sql;
        if (family == Family.TEXT
                || (family == Family.NUMBER && !query.looseTypes.rounds(value, codec))
                || family == Family.BOOLEAN) {
            sql = new Expr.Literal(value);
        } else if (codec.isBuiltIn()
                && value instanceof Enum<?> constant
                && codec.typeName().startsWith("enum")) {
            sql = new Expr.Literal(codec.typeName().equals("enum") ? constant.name() : (Object) constant.ordinal());
        } else if (family == Family.TIME && value instanceof LocalDateTime time) {
            sql = query.syntax.call(
                    "time_literal",
                    new Expr.Literal(
                            DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time).replace('T', ' ')));
        } else if (family == Family.TIME && value instanceof LocalDate date) {
            sql = query.syntax.call("date_literal", new Expr.Literal(date.toString()));
        } else {
            sql = new Expr.Param(new Slot.Constant(codec, value));
        }
        return new Value.Scalar(sql, codec, false);
    }
}
