package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.mapping.faults.Faulty;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToOne;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MappingFaultTest {
    static Stream<Named<Class<?>>> faulty() {
        return Stream.of(FaultyEntities.class, FaultyAttributes.class)
                .flatMap(holder -> Arrays.stream(holder.getDeclaredClasses()))
                .filter(type -> type.isAnnotationPresent(Faulty.class))
                .map(type -> Named.of(type.getSimpleName(), type));
    }

    @ParameterizedTest
    @MethodSource("faulty")
    void aFaultIsReportedOnceWithItsPlaceAndCure(Class<?> entity) {
        Faulty expected = entity.getAnnotation(Faulty.class);

        assertThat(Mappings.of(Stream.concat(Stream.of(entity), Arrays.stream(expected.with()))
                                .toArray(Class<?>[]::new))
                        .fault())
                .contains(expected.value());
    }

    @Entity
    static class Bystander extends FaultyAttributes.Base {
        @ManyToOne
        FaultyEntities.NoId one;

        @ManyToOne
        FaultyAttributes.Concrete other;
    }

    @Test
    void oneRunFindsTheFaultsOfEveryStageAndNoneThatFollowFromThem() {
        List<String> faults = Mappings.of(
                        FaultyAttributes.Concrete.class,
                        FaultyAttributes.Misplaced.class,
                        FaultyAttributes.Target.class,
                        FaultyAttributes.Serialized.class,
                        FaultyAttributes.Doubled.class,
                        FaultyEntities.NoId.class,
                        Bystander.class)
                .listener(entity -> {
                    if (entity.name().equals("Target")) {
                        entity.field("nothing");
                    }
                })
                .faults();

        assertThat(faults)
                .satisfiesExactly(
                        fault -> assertThat(fault).contains("Concrete.tags"),
                        fault -> assertThat(fault).contains("Misplaced.tags"),
                        fault -> assertThat(fault).contains("\"nothing\""),
                        fault -> assertThat(fault).contains("NoId has no id"),
                        fault -> assertThat(fault).contains("Serialized.value"),
                        fault -> assertThat(fault).contains("Doubled.one"));
    }
}
