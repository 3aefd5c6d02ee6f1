package dev.precept.cli.internal.generate;

import static java.util.Objects.requireNonNull;

import dev.precept.cli.internal.generate.JavaClass.Mark;
import dev.precept.cli.internal.generate.JavaClass.Member;
import dev.precept.cli.internal.generate.JavaClass.TypeName;
import dev.precept.mapping.DatabaseGenerated;
import dev.precept.mapping.ExtraLazy;
import dev.precept.mapping.internal.declared.ClassNames;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Attribute.Basic;
import dev.precept.mapping.internal.model.Attribute.Plural;
import dev.precept.mapping.internal.model.Attribute.ToOne;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.mapping.internal.model.IdModel.Generation;
import dev.precept.schema.DatabaseSchema;
import dev.precept.sql.Identifier;
import jakarta.persistence.CascadeType;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKey;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.Version;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Gives the fields and associations of a mapping their Java fields. */
final class FileMembers {
    private static final Set<String> OWN_TYPES = Set.of("guid", "date_interval", "simple_array", "php_array");

    private final ModelTables tables;
    private final ColumnMarks columns;
    private final TableMarks marks;
    private final Function<EntityModel, JavaClass> classes;

    FileMembers(ModelTables tables, ColumnMarks columns, TableMarks marks, Function<EntityModel, JavaClass> classes) {
        this.tables = tables;
        this.columns = columns;
        this.marks = marks;
        this.classes = classes;
    }

    static String path(String path) {
        return Stream.of(path.split("\\.")).map(JavaNames::field).collect(Collectors.joining("."));
    }

    ColumnMarks.Use use(EntityModel entity, Basic field) {
        Column column = field.column();
        DatabaseSchema.Table table = tables.get(column.table());
        boolean id = entity.id().leaves().contains(field);
        boolean filled = column.generated() != Column.Generated.NEVER;
        return new ColumnMarks.Use(
                TableMarks.column(table, column.name()),
                OWN_TYPES.contains(column.codec().typeName()) ? column.codec().typeName() : null,
                id,
                TableMarks.isUnique(table, List.of(column.name())),
                column.insertable() || filled,
                column.updatable() || id || filled,
                field.site().path().contains("."));
    }

    Member field(EntityModel entity, Basic field) {
        List<Mark> first = new ArrayList<>();
        if (entity.id().attributes().contains(field)) {
            first.add(Mark.of(Id.class));
            Generation generation = entity.id().generation();
            if (generation instanceof Generation.Custom custom) {
                first.add(Mark.of(GeneratedValue.class)
                        .with("generator", StringUtils.uncapitalizeAsProperty(ClassNames.simple(custom.name()))));
            } else if (!(generation instanceof Generation.Assigned)) {
                first.add(Mark.of(GeneratedValue.class)
                        .with(
                                "strategy",
                                generation instanceof Generation.Identity
                                        ? GenerationType.IDENTITY
                                        : generation instanceof Generation.RandomUuid
                                                ? GenerationType.UUID
                                                : GenerationType.SEQUENCE));
            }
        } else if (field == entity.parts().version()) {
            first.add(Mark.of(Version.class));
        }
        if (field.column().generated() != Column.Generated.NEVER) {
            first.add(Mark.of(DatabaseGenerated.class)
                    .withIf(field.column().generated() == Column.Generated.ALWAYS, "always", true));
        }
        return columns.field(JavaNames.field(field.site().name()), use(entity, field), first);
    }

    /** The class of an attribute's value within a key. */
    TypeName keyType(EntityModel entity, Attribute attribute) {
        if (attribute instanceof ToOne reference) {
            EntityModel target = reference.target().root();
            return target.id().attributes().size() > 1
                    ? classes.apply(target).keyType()
                    : keyType(target, target.id().attributes().get(0));
        }
        if (!(attribute instanceof Basic field)) {
            return TypeName.of(Object.class);
        }
        ColumnMarks.Use use = use(entity, field);
        return ColumnMarks.javaType(new ColumnMarks.Use(use.column(), use.typeName(), true, false, true, true, false));
    }

    private static List<Identifier> names(List<Column> key) {
        return key.stream().map(Column::name).toList();
    }

    private List<Mark> joinColumns(List<Column> key, EntityModel target, Predicate<String> statesRule) {
        DatabaseSchema.Table table = tables.get(key.get(0).table());
        EntityModel.EntityTable home = target.tables().get(target.tables().size() - 1);
        String rule = table.foreignKeys().stream()
                .filter(each -> each.columns().equals(names(key)))
                .map(DatabaseSchema.ForeignKey::onDelete)
                .filter(statesRule)
                .findFirst()
                .orElse(null);
        return marks.joinColumns(table, names(key), tables.get(home.name()), names(home.key()), rule);
    }

