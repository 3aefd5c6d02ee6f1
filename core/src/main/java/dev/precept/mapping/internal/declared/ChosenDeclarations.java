package dev.precept.mapping.internal.declared;

import dev.precept.mapping.ClassDeclaration;
import dev.precept.mapping.Declarations;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Passes on the classes that are wanted, by their declared names, and lets the others be described in vain. */
public record ChosenDeclarations(Declarations all, @Nullable String origin, Predicate<String> wanted)
        implements Declarations {
    @Override
    public ClassDeclaration declare(Kind kind, String className) {
        ClassDeclaration declared =
                wanted.test(className) ? all.declare(kind, className) : new DeclaredClass(kind, className);
        return origin == null ? declared : declared.at(origin);
    }

    @Override
    public String javaName(String className) {
        return all.javaName(className);
    }

    @Override
    public ClassLoader classLoader() {
        return all.classLoader();
    }

    @Override
    public void warn(String message) {
        all.warn(message);
    }
}
