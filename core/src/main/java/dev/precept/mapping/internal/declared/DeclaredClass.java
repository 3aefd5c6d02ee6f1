package dev.precept.mapping.internal.declared;

import dev.precept.mapping.AssociationDeclaration;
import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.ChangeTrackingPolicy;
import dev.precept.mapping.ClassDeclaration;
import dev.precept.mapping.Declarations;
import dev.precept.mapping.IndexMapping;
import dev.precept.mapping.MappingExtension;
import dev.precept.mapping.internal.draft.IndexDraft;
import dev.precept.mapping.internal.model.DeclaredQuery;
import dev.precept.mapping.internal.model.Table.IndexKind;
import jakarta.persistence.InheritanceType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One class as a driver describes it, without what it inherits. What is null is left to a default. */
public final class DeclaredClass implements ClassDeclaration {
    /** A method of the entity, or of a listener. Without an event and a method, it stands for all that are named after one. */
    public record Hook(
            @Nullable String listener,
            ClassDeclaration.@Nullable Event event,
            @Nullable String method,
            @Nullable String origin) {}

    public record Subclass(
            String value, String className, @Nullable String origin) {}

    /** With {@code special}, a full-text or spatial index. */
    public record TableIndex(IndexDraft draft, boolean special) {}

    public final Declarations.Kind kind;
    /** As it is declared. */
    public final String name;

    public final DeclaredTable table = new DeclaredTable();
    public final List<DeclaredAttribute> attributes = new ArrayList<>();
    public final List<DeclaredAttribute> overrides = new ArrayList<>();
    public final List<TableIndex> indexes = new ArrayList<>();
    public final List<Subclass> discriminatorMap = new ArrayList<>();
    public final List<Hook> hooks = new ArrayList<>();
    public final List<DeclaredQuery> queries = new ArrayList<>();
    public final List<MappingExtension> extensions = new ArrayList<>();
    public @Nullable String origin;
    public @Nullable String superclass;
    public boolean readOnly;
    public @Nullable ChangeTrackingPolicy changeTracking;
    public @Nullable InheritanceType inheritance;
    public @Nullable DeclaredField discriminator;

    DeclaredClass(Declarations.Kind kind, String name) {
        this.kind = kind;
        this.name = name;
    }

    @Override
    public ClassDeclaration at(String value) {
        origin = value;
        return this;
    }

    @Override
    public ClassDeclaration extending(String className) {
        superclass = className;
        return this;
    }

    @Override
    public ClassDeclaration table(String value) {
        table.name = value;
        return this;
    }

    @Override
    public ClassDeclaration readOnly() {
        readOnly = true;
        return this;
    }

    @Override
    public ClassDeclaration changeTracking(ChangeTrackingPolicy policy) {
        changeTracking = policy;
        return this;
    }

    @Override
    public ClassDeclaration inheritance(InheritanceType type) {
        inheritance = type;
        return this;
    }

    @Override
    public DeclaredField discriminatorColumn(String column) {
        discriminator = new DeclaredField(this, column);
        return discriminator;
    }

    @Override
    public ClassDeclaration discriminatorValue(String value, String className) {
        discriminatorMap.add(new Subclass(value, className, null));
        return this;
    }

    @Override
    public DeclaredField id(String field) {
        DeclaredField id = field(field);
        id.id = true;
        return id;
    }

    @Override
    public DeclaredField field(String field) {
        return add(attributes, new DeclaredField(this, field));
    }

    @Override
    public ClassDeclaration embedded(String field, String className) {
        embed(field).className = className;
        return this;
    }

    @Override
    public ClassDeclaration embedded(String field, String className, String columnPrefix) {
        DeclaredEmbedded embedded = embed(field);
        embedded.className = className;
        embedded.prefix = columnPrefix;
        return this;
    }

    public DeclaredEmbedded embed(String field) {
        return add(attributes, new DeclaredEmbedded(this, field));
    }

    public DeclaredAssociation association(String field, AttributeKind attributeKind) {
        return add(attributes, new DeclaredAssociation(this, field, attributeKind));
    }

    @Override
    public AssociationDeclaration manyToOne(String field) {
        return association(field, AttributeKind.MANY_TO_ONE);
    }

    @Override
    public AssociationDeclaration oneToOne(String field) {
        return association(field, AttributeKind.ONE_TO_ONE);
    }

    @Override
    public AssociationDeclaration oneToMany(String field, String mappedBy) {
        return association(field, AttributeKind.ONE_TO_MANY).mappedBy(mappedBy);
    }

    @Override
    public AssociationDeclaration manyToMany(String field) {
        return association(field, AttributeKind.MANY_TO_MANY);
    }

    @Override
    public DeclaredField overrideField(String field) {
        return add(overrides, new DeclaredField(this, field));
    }

    @Override
    public DeclaredAssociation overrideAssociation(String field) {
        return add(overrides, new DeclaredAssociation(this, field, AttributeKind.MANY_TO_ONE));
    }

    @Override
    public IndexMapping index(String... columns) {
        return add(indexes, new TableIndex(new IndexDraft(IndexKind.INDEX, List.of(columns), false), false))
                .draft();
    }

    @Override
    public ClassDeclaration callback(ClassDeclaration.Event event, String method) {
        hooks.add(new Hook(null, event, method, null));
        return this;
    }

    @Override
    public ClassDeclaration listener(String className) {
        hooks.add(new Hook(className, null, null, null));
        return this;
    }

    @Override
    public ClassDeclaration listener(String className, ClassDeclaration.Event event, String method) {
        hooks.add(new Hook(className, event, method, null));
        return this;
    }

    @Override
    public ClassDeclaration namedQuery(String queryName, String query) {
        queries.add(new DeclaredQuery(queryName, query, null));
        return this;
    }

    @Override
    public ClassDeclaration extension(MappingExtension extension) {
        extensions.add(extension);
        return this;
    }

    private static <T> T add(List<? super T> list, T item) {
        list.add(item);
        return item;
    }

    @Override
    public String toString() {
        return ClassNames.simple(name);
    }
}
