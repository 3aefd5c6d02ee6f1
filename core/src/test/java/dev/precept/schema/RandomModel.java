package dev.precept.schema;

import dev.precept.Precept;
import dev.precept.mapping.EntityMapping;
import dev.precept.mapping.FieldMapping;
import dev.precept.mapping.IndexMapping;
import dev.precept.mapping.MetadataListener;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.GeneratorDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.type.ConvertedType;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Transient;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** One of very many mappings of three entities. Rows 1 and 2, whose every number is their id, fit them all. */
final class RandomModel implements MetadataListener {
    static final String LONG = "a_name_that_is_longer_than_postgresql_and_mariadb_will_ever_take_";
    private static final List<String> NUMBERS = List.of("smallint", "integer", "bigint", "decimal");
    private static final List<String> ANY = List.of("integer", "bigint", "decimal", "string", "code");

    @MappedSuperclass
    static class Node {
        @Id
        @GeneratedValue
        Long id;

        @Transient
        Order order;

        @Transient
        Group group;
    }

    @Entity
    static class Order extends Node {}

    @Entity
    static class Group extends Node {}

    @Entity
    static class AnEntityWithANameThatIsLongerThanPostgresAndMariaDbWillEverTake extends Node {}

    static final class CodeType extends ConvertedType<StringBuilder, String> {
        CodeType() {
            super("string");
        }

        @Override
        public String toDatabase(StringBuilder value) {
            return value.toString();
        }

        @Override
        public StringBuilder fromDatabase(String stored) {
            return new StringBuilder(stored);
        }
    }

    static final List<Class<?>> ENTITIES =
            List.of(Order.class, Group.class, AnEntityWithANameThatIsLongerThanPostgresAndMariaDbWillEverTake.class);

    final String prefix;
    /** What the column is called that two models may name differently. */
    final String note;
    /** For each entity, the attributes whose columns take a row's id as their value. */
    final Map<Class<?>, List<String>> numbered = new HashMap<>();

    private final long seed;
    private String now;

    RandomModel(Random random) {
        this.seed = random.nextLong();
        this.prefix = pick(random, List.of("", "", "shop_"));
        this.note = pick(random, List.of("note", "desc"));
    }

    Precept build(SchemaBench bench, Renames renames) {
        now = bench.sql("current_timestamp(6)", "sqlite", "current_timestamp");
        return bench.builder(ENTITIES.toArray(Class<?>[]::new))
                .naming(SchemaBench.prefix(prefix))
                .type("code", new CodeType())
                .metadataListener(this)
                .renames(renames)
                .build();
    }

    @Override
    public void onMapping(EntityMapping entity) {
        if (!ENTITIES.contains(entity.javaClass())) {
            return;
        }
        Random random = new Random(seed + entity.name().hashCode());
        List<String> columns = new ArrayList<>();
        numbered.put(entity.javaClass(), columns);
        if (random.nextBoolean()) {
            ((EntityDraft) entity).generator =
                    random.nextBoolean() ? new GeneratorDraft.Identity() : new GeneratorDraft.Assigned();
        }
        scalar(entity, "amount", NUMBERS, random, columns);
        scalar(entity, note, List.of("string", "code"), random, columns);
        for (String name : List.of("value", "user", LONG + "1", LONG + "2")) {
            if (random.nextBoolean()) {
                scalar(entity, name, ANY, random, columns);
            }
        }
        for (String name : List.of("order", "group")) {
            if (random.nextInt(3) > 0) {
                entity.addManyToOne(name)
                        .onDelete(pick(
                                random,
                                List.of(OnDeleteAction.NO_ACTION, OnDeleteAction.CASCADE, OnDeleteAction.SET_NULL)));
                columns.add(name);
            }
        }
        if (random.nextBoolean()) {
            entity.addColumn("year", pick(random, List.of("datetime", "instant")))
                    .defaultValue(pick(random, List.of(now, "'2024-02-29 12:00:00'")));
        }
        if (random.nextBoolean()) {
            entity.addColumn("flag", "boolean").nullable(false).defaultValue(pick(random, List.of("true", "FALSE")));
        }
        if (random.nextInt(3) == 0) {
            SchemaBench.column(entity.addColumn("total", pick(random, NUMBERS))).generatedAs =
                    pick(random, List.of("amount * 2", "(amount+1)"));
        }
        if (random.nextBoolean()) {
            ((EntityDraft) entity).table.checks = List.of(new TableDraft.Check(
                    random.nextBoolean() ? null : entity.name().substring(0, 3) + "_rule",
                    pick(random, List.of("amount > -1", "amount in (1, 2, 7)", "amount BETWEEN 0 AND 9")),
                    null));
        }
        indexes(entity, random, columns);
    }

    private static void scalar(
            EntityMapping entity, String name, List<String> types, Random random, List<String> columns) {
        String type = pick(random, types);
        FieldMapping field = entity.addColumn(name, type);
        boolean text = type.equals("string") || type.equals("code");
        if (text) {
            field.length(pick(random, List.of(20, 80)));
        } else if (type.equals("decimal")) {
            field.precision(pick(random, List.of(9, 24)), pick(random, List.of(0, 2)));
        }
        if (random.nextBoolean()) {
            field.defaultValue(pick(random, text ? List.of("'it''s'", "''", "'a, (b'") : List.of("7", "-1", "(3+4)")))
                    .nullable(random.nextBoolean());
        } else {
            field.unique(random.nextInt(4) == 0);
        }
        if (random.nextInt(5) == 0) {
            SchemaBench.column(field).comment = pick(random, List.of("it's one", "two,\nlines \\"));
        }
        columns.add(name);
    }

    private static void indexes(EntityMapping entity, Random random, List<String> columns) {
        Set<String> others = new LinkedHashSet<>();
        for (int count = random.nextInt(4); count > 0; count--) {
            others.add(pick(random, columns.subList(1, columns.size())));
        }
        int number = 0;
        for (String other : others) {
            IndexMapping index = switch (random.nextInt(3)) {
                case 0 -> entity.addIndex(other + pick(random, List.of("", " desc")));
                case 1 -> entity.addIndex(other, "amount").unique(random.nextBoolean());
                default ->
                    entity.addIndex("amount", other)
                            .unique(random.nextBoolean())
                            .where(pick(random, List.of("amount > 1", "amount is not null")));
            };
            if (random.nextBoolean()) {
                index.name(entity.name().substring(0, 3) + "_index" + number++);
            }
        }
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
