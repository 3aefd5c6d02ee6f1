package dev.precept.mapping.internal.annotations;

import jakarta.persistence.AssociationOverride;
import jakarta.persistence.AttributeOverride;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import java.lang.annotation.Annotation;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The overrides and conversions of one entity, by the path that they aim at. They are added from the outside in, and
 * the outermost counts. A collection's elements stand at the collection's own path, and its keys at {@link #KEY} below.
 */
final class Overrides {

    static final String KEY = "<key>";

    private record Aim(Class<? extends Annotation> kind, String path) {}

    private record Entry(Annotation annotation, Annotations source, String name) {}

    private final Map<Aim, Entry> entries = new LinkedHashMap<>();
    private final Set<Aim> used = new HashSet<>();

    /** Takes those of a class, or of the attribute at a path. */
    void takeFrom(Annotations source, String path, boolean map) {
        source.takeAll(AttributeOverride.class).forEach(override -> add(override, override.name(), source, path, map));
        source.takeAll(AssociationOverride.class)
                .forEach(override -> add(override, override.name(), source, path, map));
        source.takeAll(Convert.class).forEach(convert -> add(convert, convert.attributeName(), source, path, map));
    }

    private void add(Annotation annotation, String name, Annotations source, String path, boolean map) {
        String relative = map ? name.replaceFirst("^key(?=\\.|$)", KEY).replaceFirst("^value(\\.|$)", "") : name;
        Entry earlier = entries.putIfAbsent(
                new Aim(annotation.annotationType(), below(path, relative)), new Entry(annotation, source, name));
        if (earlier != null && earlier.source() == source) {
            source.refuse(describe(earlier), "it stands there twice", "Keep one.");
        }
    }

    static String below(String path, String name) {
        return path.isEmpty() || name.isEmpty() ? path + name : path + "." + name;
    }

    @Nullable
    Column column(String path) {
        AttributeOverride override = take(AttributeOverride.class, path);
        return override == null ? null : override.column();
    }

    boolean converts(String path) {
        return entries.containsKey(new Aim(Convert.class, path));
    }

    <A extends Annotation> @Nullable A take(Class<A> kind, String path) {
        Aim aim = new Aim(kind, path);
        Entry entry = entries.get(aim);
        if (entry == null) {
            return null;
        }
        used.add(aim);
        return kind.cast(entry.annotation());
    }

    void refuseUnused() {
        entries.forEach((aim, entry) -> {
            if (!used.contains(aim)) {
                String wanted = aim.kind() == AssociationOverride.class ? "owning association" : "basic attribute";
                entry.source()
                        .refuse(
                                describe(entry),
                                "it aims at no " + wanted,
                                "Name one of an embeddable or of a mapped superclass, with dots for nested ones, and with \"key.\" or \"value.\" before it in a map.");
            }
        });
    }

    private static String describe(Entry entry) {
        return "@" + entry.annotation().annotationType().getSimpleName()
                + (entry.name().isEmpty() ? "" : "(\"" + entry.name() + "\")");
    }
}
