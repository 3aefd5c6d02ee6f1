package dev.precept.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.MappingException;
import dev.precept.type.JsonType;
import dev.precept.type.Type;
import dev.precept.type.TypeLocator;
import dev.precept.type.TypeName;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.json.JsonMapper;

/** Finds types among a container's beans. It reads their definitions, and creates a bean only in {@link #get}. */
final class BeanTypeLocator implements TypeLocator {

    private static final String JSON = "json";

    private final ConfigurableListableBeanFactory beans;
    private final Map<String, String> beanNames;
    private final boolean ownJson;

    /** {@code listed} gives beans their type names. The other beans that are {@code visible} name themselves. */
    BeanTypeLocator(ConfigurableListableBeanFactory beans, Map<String, String> listed, Predicate<String> visible) {
        this.beans = beans;
        this.beanNames = new TreeMap<>();
        List<String> typeBeans =
                List.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, Type.class, true, false));
        for (String bean : typeBeans) {
            if (visible.test(bean) && !listed.containsValue(bean) && !ScopedProxyUtils.isScopedTarget(bean)) {
                namesOf(bean).forEach(name -> add(name, bean));
            }
        }
        listed.forEach((name, bean) -> {
            if (!typeBeans.contains(bean)) {
                throw new MappingException(
                        "The type \"" + name + "\" is set to the bean \"" + bean + "\", but the type beans are "
                                + typeBeans + ".",
                        "Correct the property.");
            }
            beanNames.put(name, bean);
        });
        boolean jackson = ClassUtils.isPresent("tools.jackson.databind.ObjectMapper", beans.getBeanClassLoader());
        this.ownJson = jackson && beanNames.putIfAbsent(JSON, "the application's JSON mapper") == null;
    }

    /** The annotation of a {@code @Bean} method is found last, and counts over that of the class. */
    private List<String> namesOf(String bean) {
        return beans.findAllAnnotationsOnBean(bean, TypeName.class, false).stream()
                .reduce((first, second) -> second)
                .map(name -> List.of(name.value()))
                .orElse(List.of(bean));
    }

    private void add(String name, String bean) {
        String other = beanNames.put(name, bean);
        if (other != null && !other.equals(bean)) {
            throw new MappingException(
                    "The beans \"" + other + "\" and \"" + bean + "\" are both the type \"" + name + "\".",
                    "Change one's @TypeName, or list each under the types of its own entity manager.");
        }
    }

    @Override
    public Set<String> names() {
        return Collections.unmodifiableSet(beanNames.keySet());
    }

    @Override
    public String origin(String name) {
        return requireNonNull(beanNames.get(name), name);
    }

    @Override
    public ResolvableType signature(String name) {
        if (ownJson && name.equals(JSON)) {
            return ResolvableType.forClassWithGenerics(Type.class, Object.class);
        }
        String bean = origin(name);
        Class<?> predicted = beans.getType(bean, false);
        ResolvableType declared = beans.containsBeanDefinition(bean)
                ? beans.getMergedBeanDefinition(bean).getResolvableType()
                : ResolvableType.NONE;
        return Type.class.isAssignableFrom(declared.toClass()) ? declared : ResolvableType.forClass(predicted);
    }

    @Override
    public Type<?> get(String name) {
        return ownJson && name.equals(JSON) ? ApplicationJson.type(beans) : beans.getBean(origin(name), Type.class);
    }

    /** A class of its own, which is loaded only where Jackson is present. */
    private static final class ApplicationJson {

        static Type<?> type(BeanFactory beans) {
            return new JsonType(beans.getBeanProvider(JsonMapper.class).getIfUnique(JsonMapper::shared));
        }
    }
}
