package dev.precept.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.simple.JdbcClient;

class ReservedWordsTest {
    private static final String COMMON =
            "user order group key value table select index year limit offset desc check rank row system left end";

    /** SQLite lists its keywords only to programs in C. */
    private static final String SQLITE = """
            abort action add after all alter always analyze and as asc attach autoincrement before begin between by
            cascade case cast check collate column commit conflict constraint create cross current current_date
            current_time current_timestamp database default deferrable deferred delete desc detach distinct do drop
            each else end escape except exclude exclusive exists explain fail filter first following for foreign
            from full generated glob group groups having if ignore immediate in index indexed initially inner insert
            instead intersect into is isnull join key last left like limit match materialized natural no not nothing
            notnull null nulls of offset on or order others outer over partition plan pragma preceding primary query
            raise range recursive references regexp reindex release rename replace restrict returning right rollback
            row rows savepoint select set table temp temporary then ties to transaction trigger unbounded union
            unique update using vacuum values view virtual when where window with without
            """;

    @Test
    void everyKeywordOfTheDatabaseWorksAsAName() throws SQLException {
        try (TestDatabase database = new TestDatabase();
                Connection connection = database.dataSource().getConnection()) {
            Platform platform = database.platform();
            JdbcClient jdbc = database.jdbc();
            Set<String> words = new TreeSet<>(List.of(COMMON.split(" ")));
            words.addAll(List.of(connection
                    .getMetaData()
                    .getSQLKeywords()
                    .toLowerCase(Locale.ROOT)
                    .split(",")));
            words.addAll(
                    switch (platform.name()) {
                        case "postgresql" ->
                            jdbc.sql("select word from pg_get_keywords()")
                                    .query(String.class)
                                    .list();
                        case "h2" ->
                            Stream.of(org.h2.util.ParserUtil.class.getFields())
                                    .map(field -> field.getName().toLowerCase(Locale.ROOT))
                                    .toList();
                        case "sqlite" -> List.of(SQLITE.split("\\s+"));
                        default ->
                            jdbc.sql("select lower(word) from information_schema.keywords where word rlike '^[a-z_]'")
                                    .query(String.class)
                                    .list();
                    });
            words.addAll(List.of("with space", "a\"b`c", "1st", "größe"));
            List<String> names = words.stream()
                    .map(word -> platform.render(new Identifier(word, false)))
                    .toList();
            String table = platform.render(Identifier.of("order"));

            jdbc.sql(names.stream()
                            .map(name -> name + " smallint")
                            .collect(Collectors.joining(", ", "create table " + table + " (", ")")))
                    .update();
            jdbc.sql("insert into " + table + " (" + String.join(", ", names) + ") values ("
                            + String.join(", ", Collections.nCopies(names.size(), "7")) + ")")
                    .update();

            assertThat(names)
                    .allSatisfy(
                            name -> assertThat(jdbc.sql("select " + name + " from " + table + " where " + name + " = 7")
                                            .query(String.class)
                                            .list())
                                    .as(name)
                                    .containsExactly("7"));
        }
    }
}
