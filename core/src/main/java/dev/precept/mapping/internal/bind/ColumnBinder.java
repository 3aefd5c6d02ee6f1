package dev.precept.mapping.internal.bind;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.bind.Place.Role;
import dev.precept.mapping.internal.draft.ColumnDraft;
import dev.precept.mapping.internal.draft.FieldDraft;
import dev.precept.mapping.internal.draft.GeneratorDraft;
import dev.precept.mapping.internal.draft.JoinDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.Column.Generated;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.internal.Dialect;
import dev.precept.type.internal.Codec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes the columns of values and of foreign keys, and enters them in their tables. */
final class ColumnBinder {
    /** Where the type ends in a column's definition. A foreign key takes its target's type, but nothing else. */
    private static final Pattern AFTER_TYPE = Pattern.compile(
            "(?is)\\s+(not\\s+null|null|default|auto_increment|generated|identity|primary|unique|check|comment|constraint|references)\\b.*");

    private static final Map<String, String> SERIALS = Map.of(
            "smallserial",
            "smallint",
            "serial2",
            "smallint",
            "serial",
            "integer",
            "serial4",
            "integer",
            "bigserial",
            "bigint",
            "serial8",
            "bigint");

    private static final Set<String> EXACT_TYPES =
            Set.of("tinyint", "smallint", "integer", "bigint", "uuid", "date", "enum", "enum_ordinal");
    private static final int KEY_LENGTH = 255;

    private final PhysicalNames names;
    private final Hierarchies entities;
    private final TypeChooser types;
    private final Platform platform;

    ColumnBinder(PhysicalNames names, Hierarchies entities, TypeChooser types, Platform platform) {
        this.names = names;
        this.entities = entities;
        this.types = types;
        this.platform = platform;
    }

    /** The column of a field, which has the derived name unless it states one. */
    Key.Part value(Place place, FieldDraft field, Attribute.Site site, String derivedName) {
        ColumnDraft draft = field.column;
        boolean filled = draft.generated != Generated.NEVER || (draft.defaultValue != null && !draft.literal);
        if (filled
                && place.role() != Role.ATTRIBUTE
                && !(place.role() == Role.ID && draft.generated == Generated.NEVER)) {
            throw new MappingException(
                    site
                            + " is filled by the database, but is part of an id or of a collection, where no value is read back.",
                    place.role() == Role.ID ? "Use @GeneratedValue." : "Set the value in Java.");
        }
        if (field.member == null && place.owner().draft.javaClass() != null && !draft.nullable && !filled) {
            throw new MappingException(
                    "The column " + site + " has no field, so no insert fills it, but it takes no null.",
                    "Give it a default, or let it take null.");
        }
        BoundTable table = tableOf(place, draft, site.toString());
        String logical = draft.name == null ? derivedName : draft.name;
        Identifier name = table.spelling(names.in(table.draft()).column(logical, draft.name != null));
        // An embedded value that is null leaves even its primitives null.
        boolean required = !draft.nullable
                || (site.javaType().isPrimitive()
                        && !draft.literal
                        && !site.path().contains("."));
        boolean identity = place.role() == Role.ID && place.owner().draft.generator instanceof GeneratorDraft.Identity;
        Generated generated = draft.generated == Generated.NEVER && filled && place.role() == Role.ATTRIBUTE
                ? Generated.WHEN_NULL
                : draft.generated;
        Column.Definition definition = new Column.Definition(
                draft.definition != null ? draft.definition : field.declaration.apply(draft),
                draft.defaultValue,
                draft.generatedAs,
                identity,
                draft.options,
                draft.comment);
        Column column = new Column(
                table.name(),
                name,
                types.codecOf(field, site, place.role()),
                isNullable(place, table, required),
                isInsertable(place, draft) && (generated == Generated.NEVER || generated == Generated.WHEN_NULL),
                isUpdatable(place, draft) && generated != Generated.ALWAYS,
                generated,
                definition);
        enter(place, table, column, draft, site.toString());
        if (!draft.nullable && column.nullable() && column.insertable() && place.role() == Role.ATTRIBUTE) {
            requireIn(place, table, column, site);
        }
        return new Key.Part("", logical, column);
    }

    private static boolean isNullable(Place place, BoundTable table, boolean required) {
        return place.role() != Role.ID
                && place.role() != Role.LINK_KEY
                && (!required || place.isSharedWithOtherClasses(table));
    }

