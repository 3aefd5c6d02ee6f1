package dev.precept.mapping.internal.files;

import dev.precept.mapping.MappingException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.StringUtils;

/** Finds the mapping files of one location. */
public final class FileSearch {
    /**
     * A mapping file.
     *
     * @param location what errors call it
     * @param identity the same for each way to reach it
     * @param stem its name without the extension
     */
    public record File(Resource resource, String location, String identity, String name, String stem) {}

    private FileSearch() {}

    public static List<File> find(String location, List<String> extensions, ClassLoader loader) {
        List<File> files = new ArrayList<>();
        try {
            for (Resource resource : location.matches("(classpath\\*?|file|jar:file):.*")
                    ? search(location, loader)
                    : walk(Path.of(location))) {
                String name = Objects.requireNonNullElse(resource.getFilename(), "");
                String extension = extensions.stream()
                        .filter(each -> StringUtils.endsWithIgnoreCase(name, each))
                        .max(Comparator.comparingInt(String::length))
                        .orElse(null);
                // macOS puts a hidden file of the same extension beside each one that it copies.
                if (extension != null && !name.startsWith(".")) {
                    String stem = name.substring(0, name.length() - extension.length());
                    files.add(
                            resource instanceof FileSystemResource file
                                    ? new File(
                                            resource,
                                            file.getPath(),
                                            file.getFilePath().toRealPath().toString(),
                                            name,
                                            stem)
                                    : new File(
                                            resource,
                                            resource.getURL().toString(),
                                            resource.getURL().toString(),
                                            name,
                                            stem));
                }
            }
        } catch (IOException | UncheckedIOException | InvalidPathException e) {
            throw new MappingException(
                    List.of(
                            new MappingException.Fault(
                                    "The mapping location " + location
                                            + (e instanceof NoSuchFileException
                                                    ? " does not exist."
                                                    : " cannot be read: " + e + "."),
                                    "Name a folder that holds mapping files; one on the class path starts with \"classpath:\".")),
                    e);
        }
        if (files.isEmpty()) {
            throw new MappingException(
                    "The mapping location " + location + " has no file that ends in " + String.join(", ", extensions)
                            + ".",
                    "Correct the location, or name the files' extension.");
        }
        files.sort(Comparator.comparing(File::name));
        return files;
    }

    private static List<Resource> search(String location, ClassLoader loader) throws IOException {
        String folder = location.replaceFirst("^classpath:", "classpath*:");
        return List.of(new PathMatchingResourcePatternResolver(loader)
                .getResources(folder + (folder.endsWith("/") ? "" : "/") + "**/*.*"));
    }

    private static List<Resource> walk(Path folder) throws IOException {
        try (Stream<Path> paths = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            return paths.filter(Files::isRegularFile)
                    .sorted()
                    .<Resource>map(FileSystemResource::new)
                    .toList();
        }
    }
}
