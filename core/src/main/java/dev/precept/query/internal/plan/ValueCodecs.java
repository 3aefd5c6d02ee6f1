package dev.precept.query.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.type.internal.Codec;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Finds the codec for a value that meets no column. Creates no type. Thread-safe. */
public final class ValueCodecs {

    private final MappingModel model;
    private final Map<Class<?>, Optional<Codec>> known = new ConcurrentHashMap<>();

    public ValueCodecs(MappingModel model) {
        this.model = model;
    }

    public Codec of(Class<?> builtIn) {
        return requireNonNull(find(builtIn));
    }

    /** An enum, or a class that no type claims, is stored as the mapping stores it, provided that is in one way. */
    public @Nullable Codec find(Class<?> type) {
        return known.computeIfAbsent(type, this::search).orElse(null);
    }

    /** The class that a value goes by, which for an enum is not that of the constant's body. */
    public static Class<?> classOf(Object value) {
        return value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
    }

    private Optional<Codec> search(Class<?> type) {
        if (type == Object.class) {
            return Optional.empty();
        }
        Codec own = model.codecs().forClass(type);
        if (own != null && !type.isEnum()) {
            return Optional.of(own);
        }
        List<Codec> mapped = model.tables().stream()
                .flatMap(table -> table.columns().stream())
                .map(Column::codec)
                .filter(codec -> codec.javaClass() == type)
                .toList();
        return mapped.stream().map(Codec::typeName).distinct().count() == 1
                ? Optional.of(mapped.get(0))
                : Optional.ofNullable(own);
    }
}