    private static boolean isInsertable(Place place, ColumnDraft draft) {
        return place.role() == Role.ID || (draft.insertable && place.role() != Role.BORROWED);
    }

    private static boolean isUpdatable(Place place, ColumnDraft draft) {
        return draft.updatable && place.role() != Role.ID && place.role() != Role.BORROWED;
    }

    /** A column that only some classes of a table have cannot be "not null", so a check says it for their rows. */
    private void requireIn(Place place, BoundTable table, Column column, Attribute.Site site) {
        Column discriminator = place.owner().root().discriminator;
        List<String> values = place.owner()
                .family()
                .filter(entity -> !entity.draft.isAbstract)
                .map(entity -> entity.discriminatorValue instanceof String text
                        ? Dialect.Syntax.quote(text)
                        : entity.discriminatorValue.toString())
                .toList();
        if (discriminator != null && discriminator.table().equals(table.name()) && !values.isEmpty()) {
            String condition = platform.render(discriminator.name()) + " not in (" + String.join(", ", values) + ") or "
                    + platform.render(column.name()) + " is not null";
            table.add(new Constraint(
                    new Constraint.Check(List.of(column.name()), condition, null),
                    null,
                    site.toString(),
                    place.rows()));
        }
    }

    private static void enter(Place place, BoundTable table, Column column, ColumnDraft draft, String owner) {
        table.add(new BoundTable.Use(column, owner, place.rows(), place.role() == Role.IN_TARGET));
        if (draft.unique) {
            table.add(IndexKind.UNIQUE_CONSTRAINT, List.of(column), owner);
        }
        for (TableDraft.Check check : draft.checks) {
            table.add(new Constraint(
                    new Constraint.Check(List.of(column.name()), check.condition(), check.options()),
                    place.constraintName(check.name()),
                    owner,
                    place.rows()));
        }
    }

    private BoundTable tableOf(Place place, ColumnDraft column, String owner) {
        String stated = column.table;
        BoundEntity rows = place.rows();
        if (stated == null || (rows != null && entities.isNamed(rows.first().table, stated))) {
            return place.table();
        }
        List<BoundTable> candidates = rows == null || place.role() == Role.ID ? List.of(place.table()) : rows.tables();
        return candidates.stream()
                .filter(table -> entities.isNamed(table, stated))
                .findFirst()
                .orElseThrow(
                        () -> new MappingException(
                                owner + " puts its column in the table \"" + stated + "\", but it can only be in "
                                        + candidates.stream()
                                                .map(BoundTable::stem)
                                                .toList() + ".",
                                "Name one of those. An attribute other than the id can be in a @SecondaryTable of its entity."));
    }

    /** What a foreign key refers to: the key of an entity's own table, and the id under the names that its root gives it. */
    record Target(BoundEntity entity, Key key, Key id) {}

    /**
     * The columns of a foreign key, with its constraint.
     *
     * @param referrer gives a column its name from that of the column that it refers to
     */
    Key foreignKey(
            Place place,
            JoinDraft join,
            Target target,
            UnaryOperator<String> referrer,
            boolean required,
            String owner) {
        List<ColumnDraft> drafts = align(join, target, owner);
        BoundTable table = tableOf(place, drafts.get(0), owner);
        List<Key.Part> parts = new ArrayList<>();
        for (int i = 0; i < drafts.size(); i++) {
            ColumnDraft draft = drafts.get(i);
            Key.Part referenced = target.key().parts().get(i);
            if (tableOf(place, draft, owner) != table) {
                throw new MappingException(
                        "The join columns of " + owner + " are in different tables.", "Put them all in one.");
            }
            String logical = draft.name == null
                    ? PhysicalNames.quotedIf(
                            target.key().table().stem().quoted(),
                            PhysicalNames.derive(referenced.logicalName(), referrer))
                    : draft.name;
            Column.Definition definition = new Column.Definition(
                    draft.definition != null ? draft.definition : typeOf(referenced.column()),
                    draft.literal && draft.definition == null
                            ? referenced.column().definition().defaultValue()
                            : null,
                    null,
                    false,
                    draft.options,
                    draft.comment);
            boolean linked = place.role() == Role.LINK_KEY;
            Column column = new Column(
                    table.name(),
                    table.spelling(names.in(table.draft()).column(logical, draft.name != null)),
                    referenced.column().codec(),
                    isNullable(place, table, required || !draft.nullable) && (draft.nullable || !draft.literal),
                    isInsertable(place, draft),
                    isUpdatable(place, draft),
                    Generated.NEVER,
                    definition);
            if (linked && !draft.insertable) {
                throw new MappingException(
                        owner
                                + " has a join column that is not insertable in its link table, so its rows could not be stored.",
                        "Remove insertable = false. For a side that only reads, use mappedBy.");
            }
            enter(place, table, column, draft, owner);
            parts.add(new Key.Part(referenced.path(), logical, column));
        }
        Key key = new Key(table, List.copyOf(parts));
        constrain(place, key, join, target, owner);
        return key;
    }

