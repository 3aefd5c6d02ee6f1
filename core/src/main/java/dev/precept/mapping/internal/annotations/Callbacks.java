package dev.precept.mapping.internal.annotations;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.internal.draft.Components;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.model.Callback;
import dev.precept.mapping.internal.model.Callback.Event;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.ExcludeSuperclassListeners;
import jakarta.persistence.PostLoad;
import jakarta.persistence.PostPersist;
import jakarta.persistence.PostRemove;
import jakarta.persistence.PostUpdate;
import jakarta.persistence.PrePersist;
import jakarta.persistence.PreRemove;
import jakarta.persistence.PreUpdate;
import java.lang.annotation.Annotation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.ResolvableType;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** Finds an entity's lifecycle callbacks, in JPA's order: listeners before its own methods, and each from the top down. */
public final class Callbacks {

    private static final Map<Event, Class<? extends Annotation>> BY_EVENT = Map.of(
            Event.PRE_PERSIST,
            PrePersist.class,
            Event.POST_PERSIST,
            PostPersist.class,
            Event.PRE_UPDATE,
            PreUpdate.class,
            Event.POST_UPDATE,
            PostUpdate.class,
            Event.PRE_REMOVE,
            PreRemove.class,
            Event.POST_REMOVE,
            PostRemove.class,
            Event.POST_LOAD,
            PostLoad.class);

    static final List<Class<? extends Annotation>> ANNOTATIONS = List.copyOf(BY_EVENT.values());

    private final Components components;
    private final Faults faults;

    Callbacks(Components components, Faults faults) {
        this.components = components;
        this.faults = faults;
    }

    /** The classes are the entity's mapped ones, from the top down to itself. */
    List<Callback> of(List<Class<?>> classes) {
        Class<?> entity = classes.get(classes.size() - 1);
        Set<Class<?>> listeners = new LinkedHashSet<>();
        for (Class<?> type : classes) {
            if (type.isAnnotationPresent(ExcludeSuperclassListeners.class)) {
                listeners.clear();
            }
            EntityListeners own = type.getAnnotation(EntityListeners.class);
            listeners.addAll(own == null ? List.of() : List.of(own.value()));
        }
        List<Callback> callbacks = new ArrayList<>();
        listeners.forEach(listener -> addListener(listener, entity, callbacks));
        forEachMethod(classes, (event, method) -> {
            if (method.getParameterCount() != 0) {
                faults.add(
                        "The callback " + Members.describe(method) + " takes arguments.",
                        "An entity's own callback takes none.");
            }
            callbacks.add(new Callback(event, Members.describe(method), instance -> call(method, instance)));
        });
        return List.copyOf(callbacks);
    }

    private void addListener(Class<?> listener, Class<?> entity, List<Callback> callbacks) {
        Supplier<Object> component = components.lazy(listener);
        int before = callbacks.size();
        forEachMethod(AnnotationDriver.lineage(listener), (event, method) -> {
            if (method.getParameterCount() != 1
                    || !ResolvableType.forMethodParameter(method, 0, listener)
                            .toClass()
                            .isAssignableFrom(entity)) {
                faults.add(
                        "The callback " + Members.describe(method) + " cannot take a " + entity.getSimpleName()
                                + ", which it listens to.",
                        "Give it one parameter, of the entity's class or a supertype.");
            }
            callbacks.add(
                    new Callback(event, Members.describe(method), instance -> call(method, component.get(), instance)));
        });
        if (callbacks.size() == before) {
            faults.add(
                    "The entity listener " + listener.getName() + " has no callback.",
                    "Mark a method with @PrePersist or one of its kin from jakarta.persistence.");
        }
    }

    private void forEachMethod(List<Class<?>> classes, BiConsumer<Event, Method> action) {
        for (Class<?> type : classes) {
            List<Method> methods = Arrays.stream(type.getDeclaredMethods())
                    .filter(method -> !method.isSynthetic() && Annotations.anyOn(method))
                    .sorted(Comparator.comparing(Method::getName))
                    .toList();
            for (Event event : new TreeSet<>(BY_EVENT.keySet())) {
                Class<? extends Annotation> annotation = requireNonNull(BY_EVENT.get(event));
                List<Method> marked = methods.stream()
                        .filter(method -> method.isAnnotationPresent(annotation))
                        .toList();
                if (marked.size() > 1) {
                    faults.add(
                            Members.describe(marked.get(0)) + " and " + Members.describe(marked.get(1)) + " are both @"
                                    + annotation.getSimpleName() + ", so their order is undefined.",
                            "Keep one, and let it call the other.");
                }
                for (Method method : marked) {
                    if (Modifier.isStatic(method.getModifiers())) {
                        faults.add(
                                "The callback " + Members.describe(method) + " is static.",
                                "Make it an instance method.");
                    } else if (!isOverridden(method, classes.get(classes.size() - 1))) {
                        action.accept(event, JavaMember.open(method));
                    }
                }
            }
        }
    }

    private static boolean isOverridden(Method method, Class<?> bottom) {
        Class<?> home = method.getDeclaringClass();
        int modifiers = method.getModifiers();
        for (Class<?> type = bottom; type != home && !Modifier.isPrivate(modifiers); type = type.getSuperclass()) {
            boolean visible = Modifier.isPublic(modifiers)
                    || Modifier.isProtected(modifiers)
                    || type.getPackageName().equals(home.getPackageName());
            // A public class has a bridge to each public method of a hidden superclass, which overrides nothing.
            if (visible
                    && Arrays.stream(type.getDeclaredMethods())
                            .anyMatch(other -> other.getName().equals(method.getName())
                                    && Arrays.equals(other.getParameterTypes(), method.getParameterTypes())
                                    && BridgeMethodResolver.findBridgedMethod(other)
                                                    .getDeclaringClass()
                                            != home)) {
                return true;
            }
        }
        return false;
    }

    public static void call(Method method, Object receiver, Object... arguments) {
        try {
            method.invoke(receiver, arguments);
        } catch (InvocationTargetException e) {
            Callbacks.<RuntimeException>rethrow(e.getTargetException());
        } catch (IllegalAccessException e) {
            throw new InvalidDataAccessApiUsageException(
                    "The callback " + Members.describe(method) + " cannot be called.", e);
        }
    }

    @SuppressWarnings("unchecked") // The application gets its own exception back, even a checked one.
    private static <T extends Throwable> void rethrow(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
