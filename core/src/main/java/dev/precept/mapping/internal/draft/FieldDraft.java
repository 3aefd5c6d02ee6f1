package dev.precept.mapping.internal.draft;

import dev.precept.mapping.AttributeKind;
import dev.precept.mapping.FieldMapping;
import dev.precept.mapping.internal.model.Attribute;
import jakarta.persistence.EnumType;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An attribute with one column. */
public final class FieldDraft extends AttributeDraft implements FieldMapping {

    public ColumnDraft column = new ColumnDraft();
    public boolean version;
    public @Nullable String typeName;
    public @Nullable Class<?> converter;
    /** Whether a converter may apply itself. */
    public boolean convertible = true;

    public @Nullable EnumType enumType;
    public boolean lob;
    /** The column's type in SQL where that is not the type's own. It is asked last, so that listeners can set sizes. */
    public Function<ColumnDraft, @Nullable String> declaration = sizes -> null;

    public FieldDraft(String name, @Nullable JavaMember member) {
        super(name, member);
    }

    @Override
    public AttributeKind kind() {
        return AttributeKind.FIELD;
    }

    @Override
    public @Nullable String columnName() {
        return column.name;
    }

    @Override
    public FieldMapping columnName(String value) {
        return change(this, () -> column.name = named(value));
    }

    @Override
    public @Nullable String typeName() {
        return typeName;
    }

    @Override
    public FieldMapping typeName(String value) {
        return change(this, () -> {
            typeName = value;
            converter = null;
            enumType = null;
            lob = false;
            declaration = sizes -> null;
        });
    }

    @Override
    public FieldMapping length(int value) {
        return change(this, () -> column.length = value);
    }

    @Override
    public FieldMapping precision(int precision, int scale) {
        return change(this, () -> {
            column.precision = precision;
            column.scale = scale;
        });
    }

    @Override
    public FieldMapping nullable(boolean value) {
        return change(this, () -> column.nullable = value);
    }

    @Override
    public FieldMapping unique(boolean value) {
        return change(this, () -> column.unique = value);
    }

    @Override
    public FieldMapping insertable(boolean value) {
        return change(this, () -> column.insertable = value);
    }

    @Override
    public FieldMapping updatable(boolean value) {
        return change(this, () -> column.updatable = value);
    }

    @Override
    public FieldMapping defaultValue(String sql) {
        return change(this, () -> column.defaultValue = sql);
    }

    @Override
    public FieldMapping lazy(boolean value) {
        return change(this, () -> fetch = value ? Attribute.Fetch.LAZY : Attribute.Fetch.EAGER);
    }

    @Override
    public FieldMapping version(boolean value) {
        return change(this, () -> version = value);
    }
}
