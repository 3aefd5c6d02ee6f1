package dev.precept.type.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.sql.SqlType;
import dev.precept.type.TypeContext;
import java.sql.Types;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.TypeMismatchDataAccessException;

/** Enums, by name or by ordinal. */
@SuppressWarnings("EnumOrdinal") // Storing the ordinal is what the mapping asks for.
final class EnumTypes {

    private static final ClassValue<Map<Object, Enum<?>>> CONSTANTS = new ClassValue<>() {
        @Override
        protected Map<Object, Enum<?>> computeValue(Class<?> type) {
            Map<Object, Enum<?>> constants = new HashMap<>();
            for (Object value : requireNonNull(type.getEnumConstants())) {
                Enum<?> constant = (Enum<?>) value;
                constants.put(constant.name(), constant);
                constants.put(constant.ordinal(), constant);
            }
            return constants;
        }
    };

    static final JdbcType<Enum<?>> BY_NAME = JdbcType.of(
            ScalarTypes.STRING.declaration(), Types.VARCHAR, (s, i, v, c) -> s.setString(i, v.name()), (r, i, c) -> {
                String name = r.getString(i);
                // A char column pads its values.
                return constant(name == null ? null : name.stripTrailing(), c);
            });

    static final JdbcType<Enum<?>> BY_ORDINAL = JdbcType.of(
            c -> SqlType.of(constants(c).size() / 2 <= Byte.MAX_VALUE ? SqlType.Kind.TINYINT : SqlType.Kind.SMALLINT),
            Types.SMALLINT,
            (s, i, v, c) -> s.setInt(i, v.ordinal()),
            (r, i, c) -> constant(ScalarTypes.INTEGER.read(r, i, c), c));

    private EnumTypes() {}

    /** Each constant twice: by its name and by its ordinal. */
    private static Map<Object, Enum<?>> constants(TypeContext context) {
        return CONSTANTS.get(((Codec) context).javaClass());
    }

    static @Nullable Enum<?> constant(@Nullable Object stored, TypeContext context) {
        if (stored == null) {
            return null;
        }
        Class<?> type = ((Codec) context).javaClass();
        Enum<?> constant = constants(context).get(stored);
        if (constant == null) {
            throw new TypeMismatchDataAccessException("A stored value is none of the constants of " + type.getName()
                    + ": " + Arrays.toString(type.getEnumConstants()) + ". Add the constant, or correct the row.");
        }
        return constant;
    }
}
