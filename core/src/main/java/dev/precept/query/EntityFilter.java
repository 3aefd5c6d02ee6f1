package dev.precept.query;

import dev.precept.mapping.ClassMetadata;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * A condition that rows must meet to be seen. It holds wherever Precept reads an entity and in bulk statements, but not in
 * native SQL. Expose it as a bean, or pass it to the builder. Immutable: each method returns a changed copy.
 *
 * <pre>{@code
 * EntityFilter.named("tenant").on(TenantOwned.class).where("this.tenant = :id").bind("id", current::id)
 * }</pre>
 */
public final class EntityFilter {

    private final String name;
    private Predicate<ClassMetadata> entities = entity -> false;
    private boolean hasEntities;
    private List<String> conditions = List.of();
    private Map<String, Supplier<? extends @Nullable Object>> parameters = Map.of();
    private Function<ClassMetadata, HiddenReference> references = entity -> HiddenReference.NULL;
    private BooleanSupplier enabled = () -> true;

    private EntityFilter(String name) {
        this.name = name;
    }

    /** A filter that still needs {@link #on} and {@link #where}. The name switches it off, and stands for it in errors. */
    public static EntityFilter named(String name) {
        if (name.isBlank()) {
            throw new InvalidDataAccessApiUsageException("A filter needs a name, such as \"tenant\".");
        }
        return new EntityFilter(name);
    }

    /** Applies it also to the entities that are, extend or implement this type. */
    public EntityFilter on(Class<?> type) {
        return on(entity -> entity.isA(type));
    }

    /** Applies it also to the entities that pass the test, and to their subclasses. */
    public EntityFilter on(Predicate<ClassMetadata> test) {
        return with(copy -> {
            copy.entities = entities.or(test);
            copy.hasEntities = true;
        });
    }

    /** Adds a condition in the query language, in which {@code this} is the entity. What it reads is not filtered. */
    public EntityFilter where(String condition) {
        if (!hasEntities) {
            throw new InvalidDataAccessApiUsageException(
                    "Say which entities " + this + " is for: call on() before where().");
        }
        return with(copy -> copy.conditions =
                Stream.concat(conditions.stream(), Stream.of(condition)).toList());
    }

    /**
     * Gives a parameter of the condition its value, which may be whatever a query takes. The supplier is asked on the
     * calling thread at each read or bulk statement, so it should be cheap. What it throws fails only the statements that
     * need the value.
     */
    public EntityFilter bind(String parameter, Supplier<? extends @Nullable Object> value) {
        Map<String, Supplier<? extends @Nullable Object>> all = new LinkedHashMap<>(parameters);
        if (all.put(parameter, value) != null) {
            throw new InvalidDataAccessApiUsageException(
                    "The parameter :" + parameter + " of " + this + " is bound twice.");
        }
        return with(copy -> copy.parameters = Collections.unmodifiableMap(all));
    }

    /** Has it hold only while the test, which is asked at each use, is true. If the test throws, the filter holds. */
    public EntityFilter when(BooleanSupplier test) {
        return with(copy -> copy.enabled = () -> enabled.getAsBoolean() && test.getAsBoolean());
    }

    /** Says what becomes of a reference to a row that it hides. The default is {@link HiddenReference#NULL}. */
    public EntityFilter references(HiddenReference policy) {
        return references(entity -> policy);
    }

    /** Chooses that for each entity. Its subclasses follow the topmost class of a hierarchy that the filter is for. */
    public EntityFilter references(Function<ClassMetadata, HiddenReference> policy) {
        return with(copy -> copy.references = policy);
    }

    /** What becomes of a reference to a row of this entity that it hides. */
    public HiddenReference referencesTo(ClassMetadata entity) {
        return references.apply(entity);
    }

    /** Its name. */
    public String name() {
        return name;
    }

    /** Whether {@link #on} has chosen this entity. */
    public boolean isFor(ClassMetadata entity) {
        return entities.test(entity);
    }

    /** Its conditions, all of which a row must meet. */
    public List<String> conditions() {
        return conditions;
    }

    /** The source of each parameter's value. */
    public Map<String, Supplier<? extends @Nullable Object>> parameters() {
        return parameters;
    }

    /** Asks the test that was given to {@link #when}. */
    public boolean isEnabled() {
        return enabled.getAsBoolean();
    }

    private EntityFilter with(Consumer<EntityFilter> change) {
        EntityFilter copy = new EntityFilter(name);
        copy.entities = entities;
        copy.hasEntities = hasEntities;
        copy.conditions = conditions;
        copy.parameters = parameters;
        copy.references = references;
        copy.enabled = enabled;
        change.accept(copy);
        return copy;
    }

    @Override
    public String toString() {
        return "the filter \"" + name + "\"";
    }
}
