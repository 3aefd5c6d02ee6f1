package dev.precept.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatabaseUrlTest {
    @ParameterizedTest
    @CsvSource({
        "pgsql://ada@host/shop, jdbc:postgresql://host/shop, ada,",
        "postgresql://ada:p%40ss+1@host:6543/shop?serverVersion=16&charset=utf8&sslmode=require, jdbc:postgresql://host:6543/shop?sslmode=require, ada, p@ss+1",
        "pdo-pgsql://ada:a/b@c:100%@[::1]/shop, jdbc:postgresql://[::1]/shop, ada, a/b@c:100%",
        "mysql://root:@/shop, jdbc:mariadb://localhost/shop, root, ''",
        "sqlite:///shop.db, jdbc:sqlite:shop.db,,",
        "sqlite:////var/my%20shop.db, jdbc:sqlite:/var/my shop.db,,",
        "jdbc:mysql://host/shop, jdbc:mariadb://host/shop,,",
        "jdbc:h2:./shop, jdbc:h2:./shop,,"
    })
    void readsADsnAsDoctrineDoes(String given, String jdbc, String user, String password) {
        DatabaseUrl url = DatabaseUrl.parse(given);

        assertThat(Arrays.asList(url.jdbc(), url.user(), url.password())).containsExactly(jdbc, user, password);
    }
}
