package dev.precept.mapping.internal.files;

import dev.precept.mapping.Declarations;
import dev.precept.mapping.MappingExtension;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.type.internal.Spelling;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Deals with what no reader took: it is a typo, an extension, or a word of Doctrine's in a place where it has no effect. */
final class Leftovers {
    /** With those of early versions, and the options that files often have one level too high. */
    private static final Set<String> WORDS = Set.of("""
            allocationSize associationKey autoincrement cache cascade changeTrackingPolicy charset class collation column columnDefinition
            columnPrefix columns comment customIdGenerator default discriminatorColumn discriminatorMap embedded enumType fetch field fieldName fields
            fixed flags generated generator id index indexBy indexes inheritanceType initialValue insertable inverseJoinColumn inverseJoinColumns inversedBy
            joinColumn joinColumns joinTable length lengths lifecycleCallbacks manyToMany manyToOne mappedBy name nullable onDelete onUpdate oneToMany oneToOne
            options orderBy orphanRemoval precision readOnly referencedColumnName repositoryClass scale schema sequenceGenerator strategy table
            tableGenerator targetEntity type unique uniqueConstraint uniqueConstraints unsigned updatable version""".split("\\s+"));

    private final Declarations classes;
    private final Faults faults;

    Leftovers(Declarations classes, Faults faults) {
        this.classes = classes;
        this.faults = faults;
    }

    void check(Entry holder, List<MappingExtension> outer) {
        List<MappingExtension> extensions = Objects.requireNonNullElse(holder.extensions, outer);
        for (Entry child : holder.children) {
            if (child.taken) {
                check(child, extensions);
            } else if (child.namespace.isEmpty()) {
                faults.attempt(() -> checkUnknown(holder, child, extensions));
            } else {
                extensions.add(child.asExtension());
            }
        }
    }

    private void checkUnknown(Entry holder, Entry entry, List<MappingExtension> extensions) {
        boolean exact = holder.asked.contains(entry.name)
                || WORDS.stream().anyMatch(word -> holder.spell(word).equals(entry.name));
        String suggestion = exact ? "" : Spelling.suggest(entry.name, holder.asked);
        boolean typo = !exact && holder.asked.stream().anyMatch(known -> Spelling.distance(entry.name, known) == 1);
        boolean doctrines =
                exact || WORDS.stream().anyMatch(word -> Entry.bare(word).equals(Entry.bare(entry.name)));
        boolean open = !entry.isXml() || holder.name.equals("options");
        if (typo || !(doctrines || open)) {
            throw entry.fault(
                    entry + " is unknown in " + holder + ".",
                    (suggestion
                                    + (typo
                                            ? " Doctrine passes over it, so correcting it may change the schema."
                                            : " Correct or remove it, or put it in a namespace of its own."))
                            .strip());
        }
        if (doctrines
                || holder.asked.stream()
                        .anyMatch(known -> known.length() > 4 && Spelling.distance(entry.name, known) == 2)) {
            classes.warn(
                    entry.origin + ": As in Doctrine, " + entry + " has no effect in " + holder + "." + suggestion);
        }
        if (open) {
            extensions.add(entry.asExtension());
        }
    }
}
