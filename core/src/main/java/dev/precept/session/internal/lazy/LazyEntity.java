package dev.precept.session.internal.lazy;

import dev.precept.mapping.internal.model.Instantiator;
import org.jspecify.annotations.Nullable;

/** Implemented by each generated subclass of an entity. The odd names keep clear of the entity's own. */
public interface LazyEntity {

    /** Is asked before each method of the entity runs, for as long as something is unloaded. */
    interface Hook {
        /** Stands for a use that needs the whole entity. */
        int EVERYTHING = -1;

        /** Loads what the method with this index in {@link LazyClass} needs. */
        void beforeMethod(int method);
    }

    @Nullable
    Hook preceptHook();

    void preceptHook(@Nullable Hook hook);

    /** Without any, an instance must be treated just as a plain one is. */
    static boolean hasUnloadedParts(Object entity) {
        return entity instanceof LazyEntity lazy && lazy.preceptHook() != null;
    }

    /** Loads an entity whose fields are about to be read directly, as {@code equals} does with its argument. */
    static void load(@Nullable Object candidate) {
        Hook hook = candidate instanceof LazyEntity lazy ? lazy.preceptHook() : null;
        if (hook != null) {
            hook.beforeMethod(Hook.EVERYTHING);
        }
    }

    /** What Java serialization writes instead, since another JVM has no generated class. */
    static Object plainCopy(Object entity) {
        load(entity);
        Class<?> plain = entity.getClass().getSuperclass();
        Object copy = Instantiator.of(plain).create();
        LazyClass.copyFields(plain, entity, copy);
        return copy;
    }
}
