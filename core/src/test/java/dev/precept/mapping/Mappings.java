package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.precept.mapping.internal.MappingCompiler;
import dev.precept.mapping.internal.MappingSettings;
import dev.precept.mapping.internal.MetadataView;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.schema.SchemaTool;
import dev.precept.schema.internal.MappedSchema;
import dev.precept.sql.internal.Dialect;
import dev.precept.sql.internal.SqlExecutor;
import dev.precept.sql.internal.dialect.Dialects;
import dev.precept.testing.TestDatabase;
import dev.precept.type.Type;
import dev.precept.type.TypeRegistry;
import dev.precept.type.TypedFieldMapper;
import dev.precept.type.internal.Codecs;
import dev.precept.type.internal.SuppliedTypes;
import jakarta.persistence.Converter;
import jakarta.persistence.Entity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.springframework.core.ResolvableType;

/** Compiles mappings for tests, for a platform or for a database. */
final class Mappings {
    private final List<Class<?>> classes;
    private final List<String> packages = new ArrayList<>();
    private final List<MetadataListener> listeners = new ArrayList<>();
    private final List<TypedFieldMapper> mappers = new ArrayList<>();
    private final Map<String, String> typedFields = new HashMap<>();
    private final Map<String, String> targets = new HashMap<>();
    private final Map<String, SuppliedTypes.Source> types = new HashMap<>();
    private final List<MappingDriver> drivers = new ArrayList<>();
    private DoctrineSettings doctrine = DoctrineSettings.defaults();
    private NamingStrategy naming = NamingStrategy.snakeCase();
    private ComponentLocator components = ComponentLocator.byConstructor();
    private Dialect dialect = Dialects.named("postgresql");

    private Mappings(List<Class<?>> classes) {
        this.classes = classes;
    }

    static Mappings of(Class<?>... classes) {
        return new Mappings(List.of(classes));
    }

    /** The entities and converters that are nested in a class. */
    static Mappings in(Class<?> holder) {
        return new Mappings(Arrays.stream(holder.getDeclaredClasses())
                .filter(type -> type.isAnnotationPresent(Entity.class) || type.isAnnotationPresent(Converter.class))
                .toList());
    }

    Mappings driver(MappingDriver driver) {
        drivers.add(driver);
        return this;
    }

    Mappings doctrine(UnaryOperator<DoctrineSettings> change) {
        doctrine = change.apply(doctrine);
        return this;
    }

    Mappings scanning(String name) {
        packages.add(name);
        return this;
    }

    Mappings listener(MetadataListener listener) {
        listeners.add(listener);
        return this;
    }

    Mappings mapper(TypedFieldMapper mapper) {
        mappers.add(mapper);
        return this;
    }

    Mappings typedField(Class<?> javaClass, String type) {
        typedFields.put(javaClass.getName(), type);
        return this;
    }

    Mappings target(Class<?> from, Class<?> to) {
        targets.put(from.getName(), to.getName());
        return this;
    }

    Mappings naming(NamingStrategy strategy) {
        naming = strategy;
        return this;
    }

    Mappings prefix(String prefix) {
        return naming(new TablePrefixNamingStrategy(naming, prefix, Map.of()));
    }

    Mappings components(ComponentLocator locator) {
        components = locator;
        return this;
    }

    Mappings on(String product) {
        dialect = Dialects.named(product);
        return this;
    }

    /** A type that fails the test if it is created. */
    Mappings type(String name, Class<? extends Type<?>> type) {
        types.put(name, new SuppliedTypes.Source(ResolvableType.forClass(type), () -> {
            throw new AssertionError("The type " + name + " was created.");
        }));
        return this;
    }

    MappingModel model() {
        return MappingCompiler.compile(
                new MappingSettings(
                        classes,
                        packages,
                        getClass().getClassLoader(),
                        listeners,
                        naming,
                        mappers,
                        typedFields,
                        components,
                        targets,
                        List.of(),
                        drivers,
                        doctrine),
                new Codecs(new TypeRegistry(new SuppliedTypes(types)), dialect));
    }

    Metadata metadata() {
        return new MetadataView(model());
    }

    /** Each fault as its problem and its cure. */
    List<String> faults() {
        return assertThatExceptionOfType(MappingException.class).isThrownBy(this::model).actual().faults().stream()
                .map(Object::toString)
                .toList();
    }

    String fault() {
        return assertThat(faults()).singleElement().actual();
    }

    SchemaTool schemaIn(TestDatabase database) {
        dialect = Dialects.detect(database.dataSource());
        return new MappedSchema(model(), new SqlExecutor(database.dataSource(), dialect, List.of()));
    }
}
