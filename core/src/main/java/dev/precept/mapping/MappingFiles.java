package dev.precept.mapping;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Where a {@link FileDriver} finds its files. Immutable: each method returns a changed copy.
 *
 * <p>A location is a folder: a path, or a name that starts with {@code classpath:}, {@code file:} or {@code jar:file:}. It is
 * searched with the folders below it. A file has the name of its class, full or short, with dots between the parts. A global
 * file may hold any classes. Where several files map one class, a global file wins, and then the first location.
 */
public final class MappingFiles {
    record Folder(String location, String namespace) {}

    private final List<Folder> folders;
    private final List<String> extensions;
    private final Set<String> globalNames;

    private MappingFiles(List<Folder> folders, List<String> extensions, Set<String> globalNames) {
        this.folders = folders;
        this.extensions = extensions;
        this.globalNames = globalNames;
    }

    /** The files in these locations, of which there may be none yet. */
    public static MappingFiles in(String... locations) {
        return new MappingFiles(
                Stream.of(locations).map(location -> new Folder(location, "")).toList(),
                List.of(),
                Set.of("global", "mapping"));
    }

    /** Adds a location whose classes must be in this PHP namespace or Java package, or below it. */
    public MappingFiles namespace(String namespace, String location) {
        return new MappingFiles(
                Stream.concat(folders.stream(), Stream.of(new Folder(location, namespace)))
                        .toList(),
                extensions,
                globalNames);
    }

    /** Reads the files whose names end like this, in place of those that the driver would. */
    public MappingFiles extensions(String... endings) {
        return new MappingFiles(
                folders,
                Stream.of(endings)
                        .map(ending -> ending.startsWith(".") ? ending : "." + ending)
                        .toList(),
                globalNames);
    }

    /** Names the global file, without its extension, in place of {@code global} and {@code mapping}. */
    public MappingFiles globalFile(String name) {
        return new MappingFiles(folders, extensions, Set.of(name));
    }

    List<Folder> folders() {
        return folders;
    }

    List<String> statedExtensions() {
        return extensions;
    }

    Set<String> globalNames() {
        return globalNames;
    }
}
