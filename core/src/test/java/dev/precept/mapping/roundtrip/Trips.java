package dev.precept.mapping.roundtrip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.EntityManager;
import dev.precept.mapping.AttributeMetadata;
import dev.precept.testing.TestManager;
import jakarta.persistence.Converter;
import jakarta.persistence.Entity;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Takes an entity to the database and back, with a transaction for each leg. */
final class Trips {
    private final TestManager db;

    Trips(TestManager db) {
        this.db = db;
    }

    /** A manager for the entities and converters that are nested in a class. */
    static TestManager managerOf(Class<?> test) {
        return TestManager.of(Arrays.stream(test.getDeclaredClasses())
                .filter(type -> type.isAnnotationPresent(Entity.class) || type.isAnnotationPresent(Converter.class))
                .toArray(Class<?>[]::new));
    }

    /** Looks at the stored state of an entity, and checks that looking writes nothing. */
    <T> void read(T entity, Consumer<T> check) {
        assertThat(db.statementsOf(() -> change(entity, check)))
                .as("statements of a read")
                .allMatch(sql -> sql.startsWith("select"));
    }

    <T> void change(T entity, Consumer<T> change) {
        db.inTransaction(() -> change.accept(managed(entity)));
    }

    /** The managed entity with the id of a detached one. */
    @SuppressWarnings("unchecked")
    <T> T managed(T entity) {
        EntityManager em = db.em();
        T found = em.find((Class<T>) entity.getClass(), em.getIdentifier(entity));
        assertThat(found).as("the stored " + entity.getClass().getSimpleName()).isNotNull();
        return found;
    }

    /** Removes the entities in one flush, and checks that this leaves no row in any entity's table or link table. */
    void removeAll(Object... entities) {
        db.inTransaction(
                () -> Arrays.stream(entities).map(this::managed).toList().forEach(db.em()::remove));
        assertThat(db.precept().metadata().entities().stream()
                        .flatMap(entity -> Stream.concat(
                                entity.tables().stream(),
                                Stream.concat(entity.attributes().stream(), entity.associations().stream())
                                        .map(AttributeMetadata::linkTable)
                                        .filter(Objects::nonNull)))
                        .distinct()
                        .map(db.precept().platform()::render)
                        .filter(table -> db.count(table) > 0))
                .as("tables with rows")
                .isEmpty();
    }
}
