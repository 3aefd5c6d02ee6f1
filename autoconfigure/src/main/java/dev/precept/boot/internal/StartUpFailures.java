package dev.precept.boot.internal;

import dev.precept.mapping.MappingException;
import dev.precept.repository.internal.QueryMethods;
import dev.precept.schema.SchemaMismatchException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.Ordered;
import org.springframework.data.repository.query.QueryCreationException;

/** Explains a fault in the mapping, the schema or a repository method, without a stack trace. */
final class StartUpFailures implements FailureAnalyzer, Ordered {

    @Override
    public @Nullable FailureAnalysis analyze(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof MappingException mapping) {
                return new FailureAnalysis(
                        "Precept's mapping cannot work:\n" + list(mapping, MappingException.Fault::problem),
                        list(mapping, MappingException.Fault::cure).stripLeading(),
                        mapping);
            }
            if (cause instanceof SchemaMismatchException mismatch) {
                return new FailureAnalysis(
                        mismatch.getMessage(),
                        "Migrate the database, or correct the mapping. The console's \"schema diff\" prints the statements, and precept.schema.mode=update runs those that lose nothing.",
                        mismatch);
            }
            if (cause instanceof QueryCreationException method && QueryMethods.hasRaised(method)) {
                return new FailureAnalysis(
                        method.getMessage(), "Correct the method's name, signature or query.", method);
            }
        }
        return null;
    }

    private static String list(MappingException failure, Function<MappingException.Fault, String> part) {
        List<MappingException.Fault> faults = failure.faults();
        return IntStream.range(0, faults.size())
                .mapToObj(i -> "\n" + (faults.size() == 1 ? "" : (i + 1) + ". ") + part.apply(faults.get(i)))
                .collect(Collectors.joining());
    }

    @Override
    public int getOrder() {
        return 0;
    }
}
