package dev.precept.testing;

import dev.precept.EntityManager;
import dev.precept.Precept;
import dev.precept.PreceptBuilder;
import dev.precept.mapping.internal.model.IdModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.schema.SchemaMode;
import dev.precept.session.internal.SharedEntityManager;
import dev.precept.sql.Platform;
import dev.precept.sql.QualifiedName;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * An entity manager on a schema of its own. As a static {@code @RegisterExtension} field it serves a whole test class, and
 * empties the tables after each test. {@link #open()} starts one by hand.
 */
public final class TestManager implements BeforeAllCallback, AfterEachCallback, AfterAllCallback, AutoCloseable {

    private final List<String> statements = Collections.synchronizedList(new ArrayList<>());
    private Consumer<PreceptBuilder> setup;
    private boolean keepsRows;
    private int depth;
    private TestDatabase database;
    private Precept precept;

    private TestManager(Consumer<PreceptBuilder> setup) {
        this.setup = setup;
    }

    public static TestManager of(Class<?>... entities) {
        return new TestManager(builder -> builder.classes(entities));
    }

    public TestManager with(Consumer<PreceptBuilder> more) {
        setup = setup.andThen(more);
        return this;
    }

    /** For a class whose tests share their rows. */
    public TestManager keepingRows() {
        keepsRows = true;
        return this;
    }

    public TestManager open() {
        database = new TestDatabase();
        try {
            PreceptBuilder builder = Precept.builder(database.dataSource())
                    .schemaMode(SchemaMode.CREATE)
                    .statementListener(execution -> statements.add(execution.sql()));
            setup.accept(builder);
            precept = builder.build();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
        return this;
    }

    public Precept precept() {
        return precept;
    }

    public EntityManager em() {
        return precept.entityManager();
    }

    public TestDatabase database() {
        return database;
    }

    public JdbcClient jdbc() {
        return database.jdbc();
    }

    public boolean supports(Platform.Capability capability) {
        return precept.platform().supports(capability);
    }

    public TransactionTemplate transactions(int propagation) {
        TransactionTemplate template = new TransactionTemplate(precept.transactionManager());
        template.setPropagationBehavior(propagation);
        return template;
    }

    public void inTransaction(Runnable work) {
        transactions(TransactionDefinition.PROPAGATION_REQUIRED).executeWithoutResult(status -> work.run());
    }

    public <T> T fromTransaction(Supplier<T> work) {
        return transactions(TransactionDefinition.PROPAGATION_REQUIRED).execute(status -> work.get());
    }

    /** Persists the entities in one transaction, and returns the first. */
    public <T> T store(T first, Object... more) {
        inTransaction(() -> {
            em().persist(first);
            Arrays.stream(more).forEach(em()::persist);
        });
        return first;
    }

    /** The SQL that the work sends through the entity manager. A batch counts once. */
    public List<String> statementsOf(Runnable work) {
        int before = statements.size();
        work.run();
        return List.copyOf(statements.subList(before, statements.size()));
    }

    /** A query's rows as text, with a blank between columns. */
    public List<String> rows(String sql) {
        return jdbc().sql(sql)
                .query((row, number) -> {
                    StringJoiner text = new StringJoiner(" ");
                    for (int i = 1; i <= row.getMetaData().getColumnCount(); i++) {
                        text.add(row.getString(i));
                    }
                    return text.toString();
                })
                .list();
    }

    public long count(String table) {
        return jdbc().sql("select count(*) from " + table).query(Long.class).single();
    }

    /** Empties every mapped table but those of id counters. */
    public void deleteRows() {
        MappingModel model = ((SharedEntityManager) em()).engine().model();
        Set<QualifiedName> counters = model.entities().stream()
                .flatMap(entity -> entity.id().generation() instanceof IdModel.Generation.Counter counter
                        ? Stream.of(counter.table())
                        : Stream.empty())
                .collect(Collectors.toSet());
        List<String> deletes = model.tables().stream()
                .filter(table -> table.owned() && !counters.contains(table.name()))
                .map(table -> "delete from " + precept.platform().render(table.name()))
                .toList();
        Consumer<String> run = sql -> jdbc().sql(sql).update();
        inTransaction(() -> {
            switch (precept.platform().name()) {
                // Within one statement, foreign keys are checked at its end.
                case "postgresql" ->
                    jdbc().sql(IntStream.range(0, deletes.size())
                                    .mapToObj(i -> "d" + i + " as (" + deletes.get(i) + ")")
                                    .collect(Collectors.joining(", ", "with ", " select 1")))
                            .query(Integer.class)
                            .single();
                case "sqlite" ->
                    between("pragma defer_foreign_keys = on", deletes, "pragma defer_foreign_keys = off")
                            .forEach(run);
                case "h2" ->
                    between("set referential_integrity false", deletes, "set referential_integrity true")
                            .forEach(run);
                default ->
                    between("set foreign_key_checks = 0", deletes, "set foreign_key_checks = 1")
                            .forEach(run);
            }
        });
    }

    private static Stream<String> between(String first, List<String> middle, String last) {
        return Stream.of(List.of(first), middle, List.of(last)).flatMap(List::stream);
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        // A @Nested class calls this again.
        if (depth++ == 0) {
            open();
        }
    }

    @Override
    public void afterEach(ExtensionContext context) {
        statements.clear();
        if (!keepsRows) {
            deleteRows();
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (--depth == 0) {
            close();
        }
    }

    @Override
    public void close() {
        if (database != null) {
            database.close();
            database = null;
        }
    }
}
