package dev.precept.repository.internal;

import dev.precept.EntityManager;
import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.AttributeMetadata;
import dev.precept.mapping.ClassMetadata;
import dev.precept.query.Condition;
import dev.precept.query.Expression;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.data.domain.Example;
import org.springframework.data.domain.ExampleMatcher;
import org.springframework.data.support.ExampleMatcherAccessor;

/** Turns an example into a condition on its fields, also those of its embeddables and to-one associations. */
public final class ExampleConditions {

    private final ExampleMatcherAccessor matcher;
    private final EntityManager entityManager;
    private final List<Condition> conditions = new ArrayList<>();
    private final Set<Object> open = Collections.newSetFromMap(new IdentityHashMap<>());

    private ExampleConditions(ExampleMatcher matcher, EntityManager entityManager) {
        this.matcher = new ExampleMatcherAccessor(matcher);
        this.entityManager = entityManager;
    }

    public static Condition of(Example<?> example, EntityManager entityManager) {
        ExampleConditions found = new ExampleConditions(example.getMatcher(), entityManager);
        found.entity(
                "",
                entityManager.load(example.getProbe()),
                entityManager.getMetadata().get(example.getProbeType()));
        return example.getMatcher().isAllMatching() || found.conditions.isEmpty()
                ? Condition.allOf(found.conditions)
                : Condition.anyOf(found.conditions);
    }

    private void entity(String prefix, Object probe, ClassMetadata metadata) {
        if (!open.add(probe)) {
            throw new InvalidDataAccessApiUsageException("The example leads back to itself at "
                    + prefix.substring(0, prefix.length() - 1) + ". Ignore that path.");
        }
        metadata.attributes().forEach(attribute -> attribute(prefix, probe, attribute));
        open.remove(probe);
    }

    private void attribute(String prefix, Object probe, AttributeMetadata attribute) {
        String path = prefix + attribute.path();
        if (attribute.kind().isCollection()
                || matcher.isIgnoredPath(path)
                || (attribute.javaType() == Object.class && attribute.field() == null)) {
            return;
        }
        if (attribute.kind() == AttributeKind.EMBEDDED) {
            attribute.attributes().forEach(child -> attribute(prefix, probe, child));
            return;
        }
        Object value = matcher.getValueTransformerForPath(path)
                .apply(Optional.ofNullable(attribute.valueOf(probe)))
                .orElse(null);
        Expression field = Expression.path(path);
        ClassMetadata target = attribute.target();
        if (value == null) {
            if (matcher.getNullHandler() == ExampleMatcher.NullHandler.INCLUDE) {
                conditions.add(field.isNull());
            }
        } else if (target != null && entityManager.isLoaded(value)) {
            entity(path + ".", value, target);
        } else if (value instanceof String text) {
            conditions.add(text(matcher.isIgnoreCaseForPath(path) ? field.ignoringCase() : field, text, path));
        } else {
            conditions.add(field.eq(value));
        }
    }

    private Condition text(Expression field, String text, String path) {
        return switch (matcher.getStringMatcherForPath(path)) {
            case DEFAULT, EXACT -> field.eq(text);
            case STARTING -> field.startsWith(text);
            case ENDING -> field.endsWith(text);
            case CONTAINING -> field.contains(text);
            case REGEX -> field.matches(text);
        };
    }
}
