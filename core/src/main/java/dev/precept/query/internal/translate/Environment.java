package dev.precept.query.internal.translate;

import dev.precept.mapping.ClassMetadata;
import dev.precept.mapping.Metadata;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.query.QueryFunction;
import dev.precept.query.QueryLimits;
import dev.precept.query.internal.plan.ValueCodecs;
import dev.precept.query.internal.syntax.Fragment;
import dev.precept.query.internal.syntax.Parser;
import dev.precept.sql.internal.Dialect;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** What the queries of one entity manager are compiled against. Functions go by their names in lower case. */
public record Environment(
        MappingModel model,
        Metadata metadata,
        Dialect dialect,
        ValueCodecs codecs,
        QueryLimits limits,
        Map<String, QueryFunction> functions) {

    ClassMetadata metadataOf(EntityModel entity) {
        return metadata.get(entity.name());
    }

    Parser parser(Fragment fragment) {
        return Parser.of(fragment, limits, functions, dialect);
    }

    /** The class of this name, in which dots may stand for nesting, or null. It is not initialized. */
    @Nullable
    Class<?> findClass(String name) {
        Set<ClassLoader> loaders = new LinkedHashSet<>();
        model.entities().stream()
                .map(entity -> entity.parts().javaClass())
                .filter(Objects::nonNull)
                .forEach(type -> loaders.add(type.getClassLoader()));
        loaders.add(ClassUtils.getDefaultClassLoader());
        String candidate = name;
        while (true) {
            for (ClassLoader loader : loaders) {
                Class<?> found = load(candidate, loader);
                if (found != null) {
                    return found;
                }
            }
            int dot = candidate.lastIndexOf('.');
            if (dot < 0) {
                return null;
            }
            candidate = candidate.substring(0, dot) + '$' + candidate.substring(dot + 1);
        }
    }

    private static @Nullable Class<?> load(String name, @Nullable ClassLoader loader) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException | LinkageError e) {
            return null;
        }
    }
}
