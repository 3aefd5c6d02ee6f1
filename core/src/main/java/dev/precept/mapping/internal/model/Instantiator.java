package dev.precept.mapping.internal.model;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataRetrievalFailureException;
import org.springframework.util.ReflectionUtils;

/** Makes instances of entities, embeddables and id classes, whatever constructors they have. */
public final class Instantiator {

    private static final ClassValue<Instantiator> BY_CLASS = new ClassValue<>() {
        @Override
        protected Instantiator computeValue(Class<?> type) {
            return new Instantiator(type);
        }
    };

    private static final Map<Class<?>, Object> ZEROS = Stream.of(
                    boolean.class,
                    char.class,
                    byte.class,
                    short.class,
                    int.class,
                    long.class,
                    float.class,
                    double.class)
            .collect(Collectors.toUnmodifiableMap(type -> type, type -> Array.get(Array.newInstance(type, 1), 0)));

    private final Class<?> type;
    private final List<RecordComponent> components;
    private final @Nullable Constructor<?> constructor;
    private final org.springframework.objenesis.@Nullable Objenesis objenesis;

    private Instantiator(Class<?> type) {
        this.type = type;
        this.components = type.isRecord() ? List.of(type.getRecordComponents()) : List.of();
        Class<?>[] parameters =
                components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new);
        this.constructor = Arrays.stream(type.getDeclaredConstructors())
                .filter(candidate -> Arrays.equals(candidate.getParameterTypes(), parameters))
                .findAny()
                .orElse(null);
        this.objenesis = constructor == null ? new org.springframework.objenesis.ObjenesisStd() : null;
        if (constructor != null) {
            ReflectionUtils.makeAccessible(constructor);
        }
    }

    public static Instantiator of(Class<?> type) {
        return BY_CLASS.get(type);
    }

    /** The value that a field of this class has before anything is put in it. */
    public static @Nullable Object zero(Class<?> type) {
        return type.isPrimitive() ? ZEROS.get(type) : null;
    }

    /** An instance from the constructor without arguments; where there is none, no constructor runs. */
    public Object create() {
        return objenesis != null ? objenesis.newInstance(type) : construct();
    }

    /** What {@link #create} does, as a handle without parameters that returns an {@code Object}. */
    public MethodHandle handle() {
        MethodType creates = MethodType.methodType(Object.class);
        try {
            return constructor != null
                    ? MethodHandles.lookup().unreflectConstructor(constructor).asType(creates)
                    : MethodHandles.lookup().bind(this, "create", creates);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("The constructor has been made accessible.", e);
        }
    }

    /** A record, with each component looked up by its name. */
    public Object createRecord(Function<String, @Nullable Object> values) {
        Object[] arguments = new Object[components.size()];
        for (int i = 0; i < arguments.length; i++) {
            Object value = values.apply(components.get(i).getName());
            arguments[i] = value != null ? value : zero(components.get(i).getType());
        }
        return construct(arguments);
    }

    private Object construct(Object... arguments) {
        try {
            return requireNonNull(constructor).newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            throw new DataRetrievalFailureException(
                    "The constructor of " + type.getName() + " failed.", e.getCause() == null ? e : e.getCause());
        }
    }
}
