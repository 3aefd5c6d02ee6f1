package dev.precept.mapping.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.NamingStrategy.Kind;
import dev.precept.mapping.internal.draft.AssociationDraft;
import dev.precept.mapping.internal.draft.Components;
import dev.precept.mapping.internal.draft.GeneratorDraft;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.IdModel.Generation;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Identifier;
import dev.precept.sql.Platform;
import dev.precept.sql.QualifiedName;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;

/** Binds where ids come from, with the sequences and counter tables that this takes. */
final class GeneratorBinder {
    private static final Set<Class<?>> COUNTED =
            Set.of(Long.class, Integer.class, Short.class, Byte.class, BigInteger.class, BigDecimal.class);
    private static final int KEY_LENGTH = 255;

    private record Source(Generation generation, BoundEntity user) {}

    private final PhysicalNames names;
    private final Tables tables;
    private final IndexBinder indexes;
    private final TypeChooser types;
    private final Components components;
    private final boolean sequences;
    private final Map<QualifiedName, List<Source>> sources = new HashMap<>();

    GeneratorBinder(
            PhysicalNames names,
            Tables tables,
            IndexBinder indexes,
            TypeChooser types,
            Components components,
            Platform platform) {
        this.names = names;
        this.tables = tables;
        this.indexes = indexes;
        this.types = types;
        this.components = components;
        this.sequences = platform.supports(Platform.Capability.SEQUENCES);
    }

    Generation bind(BoundEntity root, Key id) {
        GeneratorDraft draft = root.draft.generator;
        if (draft instanceof GeneratorDraft.Assigned) {
            return new Generation.Assigned();
        }
        check(root, id, draft);
        if (draft instanceof GeneratorDraft.Sequence sequence) {
            return sequence(root, id, sequence);
        }
        if (draft instanceof GeneratorDraft.Counter counter) {
            return counter(root, counter);
        }
        if (draft instanceof GeneratorDraft.Custom custom) {
            return new Generation.Custom(custom.name(), components.idGenerator(custom.name()));
        }
        return draft instanceof GeneratorDraft.Identity ? new Generation.Identity() : new Generation.RandomUuid();
    }

    private static void check(BoundEntity root, Key id, GeneratorDraft draft) {
        boolean derived = root.declared.values().stream()
                .anyMatch(attribute -> attribute instanceof AssociationDraft association && association.mapsId != null);
        if (id.parts().size() > 1 || root.draft.idClass != null || derived) {
            throw new MappingException(
                    "The id of " + root + " is generated, but "
                            + (derived ? "it also comes from an association with @MapsId." : "it is a composite one."),
                    "Remove @GeneratedValue.");
        }
        Class<?> type = id.columns().get(0).codec().javaClass();
        boolean uuid = draft instanceof GeneratorDraft.RandomUuid;
        boolean identity = draft instanceof GeneratorDraft.Identity;
        if (!(draft instanceof GeneratorDraft.Custom)
                && !(uuid ? type == UUID.class : COUNTED.contains(type))
                && (identity || type != String.class)) {
            throw new MappingException(
                    "The id of " + root + " is a " + type.getSimpleName() + ", but its generator gives "
                            + (uuid ? "UUIDs." : "whole numbers."),
                    "Change the field or the strategy, or name an IdGenerator bean.");
        }
        if (identity && root.isTablePerClass()) {
            throw new MappingException(
                    root + " has IDENTITY ids, but under TABLE_PER_CLASS each of its tables would count by itself.",
                    "Use SEQUENCE, TABLE or UUID.");
        }
    }

