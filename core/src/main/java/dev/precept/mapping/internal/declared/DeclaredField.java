package dev.precept.mapping.internal.declared;

import dev.precept.mapping.FieldDeclaration;
import dev.precept.mapping.MappingException;
import dev.precept.mapping.MappingExtension;
import dev.precept.mapping.internal.model.Column;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A field or a discriminator column. What is null is left to a default. */
public final class DeclaredField extends DeclaredAttribute implements FieldDeclaration {
    public static final List<String> FLAGS = List.of("unsigned", "fixed", "jsonb");
    public static final List<String> TEXTS = List.of("default", "comment", "charset", "collation", "check");

    public record Sequence(@Nullable String name, int allocationSize, long initialValue) {}

    public final Map<String, String> options = new HashMap<>();
    public @Nullable String type;
    public @Nullable String column;
    public @Nullable Integer length;
    public @Nullable Integer precision;
    public @Nullable Integer scale;
    public boolean nullable;
    public boolean unique;
    public boolean insertable = true;
    public boolean updatable = true;
    public boolean version;
    public Column.Generated generated = Column.Generated.NEVER;
    public @Nullable String definition;
    public Strategy strategy = Strategy.NONE;
    public @Nullable Sequence sequence;
    public @Nullable String generator;

    DeclaredField(DeclaredClass owner, String name) {
        super(owner, name);
    }

    @Override
    int rank() {
        return id ? 0 : 1;
    }

    public boolean flag(String option) {
        return Boolean.parseBoolean(options.get(option));
    }

    @Override
    public FieldDeclaration at(String value) {
        origin = value;
        return this;
    }

    @Override
    public FieldDeclaration type(String value) {
        type = value;
        return this;
    }

    @Override
    public FieldDeclaration column(String value) {
        column = value;
        return this;
    }

    @Override
    public FieldDeclaration length(int value) {
        length = value;
        return this;
    }

    @Override
    public FieldDeclaration precision(int digits, int afterPoint) {
        precision = digits;
        scale = afterPoint;
        return this;
    }

    @Override
    public FieldDeclaration nullable() {
        nullable = true;
        return this;
    }

    @Override
    public FieldDeclaration unique() {
        unique = true;
        return this;
    }

    @Override
    public FieldDeclaration written(boolean onInsert, boolean onUpdate) {
        insertable = onInsert;
        updatable = onUpdate;
        return this;
    }

    @Override
    public FieldDeclaration databaseGenerated(boolean always) {
        generated = always ? Column.Generated.ALWAYS : Column.Generated.ON_INSERT;
        return this;
    }

    @Override
    public FieldDeclaration version() {
        version = true;
        return this;
    }

    @Override
    public FieldDeclaration columnDefinition(String sql) {
        definition = sql;
        return this;
    }

    @Override
    public FieldDeclaration option(String option, String value) {
        if (FLAGS.contains(option) ? !value.matches("true|false") : !TEXTS.contains(option)) {
            throw new MappingException(
                    this + " has the option " + option + " = " + value + ".",
                    "The options are " + TEXTS + ", and as true or false " + FLAGS + ".");
        }
        options.put(option, value);
        return this;
    }

    @Override
    public FieldDeclaration generated(Strategy value) {
        strategy = value;
        return this;
    }

    @Override
    public FieldDeclaration sequence(String sequenceName, int allocationSize, long initialValue) {
        sequence = new Sequence(sequenceName, allocationSize, initialValue);
        return generated(Strategy.SEQUENCE);
    }

    @Override
    public FieldDeclaration generator(String value) {
        generator = value;
        return generated(Strategy.CUSTOM);
    }

    @Override
    public FieldDeclaration extension(MappingExtension extension) {
        extensions.add(extension);
        return this;
    }
}
