package dev.precept.session.internal.lazy;

import dev.precept.mapping.internal.model.Instantiator;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The generated subclass of one entity class. An instance is the entity itself, and is filled in place. */
public final class LazyClass {

    private final Class<?> parent;
    private final Class<?> generated;
    private final List<FieldUse.Use> uses;
    private final Set<String> idFields;
    private final boolean privateConstructor;

    private LazyClass(
            Class<?> parent,
            Class<?> generated,
            List<FieldUse.Use> uses,
            Set<String> idFields,
            boolean privateConstructor) {
        this.parent = parent;
        this.generated = generated;
        this.uses = uses;
        this.idFields = idFields;
        this.privateConstructor = privateConstructor;
    }

    /** The subclass, or nothing if a use of the other fields could go unnoticed, so that laziness would show nulls. */
    public static Optional<LazyClass> of(Class<?> type, Set<String> idFields, List<Field> otherFields) {
        if (Modifier.isFinal(type.getModifiers())
                || type.isSealed()
                || otherFields.stream().anyMatch(field -> Modifier.isPublic(field.getModifiers()))) {
            return Optional.empty();
        }
        FieldUse analysis = new FieldUse(type);
        if (otherFields.stream().anyMatch(analysis::isTouchedOnOthers)) {
            return Optional.empty();
        }
        List<Method> methods = new ArrayList<>();
        for (Method method : methodsOf(type)) {
            if (!Modifier.isFinal(method.getModifiers())) {
                methods.add(method);
            } else if (!readsOnlyId(analysis.of(method), idFields)) {
                return Optional.empty();
            }
        }
        Optional<Constructor<?>> constructor = Arrays.stream(type.getDeclaredConstructors())
                .filter(candidate -> candidate.getParameterCount() == 0)
                .findAny();
        boolean hidden =
                constructor.isPresent() && Modifier.isPrivate(constructor.get().getModifiers());
        String name = type.getName() + ClassUtils.CGLIB_CLASS_SEPARATOR + "Precept";
        return define(type, name, SubclassWriter.write(name, type, methods, constructor.isPresent() && !hidden))
                .map(generated -> new LazyClass(
                        type, generated, methods.stream().map(analysis::of).toList(), idFields, hidden));
    }

    /** In a fixed order, because all entity managers share one generated class, which knows methods by index. */
    private static Collection<Method> methodsOf(Class<?> type) {
        Map<String, Method> methods = new TreeMap<>();
        for (Class<?> level = type; level != Object.class; level = level.getSuperclass()) {
            boolean samePackage = level.getPackageName().equals(type.getPackageName())
                    && level.getClassLoader() == type.getClassLoader();
            for (Method method : level.getDeclaredMethods()) {
                int modifiers = method.getModifiers();
                boolean visible = Modifier.isPublic(modifiers)
                        || Modifier.isProtected(modifiers)
                        || (samePackage && !Modifier.isPrivate(modifiers));
                if (visible
                        && !Modifier.isStatic(modifiers)
                        && !method.isSynthetic()
                        && !method.getName().equals("finalize")) {
                    methods.putIfAbsent(
                            method.getName() + org.springframework.asm.Type.getMethodDescriptor(method), method);
                }
            }
        }
        return methods.values();
    }

    private static Optional<Class<?>> define(Class<?> type, String name, byte[] bytes) {
        try {
            MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(type, MethodHandles.lookup());
            try {
                return Optional.of(lookup.defineClass(bytes));
            } catch (LinkageError definedByAnotherManager) {
                return Optional.of(lookup.findClass(name));
            }
        } catch (ReflectiveOperationException | UnsupportedOperationException e) {
            LogFactory.getLog(LazyClass.class)
                    .warn(type.getName() + " cannot be subclassed here, so references to it load at once.", e);
            return Optional.empty();
        }
    }

    private static boolean readsOnlyId(FieldUse.Use use, Set<String> idFields) {
        return use.readsOnly() && idFields.containsAll(use.fields());
    }

    static void copyFields(Class<?> type, Object from, Object to) {
        ReflectionUtils.doWithFields(
                type,
                field -> {
                    if (field.trySetAccessible()) {
                        field.set(to, field.get(from));
                    }
                },
                field -> !Modifier.isStatic(field.getModifiers()));
    }

    public Object create() {
        Object instance = Instantiator.of(generated).create();
        if (privateConstructor) {
            // The subclass cannot call it, but transient fields still need their initial values.
            copyFields(parent, Instantiator.of(parent).create(), instance);
        }
        return instance;
    }

    /** Whether the method works on an entity that has nothing but its id. */
    public boolean needsOnlyId(int method) {
        return method != LazyEntity.Hook.EVERYTHING && readsOnlyId(uses.get(method), idFields);
    }

    /** Whether the method may touch the field; null stands for a field that is not known. */
    public boolean mayTouch(int method, @Nullable Field field) {
        return method == LazyEntity.Hook.EVERYTHING
                || field == null
                || uses.get(method).opaque()
                || uses.get(method).fields().contains(field.getName());
    }
}
