package dev.precept.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** The server that the suite runs on: the one in PRECEPT_TEST_URL, else PostgreSQL in Docker, else an embedded one. */
public final class TestServer {

    private static final String URL = find();

    private TestServer() {}

    /** A JDBC URL with its credentials. */
    public static String url() {
        return URL;
    }

    @SuppressWarnings("resource") // Both servers end with the JVM.
    private static String find() {
        String given = System.getenv("PRECEPT_TEST_URL");
        if (given != null && !given.isBlank()) {
            return given;
        }
        if (DockerClientFactory.instance().isDockerAvailable()) {
            PostgreSQLContainer container = new PostgreSQLContainer("postgres:17-alpine");
            container.start();
            return container.getJdbcUrl() + "&user=" + container.getUsername() + "&password=" + container.getPassword();
        }
        try {
            return EmbeddedPostgres.start().getJdbcUrl("postgres", "postgres");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
