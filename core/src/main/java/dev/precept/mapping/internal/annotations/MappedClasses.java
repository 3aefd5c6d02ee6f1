package dev.precept.mapping.internal.annotations;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.internal.draft.Faults;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Converter;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.MappedSuperclass;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.util.ClassUtils;

/** The entities and the self-applying converters of a mapping, each in the order of their names. */
public record MappedClasses(List<Class<?>> entities, List<Class<?>> autoApplyConverters) {

    public static MappedClasses find(List<Class<?>> given, List<String> packages, ClassLoader loader, Faults faults) {
        Set<Class<?>> classes = new TreeSet<>(Comparator.comparing(Class::getName));
        classes.addAll(given);
        packages.forEach(name -> faults.attempt(() -> scan(name, loader, classes)));
        List<Class<?>> entities = new ArrayList<>();
        List<Class<?>> converters = new ArrayList<>();
        for (Class<?> type : classes) {
            Converter converter = type.getAnnotation(Converter.class);
            if (type.isAnnotationPresent(Entity.class)) {
                entities.add(type);
            } else if (converter != null && converter.autoApply()) {
                converters.add(type);
            } else if (!AttributeConverter.class.isAssignableFrom(type)
                    && !type.isAnnotationPresent(Embeddable.class)
                    && !type.isAnnotationPresent(MappedSuperclass.class)) {
                faults.add(
                        type.getName()
                                + " is among the mapped classes, but is no entity, embeddable, mapped superclass or attribute converter.",
                        "Mark it with jakarta.persistence.Entity, or leave it out.");
            }
        }
        return new MappedClasses(entities, converters);
    }

    /** Reads class files, so that no class is loaded unless it is mapped. */
    private static void scan(String packageName, ClassLoader loader, Set<Class<?>> found) {
        PathMatchingResourcePatternResolver resources = new PathMatchingResourcePatternResolver(loader);
        MetadataReaderFactory readers = MetadataReaderFactory.create(loader);
        try {
            for (Resource file :
                    resources.getResources("classpath*:" + packageName.replace('.', '/') + "/**/*.class")) {
                AnnotationMetadata type = readers.getMetadataReader(file).getAnnotationMetadata();
                if (type.hasAnnotation(Entity.class.getName()) || type.hasAnnotation(Converter.class.getName())) {
                    found.add(ClassUtils.forName(type.getClassName(), loader));
                }
            }
        } catch (IOException | ClassNotFoundException | LinkageError e) {
            throw new MappingException(
                    List.of(new MappingException.Fault(
                            "The classes of the package " + packageName + " cannot be read: " + e + ".",
                            "Check the class path, or name a narrower package.")),
                    e);
        }
    }
}
