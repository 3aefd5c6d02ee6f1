package dev.precept.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.QualifiedName;
import dev.precept.sql.SqlType;
import dev.precept.sql.SqlType.Kind;
import dev.precept.type.TypeRegistry;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DatabaseSchemaTest {
    @RegisterExtension
    final SchemaBench bench = new SchemaBench();

    private DatabaseSchema read() {
        return DatabaseSchema.read(bench.database.dataSource());
    }

    private static List<Identifier> names(String... names) {
        return Stream.of(names).map(Identifier::of).toList();
    }

    @Test
    void tellsColumnsWithTheirTypesAndHowTheyAreFilled() {
        bench.run("create table item (id "
                + bench.sql(
                        "bigserial primary key",
                        "h2",
                        "bigint auto_increment primary key",
                        "mariadb",
                        "bigint auto_increment primary key",
                        "sqlite",
                        "integer primary key autoincrement")
                + ", title varchar(40) default 'new' not null, price numeric(10,2), due date, "
                + bench.name("\"Mixed Case\"") + " boolean, twice numeric(11,2) generated always as (price * 2)"
                + bench.sql(" stored", "h2", "") + ")");

        List<DatabaseSchema.Column> columns = read().table("ITEM").orElseThrow().columns();

        assertThat(columns)
                .extracting(
                        DatabaseSchema.Column::name,
                        DatabaseSchema.Column::type,
                        DatabaseSchema.Column::nullable,
                        DatabaseSchema.Column::identity)
                .containsExactly(
                        tuple(Identifier.of("id"), SqlType.of(Kind.BIGINT), false, true),
                        tuple(Identifier.of("title"), SqlType.of(Kind.VARCHAR, 40), false, false),
                        tuple(Identifier.of("price"), SqlType.decimal(10, 2), true, false),
                        tuple(Identifier.of("due"), SqlType.of(Kind.DATE), true, false),
                        tuple(Identifier.of("\"Mixed Case\""), SqlType.of(Kind.BOOLEAN), true, false),
                        tuple(Identifier.of("twice"), SqlType.decimal(11, 2), true, false));
        assertThat(columns).extracting(DatabaseSchema.Column::definition).containsOnlyNulls();
        assertThat(columns.get(0).defaultValue()).isNull();
        assertThat(columns.get(1).defaultValue()).startsWith("'new'");
        assertThat(columns.get(5).generatedAs()).containsIgnoringCase("price").contains("2");
    }

    @Test
    void tellsKeysIndexesChecksAndViews() {
        bench.run(
                "create table parent (a integer not null, b integer not null, primary key (b, a))",
                """
                create table child (id integer primary key, x integer, y integer, code integer,
                    constraint one_code unique (code), constraint positive check (code > 0),
                    constraint to_parent foreign key (y, x) references parent (b, a) on delete cascade)""",
                "create index newest on child (code desc, x)",
                "create view codes as select id, code from child");

        DatabaseSchema schema = read();

        assertThat(schema.tables())
                .extracting(
                        table -> table.name().toString(), DatabaseSchema.Table::view, DatabaseSchema.Table::primaryKey)
                .containsExactly(
                        tuple("child", false, names("id")),
                        tuple("codes", true, names()),
                        tuple("parent", false, names("b", "a")));
        DatabaseSchema.Table child = schema.tables().get(0);
        assertThat(child.foreignKeys())
                .containsExactly(new DatabaseSchema.ForeignKey(
                        Identifier.of("to_parent"),
                        names("y", "x"),
                        QualifiedName.of("parent"),
                        names("b", "a"),
                        "cascade"));
        assertThat(child.indexes())
                .contains(
                        new DatabaseSchema.Index(
                                Identifier.of("one_code"),
                                true,
                                List.of(new DatabaseSchema.Key(Identifier.of("code"), false)),
                                null,
                                true),
                        new DatabaseSchema.Index(
                                Identifier.of("newest"),
                                false,
                                List.of(
                                        new DatabaseSchema.Key(Identifier.of("code"), true),
                                        new DatabaseSchema.Key(Identifier.of("x"), false)),
                                null,
                                true));
        assertThat(child.checks()).singleElement().satisfies(check -> {
            assertThat(check.name()).isEqualTo(Identifier.of("positive"));
            assertThat(check.condition()).containsIgnoringCase("code").contains("> 0");
        });
        assertThat(schema.tables().get(1).columns())
                .extracting(DatabaseSchema.Column::name)
                .isEqualTo(names("id", "code"));
        assertThat(schema.tables().get(1).comment()).isNull();
    }

    @Test
    void tellsSequencesButNotThoseOfIdentities() {
        assumeTrue(bench.platform.supports(Platform.Capability.SEQUENCES));
        bench.run("create sequence tickets start with 7 increment by 20");
        bench.tool(UpdateTest.Numbered.class).create();

        assertThat(read().sequences()).containsExactly(new DatabaseSchema.Sequence(QualifiedName.of("tickets"), 7, 20));
    }

    @Test
    void aTypeThatNoMappingDeclaresComesWithItsOwnWords() {
        String own = bench.sql("json", "h2", "binary(3)", "mariadb", "mediumtext", "sqlite", "json");
        bench.run("create table item (odd " + own + ")");

        assertThat(read().tables().get(0).columns().get(0).definition()).isEqualToIgnoringCase(own);
    }

    @Test
    void theColumnOfEveryBuiltInTypeNeedsNoWordsOfItsOwn() {
        TypeRegistry types = bench.builder(DiffTest.Item.class).build().types();
        bench.tool(
                        DiffTest.Item.class,
                        item -> types.names().stream()
                                .filter(name -> !name.matches(".*(enum|array|object).*"))
                                .forEach(name -> item.addColumn("a_" + name, name)))
                .create();

        assertThat(read().tables().get(0).columns())
                .hasSizeGreaterThan(40)
                .allMatch(column -> column.definition() == null);
    }

    @Test
    void aSchemaThatIsMissingIsNamed() {
        assertThatThrownBy(() -> DatabaseSchema.read(bench.database.dataSource(), "nowhere"))
                .hasMessage("The database has no schema nowhere.");
    }
}
