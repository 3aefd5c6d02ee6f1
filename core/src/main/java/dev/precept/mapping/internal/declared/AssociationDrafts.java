package dev.precept.mapping.internal.declared;

import dev.precept.mapping.AssociationDeclaration;
import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.DoctrineNaming;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.declared.DeclaredAssociation.KeyColumn;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.EntityDraft;
import dev.precept.mapping.internal.draft.JavaMember;
import dev.precept.mapping.internal.draft.JoinDraft;
import dev.precept.mapping.internal.draft.RowsDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.sql.Platform;
import jakarta.persistence.InheritanceType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the drafts of associations, with every name that Doctrine would derive. */
final class AssociationDrafts {
    private final DeclaredClasses classes;
    private final DoctrineNaming naming;
    private final boolean mySql;

    AssociationDrafts(DeclaredClasses classes, Platform platform) {
        this.classes = classes;
        this.naming = classes.settings().naming();
        this.mySql = DoctrineType.isMySql(platform);
    }

    AssociationDraft of(
            DeclaredAssociation declared,
            @Nullable DeclaredAssociation override,
            @Nullable JavaMember member,
            EntityDraft entity) {
        AttributeKind kind = declared.kind;
        check(declared);
        RowsDraft rows = !kind.isCollection()
                ? null
                : member != null
                        ? RowsDraft.of(member)
                        : new RowsDraft(declared.indexBy == null ? Attribute.Container.SET : Attribute.Container.MAP);
        AssociationDraft draft = new AssociationDraft(declared.name, member, kind, target(declared, member), rows);
        draft.mappedBy = declared.mappedBy;
        draft.cascade = declared.cascade;
        draft.orphanRemoval = declared.orphanRemoval;
        AssociationDeclaration.Fetch fetch =
                override != null && override.fetch != null ? override.fetch : declared.fetch;
        draft.fetch = fetch == null ? Attribute.Fetch.LAZY : Attribute.Fetch.valueOf(fetch.name());
        if (rows != null) {
            arrange(declared, rows);
        }
        DeclaredAssociation join = override != null && override.describesJoin() ? override : declared;
        if (declared.mappedBy != null) {
            if (join.describesJoin()) {
                throw new MappingException(
                        declared + " is an inverse side, but describes a join.", "Describe it on the owning side.");
            }
        } else if (rows == null) {
            foreignKey(draft, join, entity);
        } else {
            joinTable(draft, join, ClassNames.simple(declared.target == null ? draft.target : declared.target));
        }
        return draft;
    }

    private static void check(DeclaredAssociation declared) {
        AttributeKind kind = declared.kind;
        String misplaced = kind == AttributeKind.MANY_TO_ONE && declared.mappedBy != null
                ? "an inverse side"
                : kind == AttributeKind.MANY_TO_ONE && declared.orphanRemoval
                        ? "one that removes orphans"
                        : !kind.isCollection() && (declared.indexBy != null || !declared.orderBy.isEmpty())
                                ? "ordered or indexed"
                                : !kind.isCollection()
                                                && (declared.joinTable.name != null
                                                        || !declared.inverseColumns.isEmpty())
                                        ? "stored in a join table"
                                        : null;
        if (misplaced != null) {
            throw new MappingException(
                    declared + " is a " + kind + ", which cannot be " + misplaced + ".",
                    "Remove that, or change the kind of association.");
        }
    }

    private String target(DeclaredAssociation declared, @Nullable JavaMember member) {
        if (declared.target != null) {
            return classes.resolve(declared.target, declared.owner);
        }
        if (member == null) {
            throw new MappingException(
                    declared + " has no target entity.", "Name it: without the class, nothing else tells it.");
        }
        return (declared.kind.isCollection() ? member.elementType() : member.type())
                .toClass()
                .getName();
    }

    private void arrange(DeclaredAssociation declared, RowsDraft rows) {
        if (rows.isMap() == (declared.indexBy == null)) {
            throw new MappingException(
                    declared
                            + (rows.isMap()
                                    ? " is a Map in Java, but is not indexed by anything."
                                    : " is indexed by " + declared.indexBy + ", but is no Map in Java."),
                    "Declare a collection as a Map if it has an index-by, and otherwise as a List or Set.");
        }
        rows.derivedKey = declared.indexBy;
        rows.orderBy = declared.orderBy.isEmpty() ? null : String.join(", ", declared.orderBy);
    }

    private void foreignKey(AssociationDraft draft, DeclaredAssociation join, EntityDraft entity) {
        draft.join = key(
                join.columns.isEmpty() ? List.of(new KeyColumn(null)) : join.columns,
                column -> naming.joinColumnName(draft.name()));
        // Doctrine asks the class that declares the association, which may stand above the hierarchy.
        boolean singleTable = classes.lineage(join.owner).stream()
                .anyMatch(level -> level.inheritance == InheritanceType.SINGLE_TABLE);
        draft.uniqueKey = !singleTable && !(entity.parent == null && join.id);
    }

    private void joinTable(AssociationDraft draft, DeclaredAssociation join, String target) {
        String owner = join.owner.toString();
        boolean toItself = draft.target.equals(classes.nameOf(join.owner))
                && join.columns.isEmpty()
                && join.inverseColumns.isEmpty();
        TableDraft table = new TableDraft();
        table.origin = join.position();
        join.joinTable.describe(table, naming.joinTableName(owner, target, draft.name()), mySql);
        table.owner = linkKey(join.columns, owner, toItself ? "source" : "id");
        draft.join = linkKey(join.inverseColumns, target, toItself ? "target" : "id");
        draft.joinTable = table;
    }

    private JoinDraft linkKey(List<KeyColumn> stated, String className, String suffix) {
        return key(
                stated.isEmpty() ? List.of(new KeyColumn(null).onDelete(OnDeleteAction.CASCADE)) : stated,
                column -> naming.joinKeyColumnName(className, Objects.requireNonNullElse(column.referenced, suffix)));
    }

    private static JoinDraft key(List<KeyColumn> stated, Function<KeyColumn, String> derived) {
        JoinDraft key = new JoinDraft();
        List<ColumnDraft> columns = new ArrayList<>();
        for (KeyColumn each : stated) {
            ColumnDraft column = ColumnDraft.named(each.name == null ? derived.apply(each) : each.name);
            column.literal = true;
            column.referenced = each.referenced;
            column.nullable = each.definition == null ? each.nullable : FieldDrafts.takesNull(each.definition);
            column.unique = each.unique;
            column.definition = each.definition;
            columns.add(column);
            key.onDelete = Objects.requireNonNullElse(each.onDelete, key.onDelete);
        }
        key.columns = List.copyOf(columns);
        return key;
    }
}
