package dev.precept.mapping.internal.model;

import java.util.function.Consumer;

/** A lifecycle method of an entity or of one of its listeners. A listener is created on its first call. */
public record Callback(Event event, String description, Consumer<Object> action) {

    public enum Event {
        PRE_PERSIST,
        POST_PERSIST,
        PRE_UPDATE,
        POST_UPDATE,
        PRE_REMOVE,
        POST_REMOVE,
        POST_LOAD,
        PRE_FLUSH
    }
}
