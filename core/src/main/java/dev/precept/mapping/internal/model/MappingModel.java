package dev.precept.mapping.internal.model;

import static java.util.Objects.requireNonNull;

import dev.precept.sql.QualifiedName;
import dev.precept.type.internal.Codecs;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.util.ClassUtils;

/** The frozen mapping of one entity manager. */
public final class MappingModel {

    private final List<EntityModel> entities;
    private final Map<String, EntityModel> byName = new HashMap<>();
    private final Map<Class<?>, EntityModel> byClass = new HashMap<>();
    private final Map<QualifiedName, Table> tables = new LinkedHashMap<>();
    private final Map<String, EntityModel> resolved = new HashMap<>();
    private final Set<String> aliases;
    private final Codecs codecs;
    private final ShortNames shortNames;
    private final List<DeclaredQuery> queries;

    /** The tables include link tables and those of id counters. An interface that is resolved finds its entity. */
    public MappingModel(
            List<EntityModel> entities,
            List<Table> tables,
            Codecs codecs,
            Map<String, String> resolvedTargets,
            Map<EntityModel, String> aliases,
            ShortNames shortNames,
            List<DeclaredQuery> queries) {
        this.queries = queries;
        this.shortNames = shortNames;
        this.aliases = Set.copyOf(aliases.values());
        this.entities = List.copyOf(entities);
        this.codecs = codecs;
        tables.forEach(table -> this.tables.put(table.name(), table));
        for (EntityModel entity : entities) {
            byName.put(entity.name(), entity);
            if (!entity.parts().alternate()) {
                byName.put(entity.parts().className(), entity);
                Class<?> javaClass = entity.parts().javaClass();
                if (javaClass != null) {
                    byClass.put(javaClass, entity);
                }
            }
        }
        aliases.forEach((entity, alias) -> {
            String plain = entity.name().substring(entity.name().indexOf(':') + 1);
            byName.putIfAbsent(alias + ":" + plain, entity);
            byName.putIfAbsent(alias + "." + plain, entity);
        });
        resolvedTargets.forEach((from, to) -> resolved.put(from, requireNonNull(byName.get(to))));
    }

    /** Every entity, each after its superclass. */
    public List<EntityModel> entities() {
        return entities;
    }

    /** Whether a module has this alias. */
    public boolean hasAlias(String alias) {
        return aliases.contains(alias);
    }

    /** The entity with this name, which may have its module's alias before it, or with this full class name. */
    public @Nullable EntityModel find(String name) {
        return byName.getOrDefault(name, resolved.get(name));
    }

    /** The entity of this class, or of the class that a lazy reference extends. */
    public @Nullable EntityModel find(Class<?> javaClass) {
        EntityModel entity = byClass.get(javaClass);
        return entity != null
                ? entity
                : byClass.getOrDefault(ClassUtils.getUserClass(javaClass), resolved.get(javaClass.getName()));
    }

    public EntityModel get(Class<?> javaClass) {
        EntityModel entity = find(javaClass);
        if (entity == null) {
            throw new InvalidDataAccessApiUsageException(
                    javaClass.getName()
                            + " is not an entity of this entity manager. Mark it @Entity, and check that its package is among those that are mapped.");
        }
        return entity;
    }

    public Collection<Table> tables() {
        return Collections.unmodifiableCollection(tables.values());
    }

    public Table table(QualifiedName name) {
        return requireNonNull(tables.get(name), name::toString);
    }

    public Codecs codecs() {
        return codecs;
    }

    public ShortNames shortNames() {
        return shortNames;
    }

    /** The named queries that drivers declare. */
    public List<DeclaredQuery> queries() {
        return queries;
    }
}
