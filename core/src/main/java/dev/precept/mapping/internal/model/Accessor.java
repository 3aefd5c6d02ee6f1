package dev.precept.mapping.internal.model;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** Reaches one field or property of an object. */
public interface Accessor {

    @Nullable
    Object get(Object owner);

    void set(Object owner, @Nullable Object value);

    /** The field behind the attribute, if it is known: a property may have none of its name. */
    @Nullable
    Field field();

    /** Whether it does nothing but read and write {@link #field()}. */
    default boolean isField() {
        return false;
    }
}
