package dev.precept.session.internal.results;

import org.springframework.core.convert.ConversionException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.format.datetime.standard.DateTimeFormatterRegistrar;
import org.springframework.format.support.DefaultFormattingConversionService;

/** A parameter's value as a person typed it, which takes the class of whatever it meets. */
public record TypedIn(String text) {
    Object as(Class<?> wanted, String parameter) {
        DefaultFormattingConversionService conversions = new DefaultFormattingConversionService(false);
        DateTimeFormatterRegistrar times = new DateTimeFormatterRegistrar();
        times.setUseIsoFormat(true);
        times.registerFormatters(conversions);
        Object value;
        try {
            value = conversions.convert(text, wanted);
        } catch (ConversionException e) {
            // The cause quotes the value.
            value = null;
        }
        if (value == null) {
            throw new InvalidDataAccessApiUsageException(parameter + " meets a value of the class "
                    + wanted.getSimpleName() + ", as which its text cannot be read.");
        }
        return value;
    }
}
