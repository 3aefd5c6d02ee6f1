package dev.precept.mapping.internal.declared;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.ClassDeclaration;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.annotations.Callbacks;
import dev.precept.mapping.internal.declared.DeclaredClass.Hook;
import dev.precept.mapping.internal.draft.Components;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.model.Callback;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the methods that a driver names as callbacks, in Doctrine's order: the entity's own, then its listeners'. */
final class DeclaredCallbacks {
    private final DeclaredClasses classes;
    private final Components components;
    private final Faults faults;

    DeclaredCallbacks(DeclaredClasses classes, Components components, Faults faults) {
        this.classes = classes;
        this.components = components;
        this.faults = faults;
    }

    List<Callback> of(Class<?> entity, List<DeclaredClass> lineage) {
        Map<String, Callback> callbacks = new LinkedHashMap<>();
        DeclaredClass listened = null;
        for (DeclaredClass level : lineage) {
            for (Hook hook : level.hooks) {
                if (hook.listener() != null) {
                    listened = level;
                } else {
                    faults.at(originOf(hook, level), () -> {
                        Method method = existing(entity, requireNonNull(hook.method()), null);
                        add(
                                callbacks,
                                requireNonNull(hook.event()),
                                method,
                                instance -> Callbacks.call(method, instance));
                    });
                }
            }
        }
        // The listeners of a class replace those of its superclasses.
        DeclaredClass level = listened;
        if (level != null) {
            level.hooks.stream()
                    .filter(hook -> hook.listener() != null)
                    .forEach(hook ->
                            faults.at(originOf(hook, level), () -> addListener(callbacks, hook, level, entity)));
        }
        return List.copyOf(callbacks.values());
    }

    private static @Nullable String originOf(Hook hook, DeclaredClass level) {
        return hook.origin() != null ? hook.origin() : level.origin;
    }

    private void addListener(Map<String, Callback> callbacks, Hook hook, DeclaredClass level, Class<?> entity) {
        String name = classes.resolve(requireNonNull(hook.listener()), level);
        Class<?> listener = classes.names().load(name);
        if (listener == null) {
            throw new MappingException(
                    level + " has the listener " + hook.listener() + ", but there is no class " + name + ".",
                    "Add the class, or say which Java package stands for its PHP namespace.");
        }
        Supplier<Object> component = components.lazy(listener);
        boolean any = false;
        for (ClassDeclaration.Event event :
                hook.event() == null ? List.of(ClassDeclaration.Event.values()) : List.of(hook.event())) {
            Method method = hook.method() != null
                    ? existing(listener, hook.method(), entity)
                    : find(listener, JdbcUtils.convertUnderscoreNameToPropertyName(event.name()), entity);
            if (method != null) {
                add(callbacks, event, method, instance -> Callbacks.call(method, component.get(), instance));
                any = true;
            }
        }
        if (!any) {
            throw new MappingException(
                    "The listener " + name + " has no method that is named after an event and takes a "
                            + entity.getSimpleName() + ".",
                    "Add one, such as prePersist, or name its methods in the mapping.");
        }
    }

    private static void add(
            Map<String, Callback> callbacks, ClassDeclaration.Event event, Method method, Consumer<Object> action) {
        String description = method.getDeclaringClass().getSimpleName() + "." + method.getName() + "()";
        callbacks.putIfAbsent(
                event + " " + method, new Callback(Callback.Event.valueOf(event.name()), description, action));
    }

    private static Method existing(Class<?> type, String name, @Nullable Class<?> argument) {
        Method method = find(type, name, argument);
        if (method == null) {
            throw new MappingException(
                    "The callback " + type.getSimpleName() + "." + name + "("
                            + (argument == null ? "" : argument.getSimpleName()) + ") does not exist.",
                    Faults.suggest(
                            name,
                            Stream.of(type.getDeclaredMethods())
                                    .map(Method::getName)
                                    .filter(other -> !other.equals(name))
                                    .toList(),
                            "Add that instance method, which may be private."));
        }
        return method;
    }

    private static @Nullable Method find(Class<?> type, String name, @Nullable Class<?> argument) {
        return Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type))
                .filter(method -> method.getName().equals(name)
                        && !method.isBridge()
                        && !Modifier.isStatic(method.getModifiers()))
                .filter(method -> argument == null
                        ? method.getParameterCount() == 0
                        : method.getParameterCount() == 1 && method.getParameterTypes()[0].isAssignableFrom(argument))
                .findFirst()
                .map(JavaMember::open)
                .orElse(null);
    }
}
