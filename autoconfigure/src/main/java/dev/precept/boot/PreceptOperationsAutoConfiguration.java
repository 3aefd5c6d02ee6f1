package dev.precept.boot;

import dev.precept.Precept;
import dev.precept.boot.internal.PreceptEndpoint;
import dev.precept.boot.internal.PreceptMeters;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Adds the meters and the Actuator endpoint, where Micrometer and Actuator are present. */
@AutoConfiguration(after = PreceptAutoConfiguration.class)
@ConditionalOnBean(Precept.class)
public final class PreceptOperationsAutoConfiguration {

    PreceptOperationsAutoConfiguration() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterBinder.class)
    static class Metrics {

        @Bean
        @ConditionalOnMissingBean(name = "preceptMeters")
        PreceptMeters preceptMeters(ListableBeanFactory beans) {
            return new PreceptMeters(beans);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
    static class Actuator {

        @Bean
        @ConditionalOnMissingBean(name = "preceptEndpoint")
        @ConditionalOnAvailableEndpoint
        PreceptEndpoint preceptEndpoint(ListableBeanFactory beans) {
            return new PreceptEndpoint(beans);
        }
    }
}
