package dev.precept.boot;

import dev.precept.PreceptBuilder;

/** A bean that has the last word on how entity managers are built. Several run in their {@code @Order}. */
@FunctionalInterface
public interface PreceptCustomizer {

    /**
     * Called once for each entity manager, after the properties and the other beans have been applied.
     *
     * @param manager its name, which is {@code default} unless {@code precept.managers} says otherwise
     */
    void customize(String manager, PreceptBuilder builder);
}
