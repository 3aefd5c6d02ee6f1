package dev.precept.boot;

import dev.precept.EntityManager;
import dev.precept.boot.internal.RepositoryScan;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;

/** Makes beans of the repository interfaces in the application's packages, and in those that a manager lists. */
@AutoConfiguration(after = PreceptAutoConfiguration.class)
@AutoConfigureOrder(Ordered.LOWEST_PRECEDENCE) // Each later condition would have to look at every repository.
@ConditionalOnBean(EntityManager.class)
@ConditionalOnBooleanProperty(name = "precept.scan-repositories", matchIfMissing = true)
@Import(RepositoryScan.class)
public final class PreceptRepositoriesAutoConfiguration {

    PreceptRepositoriesAutoConfiguration() {}
}
