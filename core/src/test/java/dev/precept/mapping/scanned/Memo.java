package dev.precept.mapping.scanned;

import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Converter;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;

@Entity
class Memo {
    @Converter(autoApply = true)
    static class Trimming implements AttributeConverter<String, String> {
        @Override
        public String convertToDatabaseColumn(String value) {
            return value.strip();
        }

        @Override
        public String convertToEntityAttribute(String stored) {
            return stored;
        }
    }

    @Id
    @GeneratedValue
    Long id;

    String text;
}
