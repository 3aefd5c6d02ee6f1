package dev.precept.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.EntityManager;
import dev.precept.Query;
import dev.precept.schema.SchemaMode;
import dev.precept.sql.Identifier;
import dev.precept.testing.TestManager;
import jakarta.persistence.Entity;
import java.io.IOException;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.support.EncodedResource;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.jdbc.datasource.init.ScriptUtils;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs a folder of queries whose results were recorded from Doctrine and Hibernate, if its path is given. */
@EnabledIfSystemProperty(named = "precept.shared", matches = ".+")
class SharedCasesTest {

    private static final Path CASES = Path.of(System.getProperty("precept.shared", ""), "query-cases");

    private static URLClassLoader loader;
    private static TestManager manager;
    private static EntityManager em;

    @BeforeAll
    static void load(@TempDir Path classes) throws Exception {
        List<String> arguments = new ArrayList<>(List.of(
                "-proc:none",
                "-d",
                classes.toString(),
                "-cp",
                Path.of(Entity.class
                                .getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toURI())
                        .toString()));
        try (Stream<Path> sources = Files.list(CASES.resolve("model"))) {
            sources.map(Path::toString).forEach(arguments::add);
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, SharedCasesTest.class.getClassLoader());
        manager = TestManager.of()
                .with(builder ->
                        builder.classLoader(loader).packages("cases.library").schemaMode(SchemaMode.NONE))
                .open();
        em = manager.em();
        String script = Files.readString(CASES.resolve("schema.sql")) + Files.readString(CASES.resolve("data.sql"));
        for (String word : List.of("order", "desc")) {
            script = script.replace(
                    '"' + word + '"', manager.precept().platform().render(new Identifier(word, true)));
        }
        try (Connection connection = manager.database().dataSource().getConnection()) {
            ScriptUtils.executeSqlScript(
                    connection,
                    new EncodedResource(
                            new ByteArrayResource(script.getBytes(StandardCharsets.UTF_8)), StandardCharsets.UTF_8));
        }
    }

    @AfterAll
    static void close() throws IOException {
        manager.close();
        loader.close();
    }

    @TestFactory
    Stream<DynamicTest> givesWhatTheOtherEnginesGave() throws IOException {
        List<JsonNode> cases = Files.readAllLines(CASES.resolve("cases.jsonl")).stream()
                .map(JsonMapper.shared()::readTree)
                .toList();
        assertThat(cases).isNotEmpty();
        return cases.stream()
                .map(example -> DynamicTest.dynamicTest(
                        example.get("id").asString(),
                        () -> manager.transactions(TransactionDefinition.PROPAGATION_REQUIRED)
                                .executeWithoutResult(status -> {
                                    status.setRollbackOnly();
                                    check(example);
                                })));
    }

    private static void check(JsonNode example) {
        String label = example.get("id").asString() + " " + example.get("query").asString();
        if (example.has("error")) {
            assertThatThrownBy(() -> query(example).getResultList(), label)
                    .isInstanceOf(InvalidDataAccessApiUsageException.class);
        } else if (example.has("count")) {
            assertThat(query(example).executeUpdate())
                    .as(label)
                    .isEqualTo(example.get("count").asInt());
            JsonNode then = example.get("then");
            assertThat(cells(em.createQuery(then.get("query").asString()).getResultList()))
                    .as(label)
                    .containsExactlyInAnyOrderElementsOf(rows(then));
        } else {
            List<Object> results = query(example).getResultList();
            if (example.get("ordered").asBoolean()) {
                assertThat(cells(results)).as(label).isEqualTo(rows(example));
            } else {
                assertThat(cells(results)).as(label).containsExactlyInAnyOrderElementsOf(rows(example));
            }
            if (example.has("loaded")) {
                List<Collection<?>> collections = results.stream()
                        .<Collection<?>>map(result -> (Collection<?>)
                                field(result, example.get("loaded").get("path").asString()))
                        .toList();
                assertThat(collections)
                        .as(label)
                        .allMatch(em::isLoaded)
                        .extracting(Collection::size)
                        .isEqualTo(example.get("loaded")
                                .get("sizes")
                                .valueStream()
                                .map(JsonNode::asInt)
                                .toList());
            }
            if (!example.has("first") && !example.has("max")) {
                assertThat(query(example).getResultCount())
                        .as("the count of " + label)
                        .isEqualTo(results.size());
                try (Stream<Object> stream = query(example).getResultStream()) {
                    assertThat(cells(stream.toList()))
                            .as("the stream of " + label)
                            .containsExactlyInAnyOrderElementsOf(rows(example));
                }
            }
        }
    }

