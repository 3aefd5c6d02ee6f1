package dev.precept.schema.internal;

import dev.precept.sql.Platform;

/** The families of databases whose DDL differs. */
enum Flavor {
    POSTGRESQL,
    H2,
    MYSQL,
    SQLITE;

    static Flavor of(Platform platform) {
        return switch (platform.name()) {
            case "postgresql" -> POSTGRESQL;
            case "h2" -> H2;
            case "sqlite" -> SQLITE;
            default -> MYSQL;
        };
    }
}
