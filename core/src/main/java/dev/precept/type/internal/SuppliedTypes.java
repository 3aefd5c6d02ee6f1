package dev.precept.type.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.type.Type;
import dev.precept.type.TypeLocator;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.core.ResolvableType;

/** The locator of an entity manager without a container: types come from suppliers, each called once. */
public final class SuppliedTypes implements TypeLocator {

    /** A type's declared class, and where its instance comes from. */
    public record Source(ResolvableType signature, Supplier<? extends Type<?>> supplier) {
        public Source {
            supplier = org.springframework.util.function.SingletonSupplier.of(supplier);
        }
    }

    private final Map<String, Source> sources;

    public SuppliedTypes(Map<String, Source> sources) {
        this.sources = Map.copyOf(sources);
    }

    @Override
    public Set<String> names() {
        return sources.keySet();
    }

    @Override
    public ResolvableType signature(String name) {
        return requireNonNull(sources.get(name), name).signature();
    }

    @Override
    public Type<?> get(String name) {
        return requireNonNull(sources.get(name), name).supplier().get();
    }
}
