package dev.precept.mapping;

import dev.precept.mapping.internal.declared.ChosenDeclarations;
import dev.precept.mapping.internal.declared.ClassNames;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.mapping.internal.files.FileSearch;
import dev.precept.mapping.internal.files.FileText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The base of a driver for a file format. It finds and decodes the files, checks their names, and reports the faults of all at once. */
public abstract class FileDriver implements MappingDriver {
    /**
     * One mapping file.
     *
     * @param location its path or URL, for errors
     * @param text its content, without a byte-order mark, and with a line feed for each line break
     */
    public record Source(String location, String text) {}

    private record Found(MappingFiles.Folder folder, FileSearch.File file, boolean global) {}

    private final MappingFiles files;
    private final List<String> extensions;

    /** A driver for the files that end in one of the extensions, unless {@code files} names others. */
    protected FileDriver(MappingFiles files, String... extensions) {
        this.files = files;
        this.extensions = files.statedExtensions().isEmpty() ? List.of(extensions) : files.statedExtensions();
    }

    /**
     * Declares the classes of one file.
     *
     * @throws MappingException if it is faulty
     */
    protected abstract void read(Source file, Declarations classes);

    @Override
    public final void load(Declarations classes) {
        Faults faults = new Faults();
        Map<String, Found> found = new LinkedHashMap<>();
        for (MappingFiles.Folder folder : files.folders()) {
            faults.attempt(() -> FileSearch.find(folder.location(), extensions, classes.classLoader())
                    .forEach(file -> found.merge(
                            file.identity(),
                            new Found(folder, file, files.globalNames().contains(file.stem())),
                            FileDriver::nearer)));
        }
        Map<String, Found> homes = new HashMap<>();
        found.values().stream()
                .sorted(Comparator.comparing(file -> !file.global()))
                .forEach(file -> faults.attempt(() -> load(file, homes, classes)));
        faults.stopIfAny();
    }

    /** One location may lie inside another. */
    private static Found nearer(Found one, Found other) {
        return other.folder().location().length() > one.folder().location().length() ? other : one;
    }

    private void load(Found found, Map<String, Found> homes, Declarations classes) {
        FileSearch.File file = found.file();
        List<String> declared = new ArrayList<>();
        read(
                new Source(file.location(), FileText.of(file.resource(), file.location())),
                new ChosenDeclarations(classes, file.location(), name -> {
                    declared.add(name);
                    Found earlier = homes.putIfAbsent(classes.javaName(name), found);
                    boolean overridden = earlier != null
                            && earlier != found
                            && (earlier.global()
                                    || earlier.folder() != found.folder()
                                    || earlier.file().name().equals(file.name()));
                    if (overridden) {
                        classes.warn(file.location() + ": The mapping of " + name + " is passed over for that in "
                                + earlier.file().location() + ".");
                    }
                    return !overridden;
                }));
        if (!found.global()) {
            checkName(found, declared, classes);
        }
    }

    private static void checkName(Found found, List<String> declared, Declarations classes) {
        FileSearch.File file = found.file();
        String namespace = found.folder().namespace();
        List<String> named = declared.stream()
                .filter(name -> ("." + ClassNames.dotted(name).replace('$', '.'))
                        .endsWith("." + file.stem().replace('$', '.')))
                .toList();
        if (named.isEmpty()) {
            throw new MappingException(
                    file.location() + ":1: The file is named after " + file.stem() + ", but maps "
                            + (declared.isEmpty() ? "no class" : String.join(", ", declared)) + ".",
                    declared.isEmpty()
                            ? "Add the mapping, or remove the file."
                            : "Correct the name of the file or of the class. Only the global file may have another name.");
        }
        if (named.stream()
                .noneMatch(name ->
                        ClassNames.isIn(name, namespace) || ClassNames.isIn(classes.javaName(name), namespace))) {
            throw new MappingException(
                    file.location() + ":1: The file maps " + named.get(0) + ", but its folder is that of the namespace "
                            + namespace + ".",
                    "Correct the namespace or the name of the class.");
        }
    }
}
