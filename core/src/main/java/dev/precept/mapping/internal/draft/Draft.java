package dev.precept.mapping.internal.draft;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.MappingExtension;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** What a listener can change until the mapping is frozen. */
public abstract class Draft {

    /** The file and line that declare it. */
    public @Nullable String origin;

    public List<MappingExtension> extensions = List.of();
    private boolean frozen;

    public List<MappingExtension> extensions() {
        return extensions;
    }

    void freeze() {
        frozen = true;
    }

    final void checkOpen() {
        if (frozen) {
            throw new InvalidDataAccessApiUsageException(
                    "The mapping of " + this + " is frozen. Change it while a MetadataListener is called, not later.");
        }
    }

    final <T> T change(T self, Runnable change) {
        checkOpen();
        change.run();
        return self;
    }

    final String named(String name) {
        if (name.isBlank()) {
            throw new MappingException(
                    "A listener gives " + this + " an empty name.", "Give a name, or leave it to be derived.");
        }
        return name;
    }
}
