package dev.precept.boot.shop;

import dev.precept.type.ConvertedType;
import dev.precept.type.TypeName;
import org.springframework.stereotype.Component;

/** It needs a repository, whose entity needs this type. */
@Component
@TypeName({"sealed", "secret"})
public class SealedType extends ConvertedType<Secret, String> {

    public SealedType(Customers customers) {
        super("text");
    }

    @Override
    public String toDatabase(Secret value) {
        return "sealed:" + value.text();
    }

    @Override
    public Secret fromDatabase(String stored) {
        return new Secret(stored.substring("sealed:".length()));
    }
}
