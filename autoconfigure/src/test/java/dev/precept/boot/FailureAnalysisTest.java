package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.boot.shop.Customer;
import dev.precept.boot.shop.Shop;
import dev.precept.repository.EnablePreceptRepositories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.repository.Repository;

@ExtendWith(OutputCaptureExtension.class)
class FailureAnalysisTest extends OnShop {

    interface Broken extends Repository<Customer, Long> {
        Customer findByCoed(String code);
    }

    @Configuration
    @EnablePreceptRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Broken.class))
    static class WithBroken {}

    private void start(Class<?> more, String property) {
        assertThatThrownBy(() -> new SpringApplicationBuilder(Shop.class, more)
                        .logStartupInfo(false)
                        .properties(
                                "spring.datasource.url=" + database.url(),
                                "spring.flyway.enabled=false",
                                "spring.liquibase.enabled=false",
                                property)
                        .run())
                .isInstanceOf(RuntimeException.class);
    }

    @Test
    void explainsAFaultOfTheMapping(CapturedOutput output) {
        start(Shop.class, "precept.typed-fields[dev.precept.boot.shop.Secret]=seald");

        assertThat(output.getOut())
                .containsSubsequence("APPLICATION FAILED TO START", "seald", "Action:", "\"sealed\"");
    }

    @Test
    void explainsASchemaThatDoesNotFit(CapturedOutput output) {
        start(Shop.class, "precept.schema.mode=validate");

        assertThat(output.getOut())
                .containsSubsequence("APPLICATION FAILED TO START", "customer", "Action:", "Migrate the database");
    }

    @Test
    void namesARepositoryMethodThatCannotWork(CapturedOutput output) {
        start(WithBroken.class, "precept.schema.mode=none");

        assertThat(output.getOut())
                .containsSubsequence(
                        "APPLICATION FAILED TO START", "Broken.findByCoed", "Did you mean 'code'", "Action:");
    }
}