    private Generation sequence(BoundEntity root, Key id, GeneratorDraft.Sequence draft) {

        String logical = draft.name() != null
                ? draft.name()
                : names.strategy()
                        .sequenceName(
                                root.table.logicalName(),
                                Identifier.of(id.parts().get(0).logicalName()).text());

        String prefix = draft.name() == null ? root.prefix : prefixOf(draft.owner(), root);
        QualifiedName name = tables.spelling(names.in(root.draft.table)
                .qualified(Kind.SEQUENCE, draft.schema(), prefix, logical, draft.name() != null));
        Generation generation = sequences
                ? new Generation.Sequence(
                        name,
                        draft.initialValue(),
                        size(root, draft.allocationSize()),
                        draft.options(),
                        root.draft.table.doctrine && draft.allocationSize() > 1)
                : new Generation.Counter(
                        name,
                        null,
                        Identifier.of("next_val"),
                        "",
                        draft.initialValue(),
                        size(root, draft.allocationSize()));
        if (isFirstUse(name, generation, root)) {
            if (generation instanceof Generation.Counter counter) {
                BoundTable.Name standIn = new BoundTable.Name(
                        name, prefix, names.spell(Kind.SEQUENCE, logical, draft.name() != null), logical);
                addColumn(
                        tables.open(
                                standIn,
                                "the id generator of " + root,
                                BoundTable.Role.WRITTEN,
                                new TableDraft(),
                                null),
                        counter.valueColumn(),
                        false);
            } else {
                tables.claimSequence(name, root.name);
            }
        }
        return generation;
    }

    private Generation counter(BoundEntity root, GeneratorDraft.Counter draft) {
        BoundTable.Name name =
                tables.name(draft.table(), prefixOf(draft.owner(), root), requireNonNull(draft.table().name), true);
        Identifier keyColumn = names.column(draft.keyColumn(), true);
        String key = draft.key() != null
                ? draft.key()
                : PhysicalNames.quotedIf(
                        root.table.stem().quoted(), root.table.stem().text());
        Generation.Counter counter = new Generation.Counter(
                name.physical(),
                keyColumn,
                names.column(draft.valueColumn(), true),
                key,
                draft.initialValue(),
                size(root, draft.allocationSize()));
        if (isFirstUse(name.physical(), counter, root)) {
            BoundTable table =
                    tables.open(name, "the id generator of " + root, BoundTable.Role.WRITTEN, draft.table(), null);
            table.add(IndexKind.PRIMARY_KEY, List.of(addColumn(table, keyColumn, true)), table.owner());
            addColumn(table, counter.valueColumn(), false);
            indexes.bind(table, root);
        }
        return counter;
    }

    private String prefixOf(String className, BoundEntity user) {
        return className.equals(user.draft.className()) ? user.prefix : names.prefix(className);
    }

    private Column addColumn(BoundTable table, Identifier name, boolean key) {
        Column column = new Column(
                table.name(),
                table.spelling(name),
                key ? types.builtIn("string", KEY_LENGTH) : types.builtIn("bigint", null),
                !key,
                true,
                true,
                Column.Generated.NEVER,
                Column.Definition.PLAIN);
        table.add(new BoundTable.Use(column, "The " + (key ? "key" : "value") + " of " + table.owner(), null, false));
        return column;
    }

    private static int size(BoundEntity root, int allocationSize) {
        if (allocationSize < 1) {
            throw new MappingException(
                    "The id generator of " + root + " has the allocationSize " + allocationSize + ".",
                    "Make it 1 or more.");
        }
        return allocationSize;
    }

    /** Entities may share a sequence or a counter, if they count in the same way. */
    private boolean isFirstUse(QualifiedName name, Generation generation, BoundEntity user) {
        List<Source> earlier = sources.computeIfAbsent(name, first -> new ArrayList<>());
        for (Source source : earlier) {
            boolean otherRow = source.generation() instanceof Generation.Counter one
                    && generation instanceof Generation.Counter other
                    && Objects.equals(one.keyColumn(), other.keyColumn())
                    && one.valueColumn().equals(other.valueColumn())
                    && !one.key().equals(other.key());
            if (!otherRow && !source.generation().equals(generation)) {
                throw new MappingException(
                        source.user() + " and " + user + " both take their ids from " + name
                                + ", but describe it differently.",
                        "Give both the same settings, or each its own generator.");
            }
        }
        earlier.add(new Source(generation, user));
        return earlier.size() == 1;
    }
}
