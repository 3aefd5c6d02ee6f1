package dev.precept.boot.internal;

import dev.precept.Precept;
import dev.precept.PreceptBuilder;
import dev.precept.boot.PreceptCustomizer;
import dev.precept.mapping.AttributeMetadata;
import dev.precept.mapping.ClassMetadata;
import dev.precept.type.TypeRegistry;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Shows each entity manager's entities, types and costliest statements. It creates no type, and shows no value. */
@Endpoint(id = "precept")
public final class PreceptEndpoint implements PreceptCustomizer {

    private static final int SHOWN_STATEMENTS = 20;

    public record Report(Map<String, Manager> managers) implements OperationResponseBody {}

    public record Manager(
            String platform, List<Entity> entities, List<Type> types, List<StatementCosts.Cost> statements) {}

    public record Entity(
            String name,
            String className,
            List<String> tables,
            Map<String, Attribute> attributes,
            List<String> indexes) {}

    public record Attribute(
            String kind,
            List<String> columns,
            List<String> types,
            @Nullable String linkTable) {}

    public record Type(String name, boolean custom, boolean created) {}

    private final ListableBeanFactory beans;
    private final Map<String, StatementCosts> costs = new ConcurrentHashMap<>();

    public PreceptEndpoint(ListableBeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public void customize(String manager, PreceptBuilder builder) {
        builder.statementListener(costsOf(manager));
    }

    private StatementCosts costsOf(String manager) {
        return costs.computeIfAbsent(manager, added -> new StatementCosts());
    }

    @ReadOperation
    public Report report() {
        Map<String, Manager> managers = new TreeMap<>();
        for (Precept precept : beans.getBeansOfType(Precept.class).values()) {
            TypeRegistry types = precept.types();
            managers.put(
                    precept.name(),
                    new Manager(
                            precept.platform().name(),
                            precept.metadata().entities().stream()
                                    .map(PreceptEndpoint::describe)
                                    .toList(),
                            types.names().stream()
                                    .map(name -> new Type(name, types.isCustom(name), types.isCreated(name)))
                                    .toList(),
                            costsOf(precept.name())
                                    .costliest()
                                    .limit(SHOWN_STATEMENTS)
                                    .toList()));
        }
        return new Report(managers);
    }

    private static Entity describe(ClassMetadata entity) {
        Map<String, Attribute> attributes = new LinkedHashMap<>();
        Stream.of(entity.attributes(), entity.fields(), entity.associations())
                .flatMap(List::stream)
                .forEach(attribute -> attributes.putIfAbsent(
                        attribute.path(),
                        new Attribute(
                                attribute.kind().name(),
                                attribute.columns().stream()
                                        .map(column -> column.name().text())
                                        .toList(),
                                attribute.columns().stream()
                                        .map(AttributeMetadata.ColumnMetadata::typeName)
                                        .toList(),
                                Objects.toString(attribute.linkTable(), null))));
        return new Entity(
                entity.name(),
                entity.className(),
                entity.tables().stream().map(Object::toString).toList(),
                attributes,
                entity.indexes().stream().map(index -> index.name().text()).toList());
    }
}
