package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.EntityManager;
import dev.precept.boot.audit.Entries;
import dev.precept.boot.shop.SealedType;
import dev.precept.boot.shop.Secret;
import dev.precept.mapping.Metadata;
import dev.precept.repository.EnablePreceptRepositories;
import dev.precept.repository.SimplePreceptRepository;
import dev.precept.type.ConvertedType;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.persistence.autoconfigure.EntityScan;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.FilterType;
import org.springframework.context.event.EventListener;
import org.springframework.data.domain.DomainEvents;
import org.springframework.data.repository.CrudRepository;

class RepositoryBeansTest extends OnShop {

    record Written(String text) {}

    @Entity
    static class Memo {
        @Id
        @GeneratedValue
        Long id;

        @DomainEvents
        List<Written> events() {
            return List.of(new Written("memo"));
        }
    }

    interface Memos extends CrudRepository<Memo, Long> {
        String describe();
    }

    static class Describing<T, I> extends SimplePreceptRepository<T, I> {
        Describing(Class<T> entityClass, EntityManager entityManager) {
            super(entityClass, entityManager);
        }

        public String describe() {
            return count() + " " + entityClass().getSimpleName();
        }
    }

    @EnablePreceptRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Memos.class),
            repositoryBaseClass = Describing.class)
    static class WithMemos {
        final List<Written> heard = new ArrayList<>();

        @EventListener
        void hear(Written event) {
            heard.add(event);
        }
    }

    @Test
    void aRepositoryHasTheNamedBaseClassAndPublishesDomainEvents() {
        run(
                shop().withUserConfiguration(WithMemos.class)
                        .withBean(PreceptCustomizer.class, () -> (name, builder) -> builder.classes(Memo.class)),
                context -> {
                    context.getBean(Memos.class).save(new Memo());

                    assertThat(context.getBean(Memos.class).describe()).isEqualTo("1 Memo");
                    assertThat(context.getBean(WithMemos.class).heard).containsExactly(new Written("memo"));
                });
    }

    @EnableAutoConfiguration
    @EntityScan("dev.precept.boot.audit")
    static class OnlyTheAudit {
        @Bean
        ConvertedType<Secret, String> sealed() {
            return new SealedType(null);
        }
    }

    @Test
    void entityScanChoosesThePackagesAndTheSearchForRepositoriesCanBeSwitchedOff() {
        shop("precept.scan-repositories=false")
                .withUserConfiguration(OnlyTheAudit.class)
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(tables(database)).containsExactly("entry");
                    assertThat(context).hasSingleBean(Metadata.class).doesNotHaveBean(Entries.class);
                });
    }
}
