package dev.precept.mapping.internal.declared;

import dev.precept.mapping.AssociationDeclaration;
import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.MappingExtension;
import dev.precept.mapping.OnDeleteAction;
import jakarta.persistence.CascadeType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An association, or the override of one. What is null is left to a default. */
public final class DeclaredAssociation extends DeclaredAttribute implements AssociationDeclaration {
    /** A column of a foreign key. */
    public static final class KeyColumn implements AssociationDeclaration.JoinColumn {
        public final @Nullable String name;
        public @Nullable String referenced;
        public boolean nullable = true;
        public boolean unique;
        public @Nullable OnDeleteAction onDelete;
        public @Nullable String definition;

        public KeyColumn(@Nullable String name) {
            this.name = name;
        }

        @Override
        public KeyColumn references(String column) {
            referenced = column;
            return this;
        }

        @Override
        public KeyColumn nullable(boolean value) {
            nullable = value;
            return this;
        }

        @Override
        public KeyColumn unique() {
            unique = true;
            return this;
        }

        @Override
        public KeyColumn onDelete(OnDeleteAction action) {
            onDelete = action;
            return this;
        }

        @Override
        public KeyColumn columnDefinition(String sql) {
            definition = sql;
            return this;
        }
    }

    private static final List<AttributeKind> ORDER = List.of(
            AttributeKind.ONE_TO_ONE, AttributeKind.ONE_TO_MANY, AttributeKind.MANY_TO_ONE, AttributeKind.MANY_TO_MANY);

    /** It means nothing in an override. */
    public final AttributeKind kind;

    public final List<KeyColumn> columns = new ArrayList<>();
    public final List<KeyColumn> inverseColumns = new ArrayList<>();
    public final DeclaredTable joinTable = new DeclaredTable();
    public @Nullable String target;
    public @Nullable String mappedBy;
    public Set<CascadeType> cascade = Set.of();
    public boolean orphanRemoval;
    public @Nullable Fetch fetch;
    public List<String> orderBy = List.of();
    public @Nullable String indexBy;

    DeclaredAssociation(DeclaredClass owner, String name, AttributeKind kind) {
        super(owner, name);
        this.kind = kind;
    }

    @Override
    int rank() {
        return 3 + ORDER.indexOf(kind);
    }

    boolean describesJoin() {
        return !columns.isEmpty() || !inverseColumns.isEmpty() || joinTable.name != null;
    }

    @Override
    public AssociationDeclaration at(String value) {
        origin = value;
        return this;
    }

    @Override
    public AssociationDeclaration target(String className) {
        target = className;
        return this;
    }

    @Override
    public AssociationDeclaration mappedBy(String attribute) {
        mappedBy = attribute;
        return this;
    }

    @Override
    public AssociationDeclaration id() {
        id = true;
        return this;
    }

    @Override
    public AssociationDeclaration cascade(CascadeType... operations) {
        cascade = Set.copyOf(List.of(operations));
        return this;
    }

    @Override
    public AssociationDeclaration orphanRemoval() {
        orphanRemoval = true;
        return this;
    }

    @Override
    public AssociationDeclaration fetch(Fetch value) {
        fetch = value;
        return this;
    }

    @Override
    public AssociationDeclaration orderBy(String... attributes) {
        orderBy = List.of(attributes);
        return this;
    }

    @Override
    public AssociationDeclaration indexBy(String attribute) {
        indexBy = attribute;
        return this;
    }

    @Override
    public AssociationDeclaration joinTable(String table) {
        joinTable.name = table;
        return this;
    }

    @Override
    public KeyColumn joinColumn(String column) {
        return add(columns, column);
    }

    @Override
    public KeyColumn inverseJoinColumn(String column) {
        return add(inverseColumns, column);
    }

    @Override
    public AssociationDeclaration extension(MappingExtension extension) {
        extensions.add(extension);
        return this;
    }

    private static KeyColumn add(List<KeyColumn> key, String name) {
        KeyColumn column = new KeyColumn(name);
        key.add(column);
        return column;
    }
}