    private static @Nullable String typeOf(Column referenced) {
        String definition = referenced.definition().columnDefinition();
        String type = definition == null
                ? null
                : AFTER_TYPE.matcher(definition.strip()).replaceFirst("");
        return type == null ? null : SERIALS.getOrDefault(PhysicalNames.fold(type), type);
    }

    /** Adds the constraint of a foreign key whose columns exist. */
    void constrain(Place place, Key key, JoinDraft join, Target target, String owner) {
        JoinDraft.Constraint stated = join.constraint;
        boolean possible = target.key().table().role() != BoundTable.Role.VIEW
                && !(target.entity().isTablePerClass()
                        && !target.entity().children.isEmpty());
        if (join.onDelete != OnDeleteAction.NO_ACTION
                && !(possible && stated.wanted() && stated.definition() == null)) {
            throw new MappingException(
                    owner + " has an on-delete rule, but no constraint of Precept's making that could apply it.",
                    "Remove the rule. There is no such constraint under NO_CONSTRAINT or a foreignKeyDefinition, to a view, or to a TABLE_PER_CLASS class with subclasses.");
        }
        if (join.onDelete == OnDeleteAction.SET_NULL
                && !key.table().draft().doctrine
                && key.columns().stream().anyMatch(column -> !column.nullable())) {
            throw new MappingException(
                    owner + " is set to null when its target is deleted, but takes no null.",
                    "Make it optional, or choose another rule.");
        }
        if (possible && stated.wanted()) {
            Constraint.Reference rule = new Constraint.Reference(
                    key.columns().stream().map(Column::name).toList(),
                    target.key().table().name(),
                    target.key().columns().stream().map(Column::name).toList(),
                    join.onDelete,
                    stated.definition(),
                    stated.options());
            key.table().add(new Constraint(rule, place.constraintName(stated.name()), owner, place.rows()));
        }
    }

    /** One draft for each column of the target's id, in their order. */
    List<ColumnDraft> align(JoinDraft join, Target target, String owner) {
        List<Identifier> wanted =
                target.key().columns().stream().map(Column::name).toList();
        if (join.columns.isEmpty()) {
            return wanted.stream().map(column -> new ColumnDraft()).toList();
        }
        String id = "the id of " + target.entity() + ", which has the columns " + wanted;
        ColumnDraft[] aligned = new ColumnDraft[wanted.size()];
        for (ColumnDraft draft : join.columns) {
            String hint = draft.referenced != null ? draft.referenced : Objects.requireNonNullElse(draft.name, "");
            int position = draft.referenced == null && wanted.size() == 1
                    ? 0
                    : IntStream.range(0, wanted.size())
                            .filter(i -> names.refersTo(hint, wanted.get(i))
                                    || names.refersTo(
                                            hint, target.id().columns().get(i).name()))
                            .findFirst()
                            .orElse(-1);
            if (position < 0 && draft.referenced != null) {
                throw new MappingException(
                        owner + " refers to the column \"" + hint + "\", but a foreign key must refer to " + id + ".",
                        "Refer to the id. To follow another unique column, map this one as a plain field and join on it in queries.");
            }
            if (position < 0 || aligned[position] != null || join.columns.size() != wanted.size()) {
                throw new MappingException(
                        "The join columns of " + owner + " do not match " + id + ".",
                        "Give it one join column for each of them, and where there are several, each with its referencedColumnName.");
            }
            aligned[position] = draft;
        }
        return List.of(aligned);
    }

    /** Whether the column is short enough for a key, and the database tells its values apart as Java does. */
    boolean fitsKey(Column column) {
        Codec codec = column.codec();
        boolean text = codec.typeName().equals("string")
                && codec.length(KEY_LENGTH) <= KEY_LENGTH
                && platform.supports(Platform.Capability.CASE_SENSITIVE_TEXT);
        return codec.isBuiltIn()
                && column.definition().columnDefinition() == null
                && (text || EXACT_TYPES.contains(codec.typeName()));
    }
}
