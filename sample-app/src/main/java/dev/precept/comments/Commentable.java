package dev.precept.comments;

/** What comments are about. The application names its class in {@code precept.target-entities}. */
public interface Commentable {}
