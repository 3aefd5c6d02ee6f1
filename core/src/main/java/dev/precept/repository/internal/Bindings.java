package dev.precept.repository.internal;

import dev.precept.Query;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.data.repository.query.Parameter;

/** Where each parameter of a query gets its value from. Immutable once it is complete. */
final class Bindings {

    /** Works out one value from a method's arguments. */
    interface Source {
        @Nullable
        Object from(@Nullable Object[] arguments);
    }

    private final List<Parameter> parameters;
    private final Set<Parameter> unused;
    private final Map<Object, Source> sources = new LinkedHashMap<>();

    Bindings(Finder finder) {
        this.parameters = finder.signature.getParameters().getBindableParameters().stream()
                .<Parameter>map(each -> each)
                .toList();
        this.unused = new LinkedHashSet<>(parameters);
    }

    /** The method's argument for a name or a position. */
    Source argument(Object key) {
        Parameter parameter = key instanceof Integer position
                ? position >= 1 && position <= parameters.size() ? parameters.get(position - 1) : null
                : parameters.stream()
                        .filter(each -> each.getName().filter(key::equals).isPresent())
                        .findAny()
                        .orElse(null);
        if (parameter == null) {
            throw new InvalidDataAccessApiUsageException("The query has the parameter "
                    + (key instanceof Integer ? "?" : ":") + key + ", but the method has "
                    + parameters.stream().map(Bindings::nameOf).toList()
                    + ". Names need @Param, or the compiler's -parameters option.");
        }
        unused.remove(parameter);
        return arguments -> arguments[parameter.getIndex()];
    }

    /** Adds a parameter whose value is computed, and returns what stands for it in the query. */
    String computed(Source source) {
        String name = "computed_" + sources.size();
        sources.put(name, source);
        return ":" + name;
    }

    /** An expression may read any argument. */
    void useAll() {
        unused.clear();
    }

    void complete(Query<?> query) {
        Stream.<Object>concat(query.getParameterNames().stream(), query.getParameterPositions().stream())
                .filter(key -> !sources.containsKey(key))
                .forEach(key -> sources.put(key, argument(key)));
    }

    void checkAllUsed() {
        if (!unused.isEmpty()) {
            throw new InvalidDataAccessApiUsageException("The query does not use the method's parameter "
                    + nameOf(unused.iterator().next()) + ". Use it, or remove it.");
        }
    }

    <R> Query<R> applyTo(Query<R> query, @Nullable Object[] arguments) {
        sources.forEach((key, source) -> {
            if (key instanceof Integer position) {
                query.setParameter(position, source.from(arguments));
            } else {
                query.setParameter((String) key, source.from(arguments));
            }
        });
        return query;
    }

    private static String nameOf(Parameter parameter) {
        return parameter.getName().orElse("no. " + (parameter.getIndex() + 1));
    }
}
