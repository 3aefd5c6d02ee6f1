package dev.precept.mapping.internal.draft;

import dev.precept.mapping.MappingException;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/** What a listener can change until the mapping is frozen. */
abstract class Draft {

    private boolean frozen;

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
