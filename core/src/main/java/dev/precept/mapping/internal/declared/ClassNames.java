package dev.precept.mapping.internal.declared;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Turns the names of PHP classes into those of Java ones. */
public final class ClassNames {
    private final Map<String, String> packages = new HashMap<>();
    private final @Nullable ClassLoader loader;
    private final Map<String, Optional<Class<?>>> loaded = new HashMap<>();

    /** Without a loader, no class is looked for. */
    public ClassNames(Map<String, String> namespaces, @Nullable ClassLoader loader) {
        namespaces.forEach((namespace, name) -> packages.put(dotted(namespace), name));
        this.loader = loader;
    }

    public static String dotted(String name) {
        return name.strip().replaceAll("\\\\+", ".").replaceAll("^\\.|\\.$", "");
    }

    public static boolean isIn(String className, String packageName) {
        return dotted(packageName).isEmpty() || dotted(className).startsWith(dotted(packageName) + ".");
    }

    public static String simple(String name) {
        return name.replaceFirst(".*[\\\\.$:]", "");
    }

    public boolean hasClasses() {
        return loader != null;
    }

    public String javaName(String name) {
        String mapped = inPackage(dotted(name));
        Class<?> type = load(mapped);
        // A nested class has another name than a package would give it.
        return type == null ? mapped : type.getName();
    }

    private String inPackage(String name) {
        // A package may lie inside its own namespace, and a name that is already Java's must stay as it is.
        for (int end = name.length(); end > 0; end = name.lastIndexOf('.', end - 1)) {
            String start = name.substring(0, end);
            if (packages.containsKey(start)) {
                return dotted(packages.get(start) + name.substring(end));
            }
            if (packages.containsValue(start)) {
                return name;
            }
        }
        return name;
    }

    public @Nullable Class<?> load(String javaName) {
        return loaded.computeIfAbsent(javaName, name -> {
                    try {
                        return loader == null ? Optional.empty() : Optional.of(ClassUtils.forName(name, loader));
                    } catch (ClassNotFoundException | NoClassDefFoundError e) {
                        return Optional.empty();
                    }
                })
                .orElse(null);
    }
}
