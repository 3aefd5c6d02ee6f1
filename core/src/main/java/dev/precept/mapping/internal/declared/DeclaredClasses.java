package dev.precept.mapping.internal.declared;

import dev.precept.mapping.ClassDeclaration;
import dev.precept.mapping.Declarations;
import dev.precept.mapping.DoctrineSettings;
import dev.precept.mapping.MappingDriver;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.Faults;
import jakarta.persistence.MappedSuperclass;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The classes of all drivers of one entity manager, and how they extend and refer to each other. */
public final class DeclaredClasses implements Declarations {
    private final DoctrineSettings settings;
    private final ClassLoader loader;
    private final ClassNames names;
    private final Faults faults;
    private final Map<String, DeclaredClass> byName = new TreeMap<>();
    private final Map<DeclaredClass, DeclaredClass> parents = new HashMap<>();
    private final List<DeclaredClass> fresh = new ArrayList<>();

    public DeclaredClasses(
            DoctrineSettings settings, Map<String, String> namespaces, ClassLoader loader, Faults faults) {
        this.settings = settings;
        this.loader = loader;
        this.names = new ClassNames(namespaces, settings.scope() == DoctrineSettings.Scope.CLASSES ? loader : null);
        this.faults = faults;
    }

    /** Runs a driver, and returns the Java names of its classes. */
    public List<String> load(MappingDriver driver) {
        fresh.clear();
        faults.attempt(() -> driver.load(this));
        for (DeclaredClass declared : fresh) {
            DeclaredClass other = byName.putIfAbsent(nameOf(declared), declared);
            if (other != null) {
                faults.at(
                        declared.origin,
                        () -> faults.add(
                                declared.name + " is mapped twice"
                                        + (other.origin == null ? "." : ", also in " + other.origin + "."),
                                "Remove one mapping, or choose between the drivers with a DriverChain."));
            }
        }
        return fresh.stream().map(this::nameOf).toList();
    }

    @Override
    public ClassDeclaration declare(Kind kind, String className) {
        DeclaredClass declared = new DeclaredClass(kind, className);
        fresh.add(declared);
        return declared;
    }

    @Override
    public String javaName(String className) {
        return names.javaName(className);
    }

    @Override
    public ClassLoader classLoader() {
        return loader;
    }

    @Override
    public void warn(String message) {
        settings.warnings().accept(message);
    }

    void warn(@Nullable String origin, String message) {
        warn(Faults.placed(origin, message));
    }

    public DoctrineSettings settings() {
        return settings;
    }

    ClassNames names() {
        return names;
    }

    /** In the order of their Java names. */
    public Collection<DeclaredClass> all() {
        return byName.values();
    }

    public @Nullable DeclaredClass find(String javaName) {
        return byName.get(javaName);
    }

    public String nameOf(DeclaredClass declared) {
        return names.javaName(declared.name);
    }

    @Nullable
    Class<?> classOf(DeclaredClass declared) {
        return names.load(nameOf(declared));
    }

    /** The Java name of a class that another one refers to. */
    public String resolve(String reference, DeclaredClass from) {
        if (reference.contains(":")) {
            // Symfony's "AcmeBundle:User".
            List<String> fitting = byName.keySet().stream()
                    .filter(name -> ClassNames.simple(name).equals(ClassNames.simple(reference)))
                    .toList();
            return fitting.size() == 1 ? fitting.get(0) : reference;
        }
        if (reference.contains("\\") || reference.contains(".")) {
            return names.javaName(reference);
        }
        String sibling = names.javaName(from.name.replaceFirst("[^\\\\.$]*$", "") + reference);
        return !byName.containsKey(sibling) && byName.containsKey(reference) ? reference : sibling;
    }

    /** The class and its mapped superclasses, from the top down. */
    public List<DeclaredClass> lineage(DeclaredClass declared) {
        List<DeclaredClass> lineage = new ArrayList<>();
        for (DeclaredClass step = declared; step != null; step = parents.get(step)) {
            lineage.add(0, step);
        }
        return lineage;
    }

    /** Finds each class and its superclass, once all drivers have run. */
    public void link() {
        for (DeclaredClass declared : all()) {
            faults.at(declared.origin, () -> {
                if (names.hasClasses()) {
                    linkByClass(declared);
                } else if (declared.superclass != null) {
                    link(declared, existing(resolve(declared.superclass, declared), declared + " is to extend"));
                }
            });
        }
        if (names.hasClasses()) {
            return;
        }
        settings.superclasses()
                .forEach((child, parent) -> faults.attempt(() -> link(
                        existing(javaName(child), "A superclass is stated for"),
                        existing(javaName(parent), ClassNames.simple(child) + " is to extend"))));
        for (DeclaredClass root : all()) {
            for (DeclaredClass.Subclass entry : root.discriminatorMap) {
                DeclaredClass member = find(resolve(entry.className(), root));
                if (member != null
                        && !lineage(member).contains(root)
                        && !lineage(root).contains(member)) {
                    faults.at(root.origin, () -> link(lineage(member).get(0), root));
                }
            }
        }
    }

    private DeclaredClass existing(String javaName, String subject) {
        DeclaredClass found = find(javaName);
        if (found == null) {
            throw new MappingException(
                    subject + " " + javaName + ", which is not mapped.",
                    Faults.suggest(javaName, byName.keySet(), "Give the full name of a mapped class."));
        }
        return found;
    }

    private void link(DeclaredClass child, DeclaredClass parent) {
        if (lineage(parent).contains(child)) {
            throw new MappingException(
                    child + " is to extend " + parent + ", and so itself.", "Correct the stated superclasses.");
        }
        parents.put(child, parent);
    }

    private void linkByClass(DeclaredClass declared) {
        Class<?> type = classOf(declared);
        if (type == null) {
            throw new MappingException(
                    declared.name + " is mapped, but there is no class " + nameOf(declared) + ".",
                    "Add the class, or say which Java package stands for its PHP namespace.");
        }
        for (Class<?> step = type; step != null; step = step.getSuperclass()) {
            if (step != type && byName.containsKey(step.getName())) {
                link(declared, byName.get(step.getName()));
                return;
            }
            if (Stream.of(jakarta.persistence.Entity.class, MappedSuperclass.class)
                    .anyMatch(step::isAnnotationPresent)) {
                throw new MappingException(
                        declared + " is mapped by a driver, but " + step.getSimpleName() + " has mapping annotations.",
                        "Map a class and its superclasses in one of the two ways.");
            }
        }
    }

    /** Refuses an annotated entity that would leave out what a driver says of its superclass. */
    public void checkApart(Class<?> annotated, Faults found) {
        for (Class<?> step = annotated.getSuperclass(); step != null; step = step.getSuperclass()) {
            if (byName.containsKey(step.getName())) {
                found.add(
                        annotated.getSimpleName() + " has mapping annotations, but its superclass "
                                + step.getSimpleName() + " is mapped by a driver.",
                        "Map a class and its superclasses in one of the two ways.");
            }
        }
    }
}
