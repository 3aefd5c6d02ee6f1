package dev.precept.cli.internal.generate;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A class to be written. Types go by their full names, which the writer shortens. */
public final class JavaClass {
    record TypeName(String name, List<TypeName> arguments) {
        static TypeName of(Class<?> type, TypeName... arguments) {
            return new TypeName(type.getCanonicalName(), List.of(arguments));
        }

        static TypeName of(String name) {
            return new TypeName(name, List.of());
        }
    }

    /** An annotation. A value is a string, number, boolean, enum constant, type, annotation, or a list of them. */
    record Mark(Class<? extends Annotation> type, Map<String, Object> values) {
        static Mark of(Class<? extends Annotation> type) {
            return new Mark(type, Map.of());
        }

        static Mark of(Class<? extends Annotation> type, Object value) {
            return of(type).with("value", value);
        }

        /** With one more value, unless that is null or an empty list. */
        Mark with(String name, @Nullable Object value) {
            if (value == null || List.of().equals(value)) {
                return this;
            }
            Map<String, Object> more = new LinkedHashMap<>(values);
            more.put(name, value);
            return new Mark(type, more);
        }

        Mark withIf(boolean wanted, String name, @Nullable Object value) {
            return wanted ? with(name, value) : this;
        }

        Stream<Mark> unlessBare() {
            return values.isEmpty() ? Stream.empty() : Stream.of(this);
        }
    }

    /** A field, with a setter if the application sets it. {@code made} is the class of an instance that it starts with. */
    record Member(
            String name,
            TypeName type,
            List<Mark> marks,
            boolean settable,
            @Nullable Class<?> made) {}

    public final String name;
    final List<String> notes = new ArrayList<>();
    final List<Mark> marks = new ArrayList<>();
    final List<Member> members = new ArrayList<>();
    /** The components of the nested record that is its composite id. */
    final Map<String, TypeName> key = new LinkedHashMap<>();

    @Nullable
    String superclass;

    boolean isAbstract;

    JavaClass(String name) {
        this.name = name;
    }

    String simpleName() {
        return name.substring(name.lastIndexOf('.') + 1);
    }

    String packageName() {
        return name.substring(0, name.lastIndexOf('.'));
    }

    TypeName type() {
        return TypeName.of(name);
    }

    String keyName() {
        return simpleName().equals("Key") ? "Parts" : "Key";
    }

    TypeName keyType() {
        return TypeName.of(name + "." + keyName());
    }

    /** A name for a new field. */
    String free(String wanted) {
        return JavaNames.distinct(wanted, members.stream().map(Member::name).toList());
    }
}
