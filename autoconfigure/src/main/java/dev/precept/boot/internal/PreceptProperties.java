package dev.precept.boot.internal;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings that are about all entity managers together.
 *
 * @param managers Entity managers by name, each with the settings in which it differs from those directly under "precept". Without any, there is one, named "default".
 * @param defaultManager Name of the entity manager that is injected without a qualifier. Defaults to the one named "default", or else the first.
 * @param scanRepositories Whether to make beans of the repository interfaces in the application's packages.
 */
@ConfigurationProperties("precept")
public record PreceptProperties(
        @DefaultValue Map<String, ManagerProperties> managers,
        @Nullable String defaultManager,
        @DefaultValue("true") boolean scanRepositories) {}
