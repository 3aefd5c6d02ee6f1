package dev.precept.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.precept.Precept;
import dev.precept.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.core.io.FileSystemResource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.transaction.support.TransactionTemplate;

class GenerateTest {
    private static final Path SHOP = Path.of("..", "core", "src", "test", "resources", "doctrine");

    @TempDir
    Path folder;

    private final TestDatabase database = new TestDatabase();
    private final String url = "--url=" + database.url();

    @AfterEach
    void close() {
        database.close();
    }

    private void execute(String script) {
        Stream.of(script.strip().split(";"))
                .forEach(sql -> database.jdbc().sql(sql).update());
    }

    @Test
    void aTableBecomesAPlainClass() throws IOException {
        execute("""
                create table authors (author_id bigint primary key, name varchar(40) not null unique);
                create table books (id bigint primary key, author_id bigint not null, page_count integer not null, price numeric(6,2),
                    foreign key (author_id) references authors (author_id) on delete cascade)""");

        Generated generated = Generated.by(List.of(url, "--package=com.shop"), folder);

        assertThat(generated.source("com/shop/Book"))
                .contains("""
                @Entity
                @Table(name = "books\"""", """
                public class Book {
                    @Id
                    private Long id;

                    @ManyToOne(fetch = FetchType.LAZY, optional = false)
                    @JoinColumn(name = "author_id")
                    @OnDelete(OnDeleteAction.CASCADE)
                    private Author author;

                    private %s pageCount;

                    @Column(precision = 6, scale = 2)
                    private BigDecimal price;

                    public Long getId() {
                        return id;
                    }
                """.formatted(database.platform().name().equals("sqlite") ? "long" : "int"));
        assertThat(generated.source("com/shop/Author"))
                .contains(
                        "@Column(name = \"author_id\")\n    private Long id;",
                        "@OneToMany(mappedBy = \"author\")\n    private List<Book> books = new ArrayList<>();");
        assertThat(generated.readAll(database)).isZero();
    }

    @Test
    void awkwardKeysAndNamesComeBackWithoutADifference() throws IOException {
        execute("""
                create table list (id integer primary key, class varchar(9) not null default 'x', code char(3) not null unique, parent_id integer,
                    constraint short_class check (length(class) < 9), foreign key (parent_id) references list (id) on delete set null);
                create table string (list_id integer primary key, list_code char(3), foreign key (list_id) references list (id));
                create table entity (list_id integer not null, line integer not null, primary key (list_id, line), foreign key (list_id) references list (id));
                create table remark (id integer primary key, list_id integer, line integer, foreign key (list_id, line) references entity (list_id, line), foreign key (list_id) references list (id));
                create table list_link (source_id integer not null, target_id integer not null, primary key (source_id, target_id),
                    foreign key (source_id) references list (id) on delete cascade, foreign key (target_id) references list (id));
                create table journal (line integer);
                create index by_class on list (class, code);
                insert into list (id, code) values (1, 'abc');
                insert into string (list_id) values (1);
                insert into entity values (1, 1);
                insert into remark values (1, 1, 1);
                insert into list_link values (1, 1)""");

        assertThat(Generated.by(List.of(url), folder).readAll(database)).isEqualTo(5);
        assertThat(Run.of("generate entities", List.of(url, "--output=" + folder.resolve("again")))
                        .err())
                .containsIgnoringCase("journal has no primary key");
    }

    @Test
    void postgresTypesAndIndexesComeBackWithoutADifference() throws IOException {
        assumeTrue(database.platform().name().equals("postgresql"));
        execute("""
                create type mood as enum ('glad', 'sad');
                create table "Thing" (id bigserial primary key, "fullName" text not null unique, mood mood not null default 'glad', address inet, tags text[], sizes integer[],
                    plain json, better jsonb, amount numeric, seen timestamptz(3) default now(), photo bytea, span interval, "order" real, free varchar,
                    twice bigint generated always as (id * 2) stored, counter serial);
                create table part (id uuid primary key default gen_random_uuid(), thing_name text references "Thing" ("fullName"), thing_id integer references "Thing");
                create table numbered (id integer primary key);
                create sequence numbered_id_seq increment by 10;
                create unique index one_glad on "Thing" ("order" desc) where mood = 'glad';
                create index by_lower on "Thing" (lower("fullName"));
                comment on column "Thing".mood is 'How it "feels"';
                insert into "Thing" ("fullName", address, tags, plain, span) values ('One', '192.0.2.1', '{a,b}', '{"a": 1}', '1 day');
                insert into part (thing_name, thing_id) values ('One', 1)""");
        Generated generated = Generated.by(List.of(url), folder);

        assertThat(generated.readAll(database)).isEqualTo(2);
        Precept precept = generated.on(database);
        new TransactionTemplate(precept.transactionManager())
                .executeWithoutResult(status -> new BeanWrapperImpl(precept.entityManager()
                                .find(precept.metadata().get("Thing").javaClass(), 1L))
                        .setPropertyValue("mood", "sad"));
        assertThat(database.jdbc()
                        .sql("select mood from \"Thing\"")
                        .query(String.class)
                        .single())
                .isEqualTo("sad");
    }

    @Test
    void mappingFilesBecomeClassesForTheSameSchema() throws IOException {
        List<String> flags = new ArrayList<>(List.of(
                url,
                "--mappings=" + SHOP.resolve("yaml"),
                "--resolve-target=Shop\\Entity\\Sellable=Shop\\Entity\\Product"));
        Stream.of("Customer=Stamped", "Shelf=Stamped", "Payment=Stamped", "Book=Product", "Ebook=Book")
                .forEach(pair -> flags.add("--extends=Shop\\Entity\\" + pair.replace("=", "=Shop\\Entity\\")));
        Path script = SHOP.resolve(database.platform().name() + ".sql");
        if (Files.exists(script)) {
            ResourceDatabasePopulator populator = new ResourceDatabasePopulator(new FileSystemResource(script));
            populator.setSqlScriptEncoding("UTF-8");
            populator.execute(database.dataSource());
        } else {
            Run.of("schema create", flags).ok();
        }

        Generated generated = Generated.by(flags, folder);

        assertThat(generated.readAll(database)).isEqualTo(Files.exists(script) ? 10 : 0);
        assertThat(generated.source("shop/entity/Stamped"))
                .contains("@MappedSuperclass", "private Integer id;", "still to be ported: stamp (prePersist)");
        assertThat(generated.source("shop/entity/Customer"))
                .contains(
                        "class Customer extends Stamped",
                        "private Map<String, Order> orders",
                        "private Address homeAddress;");
    }

    @Test
    void overwritesNothingUnlessForced() throws IOException {
        execute(
                "create table app_tag (id integer primary key); create table app_user_role (id integer primary key); create table other (id integer primary key)");
        List<String> flags = List.of(url, "--output=" + folder, "--prefix=app_");
        Path tag = Files.writeString(
                Files.createDirectories(folder.resolve("domain")).resolve("Tag.java"), "mine");

        assertThat(Run.of("generate entities", flags).failed(2)).contains("--force");
        assertThat(tag).hasContent("mine");
        assertThat(folder.resolve("domain/UserRole.java")).doesNotExist();

        assertThat(Run.of("generate entities --force --table=*tag", flags).ok().lines())
                .containsExactly(tag.toString());
        assertThat(tag).content().contains("@Entity\npublic class Tag {");
    }
}
