package dev.precept.schema.internal;

import dev.precept.sql.Platform;

/** The families of databases whose DDL differs. */
enum Flavor {
    POSTGRESQL,
    H2,
    MYSQL;

    static Flavor of(Platform platform) {
        return switch (platform.name()) {
            case "postgresql" -> POSTGRESQL;
            case "h2" -> H2;
            default -> MYSQL;
        };
    }
}
