package dev.precept.repository.internal;

import dev.precept.EntityManager;
import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.AttributeMetadata;
import dev.precept.mapping.ClassMetadata;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.data.core.PropertyPath;
import org.springframework.data.core.PropertyReferenceException;

/** A way from an entity through associations and embeddables. */
record AttributePath(List<AttributeMetadata> steps) {

    /** The path with these names, or null if one of them is not mapped. */
    static @Nullable AttributePath of(ClassMetadata entity, List<String> names) {
        List<AttributeMetadata> steps = new ArrayList<>();
        List<AttributeMetadata> candidates = entity.attributes();
        for (String name : names) {
            AttributeMetadata step = candidates.stream()
                    .filter(candidate -> candidate.name().equals(name))
                    .findAny()
                    .orElse(null);
            if (step == null) {
                return null;
            }
            steps.add(step);
            ClassMetadata target = step.target();
            candidates = target != null ? target.attributes() : step.attributes();
        }
        return new AttributePath(steps);
    }

    /** The path that a name such as {@code authorName} spells, or null. */
    static @Nullable AttributePath ofName(ClassMetadata entity, String name) {
        AttributePath direct = of(entity, List.of(name));
        try {
            return direct != null
                    ? direct
                    : of(
                            entity,
                            PropertyPath.from(name, entity.javaClass()).stream()
                                    .map(PropertyPath::getSegment)
                                    .toList());
        } catch (PropertyReferenceException e) {
            return null;
        }
    }

    AttributeMetadata last() {
        return steps.get(steps.size() - 1);
    }

    /** The index of the first step that is a collection, or -1. */
    int firstCollection() {
        return IntStream.range(0, steps.size())
                .filter(i -> steps.get(i).kind().isCollection())
                .findFirst()
                .orElse(-1);
    }

    boolean hasCollection() {
        return firstCollection() >= 0;
    }

    boolean passesCollection() {
        return hasCollection() && firstCollection() < steps.size() - 1;
    }

    AttributePath part(int from, int to) {
        return new AttributePath(steps.subList(from, to));
    }

    @Nullable
    Object valueOf(@Nullable Object entity, EntityManager entityManager) {
        Object value = entity;
        Object owner = entity;
        for (AttributeMetadata step : steps) {
            value = owner == null ? null : step.valueOf(entityManager.load(owner));
            owner = step.kind() == AttributeKind.EMBEDDED ? owner : value;
        }
        return value;
    }

    @Override
    public String toString() {
        return steps.stream().map(AttributeMetadata::name).collect(Collectors.joining("."));
    }
}
