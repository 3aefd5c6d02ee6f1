package dev.precept.tracker;

import dev.precept.testing.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ActiveProfiles;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

/** Gives the application a database of its own, under the profile for a lasting one. */
@ActiveProfiles("postgres")
@DirtiesContext
abstract class OnPostgres {

    private static TestDatabase database;

    @DynamicPropertySource
    static void database(DynamicPropertyRegistry properties) {
        database = new TestDatabase();
        properties.add("spring.datasource.url", database::url);
        properties.add("tracker.key", () -> "5e".repeat(32));
    }

    @AfterAll
    static void dropDatabase() {
        database.close();
    }
}
