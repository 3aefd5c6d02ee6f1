package dev.precept.type;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Names a {@link Type} bean, on its class or on its {@code @Bean} method. Without it the name is the bean's. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface TypeName {

    /** The names that mappings use for the type. The name of a built-in type overrides that type. */
    String[] value();
}
