package dev.precept.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.sql.internal.SqlExecutor;
import dev.precept.sql.internal.dialect.Dialects;
import dev.precept.testing.TestDatabase;
import java.sql.ResultSet;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.PreparedStatementSetter;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ErrorTranslationTest {
    /** It imitates the databases' own messages, to mislead whatever cuts values out of them. */
    private static final String SECRET = "secret' for key 'secret\": secret\nsecret";

    private final TestDatabase database = new TestDatabase();
    private final SqlExecutor sql =
            new SqlExecutor(database.dataSource(), Dialects.detect(database.dataSource()), List.of());

    private final boolean sqlite = sql.dialect().name().equals("sqlite");
    private final String uniqueKey = sqlite ? "child.label" : "one_label";

    @BeforeAll
    void createTables() {
        if (sqlite) {
            sql.execute("pragma foreign_keys = on");
        }
        sql.execute("create table parent (code varchar(60) primary key)");
        sql.execute("""
   create table child (id integer primary key, label varchar(60) not null, parent varchar(60), amount integer,
   constraint one_label unique (label), constraint positive check (amount > 0),
   constraint to_parent foreign key (parent) references parent (code))""");
        sql.update("insert into parent values (?)", statement -> statement.setString(1, SECRET));
        insert(1, SECRET, SECRET, 1);
    }

    @AfterAll
    void close() {
        database.close();
    }

    private void insert(Object... values) {
        sql.update("insert into child values (?, ?, ?, ?)", new ArgumentPreparedStatementSetter(values));
    }

    private static void assertFails(ThrowingCallable statement, Class<?> kind, String named) {
        Throwable failure = catchThrowable(statement);
        assertThat(failure).isExactlyInstanceOf(kind);
        assertThat(failure.getMessage()).containsIgnoringCase(named);
        assertThat(Throwables.getStackTrace(failure)).doesNotContain("secret", "424242");
    }

    @Test
    void aDuplicateIsADuplicateKey() {
        assertFails(() -> insert(2, SECRET, null, 1), DuplicateKeyException.class, uniqueKey);
        assertFails(() -> insert(1, "secret", null, 1), DuplicateKeyException.class, "insert into child");
    }

    @Test
    void aDuplicateInABatchIsTheSame() {
        assertFails(
                () -> sql.batch(
                        "insert into child (id, label) values (?, ?)",
                        2,
                        (statement, row) -> {
                            statement.setInt(1, 424242 + row);
                            statement.setString(2, SECRET);
                        },
                        null),
                DuplicateKeyException.class,
                uniqueKey);
    }

    @Test
    void otherConstraintsAreIntegrityViolations() {
        Class<?> kind = DataIntegrityViolationException.class;
        // SQLite does not say which foreign key failed.
        String foreignKey = sqlite ? "foreign key" : "to_parent";
        assertFails(() -> insert(2, "secret", "no secret", 1), kind, foreignKey);
        assertFails(() -> sql.update("delete from parent", statement -> {}), kind, foreignKey);
        assertFails(() -> insert(2, "secret", null, -424242), kind, "positive");
        assertFails(() -> insert(2, null, SECRET, 1), kind, "label");
        assertFails(
                () -> sql.update(
                        "insert into child (id, parent) values (2, ?)", statement -> statement.setString(1, SECRET)),
                kind,
                "label");
    }

    @Test
    void soAreValuesThatDoNotFit() {
        assumeTrue(sql.dialect().supports(Platform.Capability.STRICT_TYPES));
        Class<?> kind = DataIntegrityViolationException.class;
        assertFails(() -> insert(2, SECRET.repeat(2), null, 1), kind, "too long");
        assertFails(() -> insert(2, "secret", null, 424242424242L), kind, "range");
        assertFails(
                () -> sql.update(
                        "update child set amount = cast(? as integer)", statement -> statement.setString(1, SECRET)),
                kind,
                "update child");
        assertFails(
                () -> sql.update(
                        "update child set amount = cast(? as float)",
                        statement -> statement.setString(1, "424242e9999")),
                kind,
                "update child");
    }

    @Test
    void aSyntaxErrorQuotesTheStatementButNoValue() {
        assertFails(
                () -> sql.query(
                        "select 1 from child where and label = ?",
                        statement -> statement.setString(1, SECRET),
                        ResultSet::next),
                BadSqlGrammarException.class,
                "syntax");
    }

    @Test
    void aLockThatIsHeldIsALockFailure() {
        assumeTrue(sql.dialect().supports(Platform.Capability.CONCURRENT_WRITES));
        String lock = "select 1 from parent where code = ? for update nowait";
        PreparedStatementSetter code = statement -> statement.setString(1, SECRET);
        sql.independently(holder -> {
            holder.query(lock, code, ResultSet::next);
            assertFails(
                    () -> sql.independently(other -> other.query(lock, code, ResultSet::next)),
                    CannotAcquireLockException.class,
                    "from parent");
            return true;
        });
    }
}
