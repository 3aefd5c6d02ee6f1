package dev.precept.cli.internal;

import dev.precept.Precept;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.event.ApplicationContextInitializedEvent;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.support.EnvironmentPostProcessorApplicationListener;
import org.springframework.context.ApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;

/**
 * Turns a Spring Boot application into the console when its first argument is {@code precept}. The command runs as the first
 * bean, and creates only those that it needs: an application that uses its tables as it starts could never create them otherwise.
 */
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
        } else if (event instanceof ApplicationContextInitializedEvent initialized) {
            ConfigurableListableBeanFactory beans =
                    initialized.getApplicationContext().getBeanFactory();
            RootBeanDefinition command = new RootBeanDefinition(
                    Ran.class, () -> runAndExit(beans, args.stream().skip(1).toArray(String[]::new)));

            command.setLazyInit(false);
            ((BeanDefinitionRegistry) beans).registerBeanDefinition("preceptConsole", command);
        }
    }

    private static Ran runAndExit(ConfigurableListableBeanFactory beans, String[] args) {
        Map<String, Precept> managers = beans.getBeansOfType(Precept.class).values().stream()
                .collect(Collectors.toMap(Precept::name, precept -> precept, (one, other) -> one));
        int code = Launcher.runOnTerminal(
                new ApplicationWorkspace(
                        managers, beans.getBeanProvider(Precept.class).getIfUnique()),
                args);
        beans.destroySingletons();
        System.exit(code);
        return new Ran();
    }

    /** The class of the command's bean, which nothing else asks for. */
    private record Ran() {}

    private static void quieten(ConfigurableEnvironment environment, List<String> args) {
        Map<String, Object> settings = new HashMap<>();
        settings.put("spring.main.banner-mode", "off");
        settings.put("logging.threshold.console", args.contains("validate") ? "WARN" : "ERROR");
        // The hook would wait for a start-up that never ends.
        settings.put("spring.main.register-shutdown-hook", "false");
        // A schema mode would act before a command could show anything, or drop the tables after it.
        settings.put("spring.sql.init.mode", "never");
        settings.put("precept.schema.mode", "none");
        Binder.get(environment)
                .bind("precept.managers", Bindable.mapOf(String.class, Object.class))
                .ifBound(managers -> managers.keySet()
                        .forEach(name -> settings.put("precept.managers." + name + ".schema.mode", "none")));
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
