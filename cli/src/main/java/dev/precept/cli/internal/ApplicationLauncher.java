package dev.precept.cli.internal;

import dev.precept.Precept;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.support.EnvironmentPostProcessorApplicationListener;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;

/** Turns a Spring Boot application into the console when its first argument is {@code precept}. */
public final class ApplicationLauncher implements ApplicationListener<SpringApplicationEvent>, Ordered {
    @Override
    public void onApplicationEvent(SpringApplicationEvent event) {
        // Spring's own options have a dot in their names.
        List<String> args = Stream.of(event.getArgs())
                .filter(arg -> !arg.matches("(?s)--(debug|trace|[\\w-]+\\.[^=]+)(=.*)?"))
                .toList();
        if (args.isEmpty() || !args.get(0).equals("precept")) {
            return;
        }
        if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
            quieten(prepared.getEnvironment(), args);
        } else if (event instanceof ApplicationStartedEvent started) {
            // This comes before the application's runners, which therefore never run.
            ConfigurableApplicationContext context = started.getApplicationContext();
            Map<String, Precept> managers = context.getBeansOfType(Precept.class).values().stream()
                    .collect(Collectors.toMap(Precept::name, precept -> precept, (one, other) -> one));
            int code = Launcher.runOnTerminal(
                    new ApplicationWorkspace(
                            managers, context.getBeanProvider(Precept.class).getIfUnique()),
                    args.stream().skip(1).toArray(String[]::new));
            System.exit(SpringApplication.exit(context, () -> code));
        }
    }

    private static void quieten(ConfigurableEnvironment environment, List<String> args) {
        Map<String, Object> settings = new HashMap<>(Map.of(
                "server.port",
                "-1",
                "management.server.port",
                "-1",
                "spring.main.banner-mode",
                "off",
                "logging.threshold.console",
                "ERROR"));
        // A schema mode would act before a command could show anything, or drop the tables after it. Only a query needs
        // them to be there.
        if (!args.contains("query")) {
            settings.put("spring.sql.init.mode", "never");
            settings.put("precept.schema.mode", "none");
            Binder.get(environment)
                    .bind("precept.managers", Bindable.mapOf(String.class, Object.class))
                    .ifBound(managers -> managers.keySet()
                            .forEach(name -> settings.put("precept.managers." + name + ".schema.mode", "none")));
        }
        if (args.contains("validate")) {
            settings.put("logging.threshold.console", "WARN");
        }
        MutablePropertySources sources = environment.getPropertySources();
        MapPropertySource source = new MapPropertySource("preceptConsole", settings);
        if (sources.contains(CommandLinePropertySource.COMMAND_LINE_PROPERTY_SOURCE_NAME)) {
            sources.addAfter(CommandLinePropertySource.COMMAND_LINE_PROPERTY_SOURCE_NAME, source);
        } else {
            sources.addFirst(source);
        }
    }

    /** After the application's properties are loaded, and before its logging is set up. */
    @Override
    public int getOrder() {
        return EnvironmentPostProcessorApplicationListener.DEFAULT_ORDER + 1;
    }
}
