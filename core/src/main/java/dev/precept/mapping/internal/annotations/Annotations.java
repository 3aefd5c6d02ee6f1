package dev.precept.mapping.internal.annotations;

import dev.precept.mapping.internal.draft.Faults;
import jakarta.persistence.Transient;
import java.lang.annotation.Annotation;
import java.lang.annotation.Repeatable;
import java.lang.reflect.AnnotatedElement;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The mapping annotations of one class or member. Readers take those they honour, so that the rest can be refused. */
final class Annotations {

    private final AnnotatedElement element;
    private final String where;
    private final Faults faults;
    private final Set<Class<? extends Annotation>> left = new LinkedHashSet<>();

    Annotations(AnnotatedElement element, String where, Faults faults) {
        this.element = element;
        this.where = where;
        this.faults = faults;
        for (Annotation annotation : element.getDeclaredAnnotations()) {
            if (isMapping(annotation.annotationType())) {
                left.add(annotation.annotationType());
            }
        }
    }

    static boolean anyOn(AnnotatedElement element) {
        return Arrays.stream(element.getDeclaredAnnotations())
                .map(Annotation::annotationType)
                .anyMatch(type -> type != Transient.class && isMapping(type));
    }

    private static boolean isMapping(Class<?> type) {
        String home = type.getPackageName();
        return home.equals("jakarta.persistence") || home.equals("dev.precept.mapping") || Refusals.isForeign(type);
    }

    String where() {
        return where;
    }

    boolean has(Class<? extends Annotation> type) {
        return element.getDeclaredAnnotation(type) != null;
    }

    <A extends Annotation> @Nullable A peek(Class<A> type) {
        return element.getDeclaredAnnotation(type);
    }

    <A extends Annotation> @Nullable A take(Class<A> type) {
        return left.remove(type) ? element.getDeclaredAnnotation(type) : null;
    }

    boolean takeFlag(Class<? extends Annotation> type) {
        return left.remove(type);
    }

    /** Takes a repeatable annotation, with its container. */
    <A extends Annotation> List<A> takeAll(Class<A> type) {
        boolean present = left.remove(type);
        present |= left.remove(type.getAnnotation(Repeatable.class).value());
        return present ? List.of(element.getDeclaredAnnotationsByType(type)) : List.of();
    }

    void refuse(String what, String reason, String cure) {
        faults.add(what + " on " + where + " cannot be honoured: " + reason + ".", cure);
    }

    /** Refuses what no reader took. The reason and the cure serve for an annotation that is only out of place. */
    void refuseRest(String reason, String cure) {
        left.remove(Transient.class);
        for (Class<? extends Annotation> type : left) {
            Refusals.Refusal known = Refusals.of(type);
            String name = "@" + (Refusals.isForeign(type) ? type.getName() : type.getSimpleName());
            refuse(name, known == null ? reason : known.reason(), known == null ? cure : known.cure());
        }
        left.clear();
    }
}
