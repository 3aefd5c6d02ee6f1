package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Source;
import dev.precept.Precept;
import dev.precept.mapping.internal.MetadataView;
import dev.precept.mapping.internal.model.IdModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.testing.TestDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriverTest {
    private static final String BUG =
            "Acme\\Model\\Bug:\n  type: entity\n  table: %s\n  id: { id: { type: integer } }\n";

    @TempDir
    Path temporary;

    private MappingFolder folder;

    @BeforeEach
    void open() {
        folder = new MappingFolder(temporary);
    }

    private static Mappings shop(MappingDriver driver) {
        return Mappings.of()
                .driver(driver)
                .doctrine(settings -> Shop.SETTINGS)
                .target(Shop.Sellable.class, Shop.Product.class);
    }

    private static List<String> tables(Mappings mappings) {
        return mappings.model().tables().stream()
                .map(table -> table.name().toString())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"postgresql", "mariadb"})
    void oneModelIsTheSameInXmlYamlAndCode(String platform) {
        List<String> xml = Descriptions.whole(
                shop(DoctrineDriver.of("classpath:doctrine/xml")).on(platform).model());

        assertThat(Descriptions.whole(shop(DoctrineDriver.of("classpath:doctrine/yaml"))
                        .on(platform)
                        .model()))
                .isEqualTo(xml);
        if (platform.equals("postgresql")) {
            assertThat(Descriptions.whole(shop(Shop::declare).model())).isEqualTo(xml);
        }
    }

    @Test
    void aPrefixGoesOnNamesThatAreOtherwiseDoctrines() {
        MappingModel model = shop(Shop::declare).prefix("shop_").model();

        assertThat(Descriptions.schema(model))
                .contains(
                        "shop_OrderItem.order_id integer not null",
                        "shop_productShelves.productSku varchar(8) not null");
        assertThat(new MetadataView(model).get("Customer").idSource()).hasToString("shop_Customer_id_seq");
    }

    @Test
    void aListenerChangesDeclaredEntitiesLikeAnyOther() {
        MappingModel model = shop(Shop::declare)
                .listener(entity -> {
                    if (entity.isA(Shop.Customer.class)) {
                        entity.field("homeAddress.zipCode").length(9);
                        entity.addColumn("deletedAt", "date");
                        entity.removeAttribute("profile");
                    }
                })
                .model();

        assertThat(Descriptions.schema(model))
                .contains("Customer.homeAddress_zipCode char(9)", "Customer.deleted_at date")
                .noneMatch(line -> line.contains("profile_id"));
    }

    @Test
    void findsFilesByFullAndShortNamesInFoldersBelow() {
        folder.file("a/Acme.Model.Bug.dcm.yml", BUG.formatted("bugs"))
                .file("b/Sub/Tag.orm.yaml", BUG.formatted("tags").replace("Bug", "Sub\\Tag"))
                .file("b/Sub.Note.orm.yml", BUG.formatted("notes").replace("Bug", "Sub\\Note"))
                .file("b/._Tag.orm.yml", "\0\5")
                .file("b/validation.yml", "other: [");

        assertThat(tables(folder.with(new DoctrineDriver(
                        MappingFiles.in(folder.path("a")).namespace("Acme\\Model", folder.path("b"))))))
                .containsExactly("bugs", "notes", "tags");
    }

    @Test
    void theGlobalFileWinsAndThenTheFirstFolder() {
        folder.file("a/Bug.orm.yml", BUG.formatted("first"))
                .file("b/Bug.orm.yml", BUG.formatted("second"))
                .file("c/all.orm.yml", BUG.formatted("global"));

        assertThat(tables(folder.with(DoctrineDriver.of(folder.path("a"), folder.path("b")))))
                .containsExactly("first");
        assertThat(folder.warnings)
                .containsExactly(
                        "b/Bug.orm.yml: The mapping of Acme/Model/Bug is passed over for that in a/Bug.orm.yml.");
        assertThat(tables(folder.with(new DoctrineDriver(
                        MappingFiles.in(folder.path("a"), folder.path("c")).globalFile("all")))))
                .containsExactly("global");
    }

    @Test
    void takesAnyExtension() {
        folder.file("Bug.map", BUG.formatted("bugs"));

        assertThat(tables(folder.with(
                        new DoctrineDriver(MappingFiles.in(folder.path("")).extensions("map")))))
                .containsExactly("bugs");
        assertThat(folder.fault()).contains("has no file that ends in .orm.xml");
    }

    @Test
    void readsFilesInsideAJar() throws IOException {
        Path jar = temporary.resolve("library.jar");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar))) {
            zip.putNextEntry(new ZipEntry("acme/"));
            zip.putNextEntry(new ZipEntry("acme/Bug.orm.yml"));
            zip.write(BUG.formatted("bugs").getBytes(StandardCharsets.UTF_8));
        }
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()});
                TestDatabase database = new TestDatabase()) {
            Precept precept = Precept.builder(database.dataSource())
                    .classLoader(loader)
                    .module(MappingModule.named("acme")
                            .files("classpath:acme")
                            .namespace("Acme", "com.acme")
                            .alias("Acme")
                            .tablePrefix("acme_"))
                    .doctrine(DoctrineSettings.defaults().scope(DoctrineSettings.Scope.METADATA))
                    .build();

            assertThat(precept.metadata().get("Acme:Bug"))
                    .extracting(ClassMetadata::className, bug -> bug.table().toString())
                    .containsExactly("com.acme.Model.Bug", "acme_bugs");
        }
        assertThat(tables(folder.with(DoctrineDriver.of("jar:" + jar.toUri() + "!/acme"))))
                .containsExactly("bugs");
    }

    @Test
    void refusesAFileThatIsNamedAfterAnotherClassOrNamespace() {
        folder.file("a/Ticket.orm.yml", BUG.formatted("bugs")).file("b/Bug.orm.yml", BUG.formatted("bugs"));

        assertThat(folder.with(DoctrineDriver.of(folder.path("a"))).fault())
                .contains("Ticket.orm.yml:1: The file is named after Ticket, but maps Acme\\Model\\Bug.");
        assertThat(folder.with(new DoctrineDriver(MappingFiles.in().namespace("Other", folder.path("b"))))
                        .fault())
                .contains("its folder is that of the namespace Other");
        assertThat(folder.with(DoctrineDriver.of(folder.path("c"))).fault()).contains("does not exist");
    }

    @Test
    void aChainTakesEachClassFromTheDriverOfTheLongestPackage() {
        Function<String, MappingDriver> driver = suffix -> classes -> Stream.of("a.One", "a.b.Two", "ab.Three")
                .forEach(name -> classes.declare(Declarations.Kind.ENTITY, name)
                        .table(name.substring(name.lastIndexOf('.') + 1) + suffix)
                        .id("id"));

        assertThat(tables(folder.with(
                        DriverChain.empty().add("a", driver.apply("1")).add("a\\b", driver.apply("2")))))
                .containsExactly("One1", "Two2");
        assertThat(tables(folder.with(
                        DriverChain.empty().add("", driver.apply("0")).add("a", driver.apply("1")))))
                .containsExactly("One1", "Two1", "Three0");
        assertThat(folder.with(driver.apply("1")).driver(driver.apply("2")).faults())
                .hasSize(3)
                .allMatch(fault -> fault.contains("is mapped twice"));
    }

    @Test
    void aFormatOfOnesOwnNeedsOnlyAReader() {
        folder.file("Bug.fields", "\uFEFFacme.Bug\r\nid\r\ntitle".getBytes(StandardCharsets.UTF_16LE));
        FileDriver driver = new FileDriver(MappingFiles.in(folder.path("")), ".fields") {
            @Override
            protected void read(Source file, Declarations classes) {
                String[] lines = file.text().split("\n");
                ClassDeclaration entity = classes.declare(Declarations.Kind.ENTITY, lines[0]);
                entity.id(lines[1]);
                entity.field(lines[2]).at(file.location() + ":3").type("txt");
            }
        };

        assertThat(folder.relative(folder.with(driver).fault()))
                .startsWith(
                        "Bug.fields:3: Bug.title has the type \"txt\", but there is no such type. Did you mean \"text\"?");
        assertThat(Descriptions.schema(folder.with(driver)
                        .doctrine(settings -> settings.type("txt", "text"))
                        .model()))
                .contains("Bug.title text not null");
    }

    @Entity
    static class Review {
        @Id
        Long id;

        @ManyToOne
        Shop.Product reviewedProduct;
    }

    @Entity
    static class Magazine extends Shop.Product {}

    @Test
    void annotatedAndDeclaredEntitiesReferToEachOtherButDoNotMix() {
        UnaryOperator<Mappings> shop =
                mappings -> mappings.driver(Shop::declare).target(Shop.Sellable.class, Shop.Product.class);

        assertThat(Descriptions.schema(shop.apply(Mappings.of(Review.class)).model()))
                .contains("review [reviewed_product_sku] -> Product NO_ACTION");
        assertThat(shop.apply(Mappings.of(Magazine.class)).faults())
                .anyMatch(fault -> fault.contains("its superclass Product is mapped by a driver"));
        assertThat(Mappings.of().driver(classes -> classes.entity(Review.class)).fault())
                .contains("Review has mapping annotations");
    }

    static class Ticket {
        String id;
        Shop.Status status;
        List<Ticket> related;
    }

    static class Counting implements IdGenerator {
        @Override
        public Object generate(Object entity) {
            return "T-1";
        }
    }

    private static Mappings ticket(Consumer<ClassDeclaration> more) {
        return Mappings.of().driver(classes -> {
            ClassDeclaration ticket = classes.entity(Ticket.class);
            ticket.id("id").generator(Counting.class.getName());
            more.accept(ticket);
        });
    }

    @Test
    void aCustomGeneratorIsFoundByItsClass() {
        IdModel.Generation.Custom custom = (IdModel.Generation.Custom)
                ticket(ticket -> {}).model().get(Ticket.class).id().generation();

        assertThat(custom.generator().get().generate(new Ticket())).isEqualTo("T-1");
    }

    @Test
    void whatTheClassesCannotHonourIsNamed() {
        assertThat(ticket(ticket -> ticket.field("staus")).fault())
                .contains("has no such field. Did you mean \"status\"?");
        assertThat(ticket(ticket -> ticket.field("status").type("integer")).fault())
                .contains("@EnumeratedValue");
        assertThat(ticket(ticket -> ticket.manyToMany("related").indexBy("id")).fault())
                .contains("is no Map in Java");
        assertThat(ticket(ticket -> ticket.callback(ClassDeclaration.Event.POST_LOAD, "wake"))
                        .fault())
                .contains("Ticket.wake() does not exist");
        assertThat(ticket(ticket -> ticket.listener("Nobody")).fault()).contains("there is no class");
        assertThat(Mappings.of()
                        .driver(classes -> classes.entity(Ticket.class).id("id").type("date"))
                        .fault())
                .contains("Declare it as LocalDate");
        assertThat(Mappings.of()
                        .driver(DoctrineDriver.of("classpath:doctrine/xml"))
                        .faults())
                .isNotEmpty()
                .allMatch(fault -> fault.contains("which Java package stands for its PHP namespace"));
    }
}
