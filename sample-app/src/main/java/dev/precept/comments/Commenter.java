package dev.precept.comments;

/** Who writes comments. The application names its class in {@code precept.target-entities}. */
public interface Commenter {

    String getName();
}
