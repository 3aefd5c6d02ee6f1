package dev.precept.mapping.internal.annotations;

import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.draft.JavaMember;
import jakarta.persistence.Access;
import jakarta.persistence.AccessType;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Id;
import jakarta.persistence.Transient;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** Finds the persistent fields and properties of classes, and refuses mapping annotations on their other members. */
final class Members {

    /** A persistent member, with the access type that its embeddables inherit. */
    record Found(JavaMember member, AccessType access) {}

    private final Faults faults;

    Members(Faults faults) {
        this.faults = faults;
    }

    /** The access type that the place of the id implies, or null if these classes have no id. */
    static @Nullable AccessType accessOfId(List<Class<?>> classes) {
        return accessWhere(
                classes,
                member -> member.isAnnotationPresent(Id.class) || member.isAnnotationPresent(EmbeddedId.class));
    }

    /** The access type that the place of the first fitting member implies, or null if none fits. */
    static @Nullable AccessType accessWhere(List<Class<?>> classes, Predicate<AnnotatedElement> fits) {
        Predicate<AnnotatedElement> implies = member -> fits.test(member) && !member.isAnnotationPresent(Access.class);
        for (Class<?> type : classes) {
            if (Arrays.stream(type.getDeclaredFields()).anyMatch(implies)) {
                return AccessType.FIELD;
            }
            if (Arrays.stream(type.getDeclaredMethods())
                    .anyMatch(method -> propertyOf(method) != null && implies.test(method))) {
                return AccessType.PROPERTY;
            }
        }
        return null;
    }

    /** Adds the members that one class declares to those of its superclasses. */
    void collect(
            ResolvableType owner, Class<?> type, AccessType access, boolean hasCallbacks, Map<String, Found> found) {
        Map<String, Found> own = new LinkedHashMap<>();
        for (Field field : type.getDeclaredFields()) {
            int modifiers = field.getModifiers();
            if (field.isSynthetic()
                    || Modifier.isStatic(modifiers)
                    || Modifier.isTransient(modifiers)
                    || field.isAnnotationPresent(Transient.class)) {
                annotationsOf(field).refuseRest("the field is static or transient", "Remove one or the other.");
            } else if (isAccessed(field, AccessType.FIELD, access)) {
                own.put(field.getName(), new Found(JavaMember.of(owner, field), AccessType.FIELD));
            } else {
                annotationsOf(field)
                        .refuseRest(
                                "the class is mapped by its getters", "Move it to the getter, or add @Access(FIELD).");
            }
        }
        // A record's accessors repeat the annotations of its fields.
        for (Method method : type.isRecord() ? List.<Method>of() : methodsOf(type, access)) {
            String name = propertyOf(method);
            if (name != null
                    && !method.isAnnotationPresent(Transient.class)
                    && isAccessed(method, AccessType.PROPERTY, access)) {
                addProperty(owner, name, method, own, found.containsKey(name));
            } else {
                Annotations rest = annotationsOf(method);
                if (hasCallbacks) {
                    Callbacks.ANNOTATIONS.forEach(rest::takeFlag);
                }
                boolean getter = name != null && access == AccessType.FIELD;
                rest.refuseRest(
                        getter
                                ? "the class is mapped by its fields"
                                : "the method is neither a persistent getter nor an entity's callback",
                        getter ? "Move it to the field, or add @Access(PROPERTY)." : "Remove it.");
            }
        }
        own.forEach((name, member) -> {
            if (found.put(name, member) != null && member.access() == AccessType.FIELD) {
                faults.add(
                        type.getSimpleName() + "." + name + " hides a mapped attribute of a superclass.",
                        "Remove or rename it. To change the inherited mapping, use @AttributeOverride.");
            }
        });
    }

    private void addProperty(
            ResolvableType owner, String name, Method getter, Map<String, Found> own, boolean inherited) {
        boolean annotated = Annotations.anyOn(getter);
        if (!annotated && (inherited || own.containsKey(name))) {
            return;
        }
        String suffix = getter.getName().substring(getter.getName().startsWith("is") ? 2 : 3);
        Method setter = ReflectionUtils.findMethod(owner.toClass(), "set" + suffix, getter.getReturnType());
        Field field = ReflectionUtils.findField(owner.toClass(), name, getter.getReturnType());
        if (setter != null || field != null) {
            Found hidden =
                    own.put(name, new Found(JavaMember.of(owner, name, getter, setter, field), AccessType.PROPERTY));
            if (hidden != null && hidden.member().annotations() instanceof Field mapped) {
                annotationsOf(mapped).refuseRest("its getter is mapped instead", "Move it to the getter.");
            }
        } else if (annotated) {
            faults.add(
                    describe(getter) + " is mapped, but has neither a setter nor a field to take its value.",
                    "Add set" + suffix + ", which may be private.");
        }
    }

    private boolean isAccessed(AnnotatedElement member, AccessType way, AccessType ofClass) {
        Access own = member.getAnnotation(Access.class);
        return (own == null ? ofClass : own.value()) == way;
    }

    /** Reflection gives methods in no fixed order. That of their fields keeps the columns as the source has them. */
    private static List<Method> methodsOf(Class<?> type, AccessType access) {
        List<String> fields =
                Arrays.stream(type.getDeclaredFields()).map(Field::getName).toList();
        return Arrays.stream(type.getDeclaredMethods())
                .filter(method -> !method.isSynthetic() && (access == AccessType.PROPERTY || Annotations.anyOn(method)))
                .sorted(Comparator.<Method>comparingInt(method -> fields.indexOf(String.valueOf(propertyOf(method))))
                        .thenComparing(Method::getName))
                .toList();
    }

    private static @Nullable String propertyOf(Method method) {
        String name = method.getName();
        Class<?> type = method.getReturnType();
        int prefix = name.startsWith("get") && type != void.class
                ? 3
                : name.startsWith("is") && (type == boolean.class || type == Boolean.class) ? 2 : 0;
        boolean getter = prefix > 0
                && name.length() > prefix
                && method.getParameterCount() == 0
                && !Modifier.isStatic(method.getModifiers());
        return getter ? StringUtils.uncapitalizeAsProperty(name.substring(prefix)) : null;
    }

    /** For a superclass or interface that takes no part in the mapping. */
    void refuseAllIn(Class<?> type) {
        if (type.getClassLoader() == null || type.getName().startsWith("java.")) {
            return;
        }
        String reason = type.getSimpleName() + " is neither an entity nor a mapped superclass";
        String cure = type.isInterface()
                ? "Move it to the class."
                : "Mark the class @MappedSuperclass, or remove the annotation.";
        new Annotations(type, type.getSimpleName(), faults).refuseRest(reason, cure);
        Stream.<AccessibleObject>concat(
                        Arrays.stream(type.getDeclaredFields()), methodsOf(type, AccessType.FIELD).stream())
                .forEach(member ->
                        annotationsOf((AccessibleObject & Member) member).refuseRest(reason, cure));
    }

    private <M extends AnnotatedElement & Member> Annotations annotationsOf(M member) {
        return new Annotations(member, describe(member), faults);
    }

    static String describe(Member member) {
        return member.getDeclaringClass().getSimpleName() + "." + member.getName()
                + (member instanceof Method ? "()" : "");
    }
}
