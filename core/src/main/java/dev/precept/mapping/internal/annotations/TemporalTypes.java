package dev.precept.mapping.internal.annotations;

import dev.precept.mapping.internal.draft.FieldDraft;
import jakarta.persistence.MapKeyTemporal;
import jakarta.persistence.TemporalType;
import java.lang.annotation.Annotation;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.util.Calendar;
import java.util.Date;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads {@code @Temporal} and {@code @MapKeyTemporal} as the name of a type. */
@SuppressWarnings("deprecation") // Existing entities still have them.
final class TemporalTypes {

    private TemporalTypes() {}

    static void read(FieldDraft field, Annotations annotations, boolean mapKey) {
        Annotation annotation =
                mapKey ? annotations.take(MapKeyTemporal.class) : annotations.take(jakarta.persistence.Temporal.class);
        if (annotation == null) {
            return;
        }
        TemporalType stated = annotation instanceof MapKeyTemporal key
                ? key.value()
                : ((jakarta.persistence.Temporal) annotation).value();
        Class<?> type = field.javaType().toClass();
        String what = "@" + annotation.annotationType().getSimpleName();
        if (field.typeName != null || field.converter != null) {
            annotations.refuse(what, "the type is also chosen in another way", "Keep one of them.");
        } else if (type == Date.class || type == Calendar.class) {
            field.typeName = (type == Date.class ? "util_date" : "calendar")
                    + (stated == TemporalType.TIMESTAMP
                            ? ""
                            : "_" + stated.name().toLowerCase(Locale.ROOT));
        } else if (stated != natureOf(type)) {
            annotations.refuse(
                    what,
                    "a " + type.getSimpleName() + " is not stored as a " + stated,
                    "Remove it: it is for java.util.Date and Calendar.");
        }
    }

    private static @Nullable TemporalType natureOf(Class<?> type) {
        if (type == LocalDate.class || type == java.sql.Date.class) {
            return TemporalType.DATE;
        }
        if (type == LocalTime.class || type == OffsetTime.class || type == Time.class) {
            return TemporalType.TIME;
        }
        return Set.of(LocalDateTime.class, Instant.class, OffsetDateTime.class, ZonedDateTime.class, Timestamp.class)
                        .contains(type)
                ? TemporalType.TIMESTAMP
                : null;
    }
}
