package dev.precept.comments;

import dev.precept.mapping.MappingModule;
import dev.precept.repository.EnablePreceptRepositories;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.annotation.Bean;

/** One bean brings the module's entities. Switched off, it loads nothing and makes no table. */
@AutoConfiguration
@ConditionalOnBooleanProperty("comments.enabled")
@EnablePreceptRepositories
public class CommentsAutoConfiguration {

    @Bean
    MappingModule commentsModule() {
        return MappingModule.named("comments")
                .classes(Comment.class)
                .alias("Comments")
                .tablePrefix("talk_");
    }
}
