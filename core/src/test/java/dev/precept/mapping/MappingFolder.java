package dev.precept.mapping;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A folder of mapping files for a test, which are loaded without classes. */
final class MappingFolder {
    final List<String> warnings = new ArrayList<>();
    private final Path folder;

    MappingFolder(Path folder) {
        this.folder = folder;
    }

    MappingFolder file(String name, byte[] content) {
        try {
            Files.createDirectories(folder.resolve(name).getParent());
            Files.write(folder.resolve(name), content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return this;
    }

    MappingFolder file(String name, String content) {
        return file(name, content.getBytes(StandardCharsets.UTF_8));
    }

    /** The global file, whose content starts in its first line. */
    MappingFolder xml(String classes) {
        return file("global.orm.xml", "<doctrine-mapping>" + classes + "</doctrine-mapping>");
    }

    MappingFolder yaml(String classes) {
        return file("global.orm.yml", classes);
    }

    Mappings with(MappingDriver driver) {
        return Mappings.of()
                .driver(driver)
                .doctrine(settings -> settings.scope(DoctrineSettings.Scope.METADATA)
                        .warnings(warning -> warnings.add(relative(warning))));
    }

    Mappings mappings() {
        return with(DoctrineDriver.of(folder.toString()));
    }

    List<String> schema() {
        return Descriptions.schema(mappings().model());
    }

    String fault() {
        return relative(mappings().fault());
    }

    String path(String name) {
        return folder.resolve(name).toString();
    }

    String relative(String message) {
        return message.replace('\\', '/').replace(folder.toString().replace('\\', '/') + "/", "");
    }
}
