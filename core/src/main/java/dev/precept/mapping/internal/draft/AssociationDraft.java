package dev.precept.mapping.internal.draft;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.AssociationMapping;
import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.model.Attribute;
import jakarta.persistence.CascadeType;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An association of any of the four kinds, or a map's key that is an entity. */
public final class AssociationDraft extends AttributeDraft implements AssociationMapping {

    private final AttributeKind kind;
    /** Null unless it is a collection. */
    public final @Nullable RowsDraft rows;

    public String target;
    public @Nullable String mappedBy;
    /** The foreign key to the target; for a one-to-many without a join table, the one to the owner. */
    public JoinDraft join = new JoinDraft();

    public @Nullable TableDraft joinTable;
    public Set<CascadeType> cascade = Set.of();
    public boolean orphanRemoval;
    public boolean optional = true;
    /** The attribute of the embedded id that takes the target's id; empty for the whole id. */
    public @Nullable String mapsId;
    /** Whether the owner's id is the foreign key, although it is not taken from the target. */
    public boolean joinsById;
    /** Whether the foreign key of a one-to-one is unique. */
    public boolean uniqueKey = true;

    public AssociationDraft(
            String name, @Nullable JavaMember member, AttributeKind kind, String target, @Nullable RowsDraft rows) {
        super(name, member);
        this.kind = kind;
        this.target = target;
        this.rows = rows;
        this.fetch = Attribute.Fetch.LAZY;
    }

    /** An association whose target and container are those that its field declares. */
    public static AssociationDraft of(JavaMember member, AttributeKind kind) {
        RowsDraft rows = kind.isCollection() ? RowsDraft.of(member) : null;
        return new AssociationDraft(
                member.name(),
                member,
                kind,
                (rows == null ? member.type() : member.elementType()).toClass().getName(),
                rows);
    }

    @Override
    public AttributeKind kind() {
        return kind;
    }

    @Override
    public String targetClassName() {
        return target;
    }

    @Override
    public AssociationMapping target(Class<?> entity) {
        return change(this, () -> target = entity.getName());
    }

    @Override
    public @Nullable String mappedBy() {
        return mappedBy;
    }

    @Override
    public AssociationMapping mappedBy(String path) {
        only(kind != AttributeKind.MANY_TO_ONE, "mappedBy");
        return change(this, () -> mappedBy = path);
    }

    @Override
    public AssociationMapping joinColumn(String name) {
        return change(this, () -> rename(join, name));
    }

    @Override
    public AssociationMapping joinTable(String name) {
        checkOpen();
        joinTable = joinTable == null ? new TableDraft() : joinTable;
        joinTable.name = named(name);
        return this;
    }

    @Override
    public AssociationMapping joinTable(String name, String ownerColumn, String targetColumn) {
        joinTable(name);
        rename(requireNonNull(joinTable).owner, ownerColumn);
        return joinColumn(targetColumn);
    }

    @Override
    public AssociationMapping cascade(CascadeType... operations) {
        return change(this, () -> cascade = Set.copyOf(List.of(operations)));
    }

    @Override
    public AssociationMapping orphanRemoval(boolean value) {
        only(!value || kind == AttributeKind.ONE_TO_ONE || kind == AttributeKind.ONE_TO_MANY, "orphanRemoval");
        return change(this, () -> orphanRemoval = value);
    }

    @Override
    public AssociationMapping lazy(boolean value) {
        return change(
                this,
                () -> fetch =
                        !value ? Attribute.Fetch.EAGER : fetch == Attribute.Fetch.EAGER ? Attribute.Fetch.LAZY : fetch);
    }

    @Override
    public AssociationMapping optional(boolean value) {
        only(rows == null, "optional");
        return change(this, () -> optional = value);
    }

    @Override
    public AssociationMapping onDelete(OnDeleteAction action) {
        only(rows == null, "onDelete");
        return change(this, () -> join.onDelete = action);
    }

    @Override
    public AssociationMapping orderBy(String ordering) {
        only(rows != null, "orderBy");
        return change(this, () -> requireNonNull(rows).orderBy = ordering);
    }

    private void rename(JoinDraft key, String name) {
        if (key.columns.size() == 1) {
            key.columns.get(0).name = named(name);
        } else {
            key.columns = List.of(ColumnDraft.named(named(name)));
        }
    }

    private void only(boolean applies, String setting) {
        if (!applies) {
            throw new MappingException(
                    "A listener sets " + setting + " on " + this + ", but a " + kind + " has no such setting.",
                    "Check kind() first.");
        }
    }
}
