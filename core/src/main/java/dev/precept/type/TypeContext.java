package dev.precept.type;

import dev.precept.sql.Platform;
import org.springframework.core.ResolvableType;

/** What a {@link Type} may know of the column that it serves. Precept implements it. */
public interface TypeContext {

    /** The database. */
    Platform platform();

    /** The field's declared type, with its generics; a primitive is given as its wrapper. */
    ResolvableType javaType();

    /** The length that the mapping states, or {@code fallback}. */
    int length(int fallback);

    /** The precision that the mapping states, in digits of a number or of a fraction of a second, or {@code fallback}. */
    int precision(int fallback);

    /** The scale that the mapping states, or {@code fallback}. */
    int scale(int fallback);
}
