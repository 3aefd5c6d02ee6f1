package dev.precept.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.precept.sql.Platform;
import dev.precept.sql.internal.dialect.Dialects;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.util.FileSystemUtils;

/** An empty schema of a test's own on the {@link TestServer}, which closing drops. */
public final class TestDatabase implements AutoCloseable {

    private final String name = "precept_" + UUID.randomUUID().toString().replace("-", "");
    private final HikariDataSource pool = new HikariDataSource();
    private final String url;
    private final String drop;
    private Path folder;

    public TestDatabase() {
        String server = TestServer.url();
        if (server.startsWith("jdbc:h2:")) {
            url = "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1;LOCK_TIMEOUT=10000";
            drop = "shutdown";
        } else if (server.startsWith("jdbc:sqlite:")) {
            folder = Path.of(System.getProperty("java.io.tmpdir"), name);
            assertThat(folder.toFile().mkdir()).isTrue();
            url = "jdbc:sqlite:" + folder.resolve("test.db") + "?journal_mode=wal&synchronous=off&busy_timeout=10000";
            drop = null;
        } else if (server.startsWith("jdbc:postgresql:")) {
            run(server, "create schema " + name);
            url = server + (server.contains("?") ? "&" : "?") + "currentSchema=" + name;
            drop = "drop schema " + name + " cascade";
        } else {
            run(server, "create database " + name + " character set utf8mb4");
            url = server.replaceFirst("^(jdbc:\\w+://[^/?]+)(/[^?]*)?", "$1/" + name);
            drop = "drop database " + name;
        }
        pool.setJdbcUrl(url);
        pool.setMinimumIdle(0);
        pool.setMaximumPoolSize(10);
    }

    public String url() {
        return url;
    }

    public DataSource dataSource() {
        return pool;
    }

    public JdbcClient jdbc() {
        return JdbcClient.create(pool);
    }

    public Platform platform() {
        return Dialects.detect(pool);
    }

    @Override
    public void close() {
        pool.close();
        if (folder != null) {
            FileSystemUtils.deleteRecursively(folder.toFile());
        } else {
            run(url, drop);
        }
    }

    private static void run(String url, String sql) {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new IllegalStateException(sql, e);
        }
    }
}