    private static Mark association(
            Class<? extends Annotation> kind, Attribute.Association association, @Nullable String mappedBy) {
        boolean removes = association.orphanRemoval() && kind != ManyToMany.class;
        List<CascadeType> cascade = association.cascade().size() == CascadeType.values().length - 1
                ? List.of(CascadeType.ALL)
                : association.cascade().stream()
                        .filter(operation -> !removes || operation != CascadeType.REMOVE)
                        .toList();
        return Mark.of(kind)
                .with("mappedBy", mappedBy == null ? null : path(mappedBy))
                .with("cascade", cascade)
                .withIf(removes, "orphanRemoval", true);
    }

    Member reference(EntityModel entity, ToOne reference) {
        List<Column> key = reference.columns();
        boolean id = entity.id().attributes().contains(reference);
        boolean nullable = key.stream().allMatch(Column::nullable);
        // A one-to-one always has a unique key under annotations, but not under Doctrine.
        boolean one = key.isEmpty()
                || (id
                        ? reference.oneToOne() && entity.id().attributes().size() == 1
                        : TableMarks.isUnique(tables.get(key.get(0).table()), names(key))
                                && key.get(0).insertable());
        List<Mark> all = new ArrayList<>(id ? List.of(Mark.of(Id.class)) : List.of());
        all.add(association(
                        one || reference.orphanRemoval() ? OneToOne.class : ManyToOne.class,
                        reference,
                        reference.mappedBy())
                .withIf(reference.lazy(), "fetch", FetchType.LAZY)
                .withIf(!id && !key.isEmpty() && key.stream().noneMatch(Column::nullable), "optional", false));
        if (!key.isEmpty()) {
            List<Mark> joins = joinColumns(key, reference.target(), rule -> !TableMarks.isPlainRule(rule, nullable));
            IntStream.range(0, key.size())
                    .forEach(i -> all.add(joins.get(i)
                            .withIf(!key.get(i).insertable(), "insertable", false)
                            .withIf(!key.get(i).updatable() && !id, "updatable", false)));
            String rule = ModelTables.rule(reference.onDelete());
            TableMarks.onDeleteMark(TableMarks.isPlainRule(rule, nullable) ? rule : "no action")
                    .forEach(all::add);
        }
        return new Member(
                JavaNames.field(reference.site().name()),
                classes.apply(reference.target()).type(),
                all,
                true,
                null);
    }

    Member collection(EntityModel entity, Plural collection, List<String> orderBy) {
        ToOne element = (ToOne) collection.element();
        EntityModel target = element.target();
        List<Mark> all = new ArrayList<>();
        all.add(association(element.oneToOne() ? OneToMany.class : ManyToMany.class, collection, collection.mappedBy())
                .withIf(collection.fetch() == Attribute.Fetch.EAGER, "fetch", FetchType.EAGER));
        if (collection.owning()) {
            all.add(marks.joinTable(
                    tables.get(element.columns().get(0).table()),
                    joinColumns(collection.ownerColumns(), entity, rule -> true),
                    joinColumns(element.columns(), target, rule -> true)));
        }
        if (!orderBy.isEmpty()) {
            all.add(Mark.of(
                    OrderBy.class,
                    orderBy.stream()
                            .map(item ->
                                    item.endsWith(" desc") ? path(item.replace(" desc", "")) + " desc" : path(item))
                            .collect(Collectors.joining(", "))));
        }
        if (collection.fetch() == Attribute.Fetch.EXTRA_LAZY) {
            all.add(Mark.of(ExtraLazy.class));
        }
        String name = JavaNames.field(collection.site().name());
        TypeName elements = classes.apply(target).type();
        String key = collection.derivedKey();
        if (key == null) {
            // A set gives a join table its primary key.
            return element.oneToOne()
                    ? new Member(name, TypeName.of(List.class, elements), all, false, ArrayList.class)
                    : new Member(name, TypeName.of(Set.class, elements), all, false, LinkedHashSet.class);
        }
        all.add(Mark.of(MapKey.class).withIf(!key.isEmpty(), "name", path(key)));
        if (key.isEmpty()) {
            return new Member(
                    name, TypeName.of(Map.class, keyType(target, element), elements), all, false, LinkedHashMap.class);
        }
        Attribute source = requireNonNull(target.attribute(key));
        return new Member(
                name,
                TypeName.of(
                        Map.class,
                        source instanceof ToOne other
                                ? classes.apply(other.target()).type()
                                : keyType(target, source),
                        elements),
                all,
                false,
                LinkedHashMap.class);
    }
}
