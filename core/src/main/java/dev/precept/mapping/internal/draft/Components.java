package dev.precept.mapping.internal.draft;

import dev.precept.mapping.ComponentLocator;
import dev.precept.mapping.IdGenerator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Fetches each of the application's components on its first use, and once however many mappings name it. */
public final class Components {

    private final ComponentLocator locator;
    private final Map<Class<?>, Supplier<Object>> byClass = new HashMap<>();
    private final Map<String, Supplier<IdGenerator>> generators = new HashMap<>();

    public Components(ComponentLocator locator) {
        this.locator = locator;
    }

    public Supplier<Object> lazy(Class<?> type) {
        return byClass.computeIfAbsent(type, absent -> once(() -> locator.get(type)));
    }

    public void registerIdGenerator(String name, Class<? extends IdGenerator> type) {
        generators.computeIfAbsent(name, absent -> once(() -> locator.get(type)));
    }

    public boolean hasIdGenerator(String name) {
        return locator.hasIdGenerator(name);
    }

    public Supplier<IdGenerator> idGenerator(String name) {
        return generators.computeIfAbsent(name, absent -> once(() -> locator.idGenerator(name)));
    }

    private static <T> Supplier<T> once(Supplier<T> source) {
        return org.springframework.util.function.SingletonSupplier.of(source)::obtain;
    }
}
