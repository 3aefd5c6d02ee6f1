package dev.precept.mapping.internal.annotations;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.OnDelete;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.draft.JoinDraft;
import dev.precept.mapping.internal.model.Attribute.Fetch;
import jakarta.persistence.AssociationOverride;
import jakarta.persistence.CascadeType;
import jakarta.persistence.FetchType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.PrimaryKeyJoinColumns;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the four association annotations, and how an association is joined. */
final class AssociationReader {

    private record Stated(
            AttributeKind kind,
            Class<?> target,
            List<CascadeType> cascade,
            FetchType fetch,
            String mappedBy,
            boolean orphanRemoval,
            boolean optional) {}

    private AssociationReader() {}

    /** The association, or null if the member is none. */
    static @Nullable AssociationDraft read(JavaMember member, Annotations annotations) {
        Stated stated = take(annotations);
        if (stated == null) {
            return null;
        }
        AssociationDraft association = AssociationDraft.of(member, stated.kind());
        association.target = stated.target() == void.class
                ? association.target
                : stated.target().getName();
        association.cascade = Set.copyOf(stated.cascade());
        association.fetch = fetch(stated.fetch());
        association.mappedBy = SchemaAnnotations.text(stated.mappedBy());
        association.orphanRemoval = stated.orphanRemoval();
        association.optional = stated.optional();
        return association;
    }

    private static @Nullable Stated take(Annotations annotations) {
        ManyToOne parent = annotations.take(ManyToOne.class);
        if (parent != null) {
            return new Stated(
                    AttributeKind.MANY_TO_ONE,
                    parent.targetEntity(),
                    List.of(parent.cascade()),
                    parent.fetch(),
                    "",
                    false,
                    parent.optional());
        }
        OneToOne one = annotations.take(OneToOne.class);
        if (one != null) {
            return new Stated(
                    AttributeKind.ONE_TO_ONE,
                    one.targetEntity(),
                    List.of(one.cascade()),
                    one.fetch(),
                    one.mappedBy(),
                    one.orphanRemoval(),
                    one.optional());
        }
        OneToMany children = annotations.take(OneToMany.class);
        if (children != null) {
            return new Stated(
                    AttributeKind.ONE_TO_MANY,
                    children.targetEntity(),
                    List.of(children.cascade()),
                    children.fetch(),
                    children.mappedBy(),
                    children.orphanRemoval(),
                    true);
        }
        ManyToMany many = annotations.take(ManyToMany.class);
        return many == null
                ? null
                : new Stated(
                        AttributeKind.MANY_TO_MANY,
                        many.targetEntity(),
                        List.of(many.cascade()),
                        many.fetch(),
                        many.mappedBy(),
                        false,
                        true);
    }

    static Fetch fetch(FetchType type) {
        return type == FetchType.LAZY ? Fetch.LAZY : Fetch.EAGER;
    }

    static void readJoin(
            AssociationDraft association, Annotations annotations, @Nullable AssociationOverride override) {
        SchemaAnnotations schema = new SchemaAnnotations(annotations);
        if (association.kind() == AttributeKind.ONE_TO_ONE
                && (annotations.has(PrimaryKeyJoinColumn.class) || annotations.has(PrimaryKeyJoinColumns.class))) {
            JoinDraft join = schema.takeJoin(PrimaryKeyJoinColumn.class);
            association.joinsById = true;
            association.join = association.mappedBy == null ? join : association.join;
        }
        if (association.mappedBy != null) {
            return;
        }
        JoinTable table = association.joinsById ? null : annotations.take(JoinTable.class);
        if (table != null) {
            useTable(association, table, schema);
        } else if (association.kind() != AttributeKind.MANY_TO_MANY && !association.joinsById) {
            association.join = schema.takeJoin(JoinColumn.class);
        }
        if (override != null && !SchemaAnnotations.stated(override.joinTable()).isEmpty()) {
            useTable(association, override.joinTable(), schema);
            if (override.joinColumns().length > 0) {
                annotations.refuse(
                        "@AssociationOverride",
                        "it has both a join table and join columns",
                        "Move the columns into the join table.");
            }
        } else if (override != null
                && (association.joinTable != null || association.kind() == AttributeKind.MANY_TO_MANY)) {
            annotations.refuse(
                    "@AssociationOverride", "the association has a join table", "Override it with joinTable.");
        } else if (override != null) {
            List<ColumnDraft> columns = association.join.columns;
            association.join = schema.join(List.of(override.joinColumns()), override.foreignKey());
            association.join.columns = override.joinColumns().length == 0 ? columns : association.join.columns;
        }
        OnDelete onDelete = association.rows == null ? annotations.take(OnDelete.class) : null;
        association.join.onDelete = onDelete == null ? OnDeleteAction.NO_ACTION : onDelete.value();
    }

    private static void useTable(AssociationDraft association, JoinTable table, SchemaAnnotations schema) {
        association.joinTable = schema.table(table);
        association.join = schema.join(List.of(table.inverseJoinColumns()), table.inverseForeignKey());
    }
}
