package dev.precept.mapping.internal;

import dev.precept.mapping.ComponentLocator;
import dev.precept.mapping.DoctrineSettings;
import dev.precept.mapping.MappingDriver;
import dev.precept.mapping.MappingModule;
import dev.precept.mapping.MetadataListener;
import dev.precept.mapping.NamingStrategy;
import dev.precept.type.TypedFieldMapper;
import java.util.List;
import java.util.Map;

/**
 * What one entity manager's mapping is made from.
 *
 * @param classes entities and converters, beside those found in the packages
 * @param listeners in the order in which they run, as are the field mappers
 * @param typedFields the name of a type for the name of a class
 * @param targetEntities the class name of an entity for the name of an interface that associations refer to
 */
public record MappingSettings(
        List<Class<?>> classes,
        List<String> packages,
        ClassLoader classLoader,
        List<MetadataListener> listeners,
        NamingStrategy naming,
        List<TypedFieldMapper> fieldMappers,
        Map<String, String> typedFields,
        ComponentLocator components,
        Map<String, String> targetEntities,
        List<MappingModule> modules,
        List<MappingDriver> drivers,
        DoctrineSettings doctrine) {}
