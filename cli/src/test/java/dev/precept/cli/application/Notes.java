package dev.precept.cli.application;

import dev.precept.EntityManager;
import dev.precept.mapping.MetadataListener;
import dev.precept.type.ConvertedType;
import java.util.Locale;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;

/** An application whose mapping needs its beans: a type, and a listener. */
@SpringBootApplication
public class Notes {
    record Title(String text) {}

    static class Note {
        Integer id;
        Title mainTitle;
    }

    @Component("title")
    static class TitleType extends ConvertedType<Title, String> {
        TitleType() {
            super("string");
        }

        @Override
        public String toDatabase(Title value) {
            return value.text().toUpperCase(Locale.ROOT);
        }

        @Override
        public Title fromDatabase(String stored) {
            return new Title(stored.toLowerCase(Locale.ROOT));
        }
    }

    @Bean
    MetadataListener audit() {
        return entity -> entity.addColumn("seenOn", "date");
    }

    @Bean
    InitializingBean needsItsTable(EntityManager entityManager) {
        return () -> entityManager.createQuery("from Note").getResultList();
    }

    @Bean
    ApplicationRunner work() {
        return arguments -> System.out.println("The application ran.");
    }

    public static void main(String[] args) {
        SpringApplication.run(Notes.class, args);
    }
}