    private static Query<Object> query(JsonNode example) {
        Query<Object> query = em.createQuery(example.get("query").asString());
        example.path("params").forEachEntry((key, parameter) -> {
            Object value = value(parameter.get("type").asString(), parameter.get("value"));
            if (key.matches("\\d+")) {
                query.setParameter(Integer.parseInt(key), value);
            } else {
                query.setParameter(key, value);
            }
        });
        if (example.has("max")) {
            query.setMaxResults(example.get("max").asInt());
        }
        return query.setFirstResult(example.path("first").asInt(0));
    }

    private static Object value(String type, JsonNode value) {
        String[] parts = type.split(":", 2);
        return value.isNull()
                ? null
                : switch (parts[0]) {
                    case "int" -> value.asInt();
                    case "long" -> value.asLong();
                    case "boolean" -> value.asBoolean();
                    case "decimal" -> new BigDecimal(value.asString());
                    case "date" -> LocalDate.parse(value.asString());
                    case "datetime" -> LocalDateTime.parse(value.asString());
                    case "list" ->
                        value.valueStream()
                                .map(element -> value(parts[1], element))
                                .toList();
                    case "entity" -> em.find(modelClass(parts[1]), value.asLong());
                    case "enum" ->
                        Arrays.stream(modelClass(parts[1]).getEnumConstants())
                                .filter(constant -> constant.toString().equals(value.asString()))
                                .findAny()
                                .orElseThrow();
                    default -> value.asString();
                };
    }

    private static Class<?> modelClass(String name) {
        return ClassUtils.resolveClassName("cases.library." + name, loader);
    }

    private static List<List<String>> rows(JsonNode holder) {
        return holder.get("rows")
                .valueStream()
                .map(row -> row.valueStream()
                        .map(cell -> cell.isNull() ? null : cell.asString())
                        .toList())
                .toList();
    }

    private static List<List<String>> cells(List<Object> results) {
        return results.stream().map(result -> cellsOf(result).toList()).toList();
    }

    private static Stream<String> cellsOf(Object value) {
        if (value instanceof Object[] row) {
            return Arrays.stream(row).flatMap(SharedCasesTest::cellsOf);
        } else if (value instanceof Record) {
            return Arrays.stream(value.getClass().getRecordComponents())
                    .flatMap(component -> cellsOf(field(value, component.getName())));
        } else if (value instanceof Number) {
            return Stream.of(new BigDecimal(value.toString())
                    .setScale(6, RoundingMode.HALF_UP)
                    .stripTrailingZeros()
                    .toPlainString());
        } else if (value instanceof LocalDateTime time) {
            return Stream.of(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time));
        } else if (value == null
                || manager.precept().metadata().find(value.getClass()).isEmpty()) {
            return Stream.of(Objects.toString(value, null));
        }
        Object id = em.getIdentifier(value);
        return Stream.of(ClassUtils.getUserClass(value).getSimpleName() + "#"
                + (id instanceof Long ? id : field(id, "bay") + "," + field(id, "room")));
    }

    private static Object field(Object owner, String name) {
        Field field = ReflectionUtils.findField(owner.getClass(), name);
        ReflectionUtils.makeAccessible(field);
        return ReflectionUtils.getField(field, owner);
    }
}
