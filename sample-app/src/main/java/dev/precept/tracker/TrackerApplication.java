package dev.precept.tracker;

import dev.precept.mapping.MetadataListener;
import dev.precept.tracker.domain.Dated;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** The starter finds the entities and repositories below this package, so nothing here has to name them. */
@SpringBootApplication
public class TrackerApplication {

    public static void main(String[] arguments) {
        SpringApplication.run(TrackerApplication.class, arguments);
    }

    /** A listener sees each mapping before it is frozen. This one indexes a column of every entity that has it. */
    @Bean
    MetadataListener indexCreationDates() {
        return entity -> {
            if (entity.isA(Dated.class)) {
                entity.addIndex("created");
            }
        };
    }
}
