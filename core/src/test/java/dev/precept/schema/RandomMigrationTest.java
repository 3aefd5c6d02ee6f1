package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.Precept;
import dev.precept.sql.Platform;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RandomMigrationTest {
    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("precept.seeds", 16));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void anyModelBecomesAnyOtherInOneDiffAndKeepsItsRows(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        RandomModel before = new RandomModel(random);
        RandomModel after = new RandomModel(random);
        try (SchemaBench bench = new SchemaBench()) {
            Precept old = before.build(bench, Renames.none());
            old.schema().create();
            assertThat(old.schema().diff().sql()).as("after create").isEmpty();
            fill(bench, old, before);
            Precept next = after.build(bench, Renames.none());
            SchemaTool schema = next.schema().withRenames(renames(before, after, next));

            if (random.nextBoolean()) {
                bench.statements.clear();
                DatabaseSchema earlier = DatabaseSchema.read(bench.database.dataSource());
                schema.update();
                assertThat(bench.hasDropped()).as("%s", bench.statements).isFalse();
                DatabaseSchema later = DatabaseSchema.read(bench.database.dataSource());
                Stream.<Function<DatabaseSchema.Table, List<?>>>of(
                                DatabaseSchema.Table::columns,
                                DatabaseSchema.Table::foreignKeys,
                                DatabaseSchema.Table::checks,
                                table -> table.indexes().stream()
                                        .filter(DatabaseSchema.Index::unique)
                                        .toList())
                        .forEach(
                                parts -> assertThat(count(later, parts)).isGreaterThanOrEqualTo(count(earlier, parts)));
            }
            schema.diff().allowingDataLoss().apply();

            assertThat(schema.diff().sql()).as("the next diff").isEmpty();
            schema.validate();
            assertRowsSurvive(bench, next, before, after);
            Set<String> migrated = bench.description();
            schema.drop();
            // A table that stands in for a sequence stays, as a sequence does, once no mapping names it.
            assertThat(bench.tables())
                    .allMatch(
                            table -> table.endsWith("_seq") && !bench.platform.supports(Platform.Capability.SEQUENCES));
            schema.create();
            assertThat(migrated).containsExactlyInAnyOrderElementsOf(bench.description());
        }
    }

    private static int count(DatabaseSchema schema, Function<DatabaseSchema.Table, List<?>> parts) {
        return schema.tables().stream().map(parts).mapToInt(List::size).sum();
    }

    private static Renames renames(RandomModel before, RandomModel after, Precept next) {
        Renames renames = before.prefix.equals(after.prefix)
                ? Renames.none()
                : Renames.none().prefix(before.prefix, after.prefix);
        for (Class<?> entity : before.note.equals(after.note) ? List.<Class<?>>of() : RandomModel.ENTITIES) {
            renames = renames.column(next.metadata().get(entity).table().toString(), before.note, after.note);
        }
        return renames;
    }

    private static void fill(SchemaBench bench, Precept precept, RandomModel model) {
        for (Class<?> entity : RandomModel.ENTITIES) {
            bench.run("insert into " + table(precept, entity) + " (id, amount, " + column(precept, entity, model.note)
                    + ") values (1, 1, '1'), (2, 2, '2')");
        }
        for (Class<?> entity : RandomModel.ENTITIES) {
            bench.run("update " + table(precept, entity) + " set "
                    + model.numbered.get(entity).stream()
                            .map(name -> column(precept, entity, name) + " = id")
                            .collect(Collectors.joining(", ")));
        }
    }

    private static void assertRowsSurvive(SchemaBench bench, Precept next, RandomModel before, RandomModel after) {
        for (Class<?> entity : RandomModel.ENTITIES) {
            for (String name : after.numbered.get(entity)) {
                if (name.equals(after.note) || before.numbered.get(entity).contains(name)) {
                    assertThat(bench.rows("select " + column(next, entity, name) + " from " + table(next, entity)
                                    + " order by id"))
                            .as(name)
                            .map(Double::valueOf)
                            .containsExactly(1d, 2d);
                }
            }
        }
    }

    private static String table(Precept precept, Class<?> entity) {
        return precept.platform().render(precept.metadata().get(entity).table());
    }

    private static String column(Precept precept, Class<?> entity, String attribute) {
        return precept.platform()
                .render(precept.metadata()
                        .get(entity)
                        .attribute(attribute)
                        .columns()
                        .get(0)
                        .name());
    }
}
