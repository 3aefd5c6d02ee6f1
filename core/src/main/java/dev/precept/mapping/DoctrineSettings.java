package dev.precept.mapping;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.commons.logging.LogFactory;

/**
 * What holds for all {@linkplain MappingDriver drivers} of an entity manager: the things that Doctrine takes from its configuration and from the
 * PHP classes. Immutable: each method returns a changed copy.
 */
public final class DoctrineSettings {
    /** How much of an application is there. */
    public enum Scope {
        /** Each class must be on the class path. */
        CLASSES,
        /** No class is looked for. The schema tool works, and so do queries that give no entities. */
        METADATA,
        /** The same, but what is faulty and has no bearing on the schema, such as an inverse side, is left out with a warning. */
        LENIENT
    }

    private DoctrineNaming naming = DoctrineNaming.standard();
    private Map<String, String> namespaces = Map.of();
    private Map<String, String> types = Map.of();
    private Map<String, String> superclasses = Map.of();
    private Scope scope = Scope.CLASSES;
    private Consumer<String> warnings =
            message -> LogFactory.getLog("dev.precept.mapping").warn(message);

    private DoctrineSettings() {}

    /** Doctrine's default names, with the classes, and with warnings in the log {@code dev.precept.mapping}. */
    public static DoctrineSettings defaults() {
        return new DoctrineSettings();
    }

    /** How names are derived. */
    public DoctrineSettings naming(DoctrineNaming strategy) {
        return with(copy -> copy.naming = strategy);
    }

    /** How names are derived. */
    public DoctrineNaming naming() {
        return naming;
    }

    /** Finds the classes of a PHP namespace, and of those below it, in a Java package. The longest namespace wins. */
    public DoctrineSettings namespace(String phpNamespace, String javaPackage) {
        return with(copy -> copy.namespaces = plus(namespaces, phpNamespace, javaPackage));
    }

    /** The package of each namespace. */
    public Map<String, String> namespaces() {
        return namespaces;
    }

    /** Lets a custom type's name stand for a built-in one, unless a type of that name is registered. */
    public DoctrineSettings type(String name, String builtIn) {
        return with(copy -> copy.types = plus(types, name, builtIn));
    }

    /** The built-in type of each custom name. */
    public Map<String, String> types() {
        return types;
    }

    /** Names a class's nearest mapped superclass, which mapping files do not say. It is needed only without the classes. */
    public DoctrineSettings extending(String child, String parent) {
        return with(copy -> copy.superclasses = plus(superclasses, child, parent));
    }

    /** The stated superclass of each class. */
    public Map<String, String> superclasses() {
        return superclasses;
    }

    /** Says how much to load. */
    public DoctrineSettings scope(Scope value) {
        return with(copy -> copy.scope = value);
    }

    /** How much is loaded. */
    public Scope scope() {
        return scope;
    }

    /** Where to report what has no effect. */
    public DoctrineSettings warnings(Consumer<String> listener) {
        return with(copy -> copy.warnings = listener);
    }

    /** Where warnings go. */
    public Consumer<String> warnings() {
        return warnings;
    }

    private static Map<String, String> plus(Map<String, String> known, String key, String value) {
        Map<String, String> all = new LinkedHashMap<>(known);
        all.put(key, value);
        return Collections.unmodifiableMap(all);
    }

    private DoctrineSettings with(Consumer<DoctrineSettings> change) {
        DoctrineSettings copy = new DoctrineSettings();
        copy.naming = naming;
        copy.namespaces = namespaces;
        copy.types = types;
        copy.superclasses = superclasses;
        copy.scope = scope;
        copy.warnings = warnings;
        change.accept(copy);
        return copy;
    }
}
