package dev.precept.type;

import dev.precept.sql.SqlType;
import dev.precept.type.internal.Codec;
import dev.precept.type.internal.Structure;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * A type that converts its values to those of another registered type.
 *
 * <pre>{@code
 * class EmailType extends ConvertedType<Email, String> {
 *     EmailType() { super("string"); }
 *     public String toDatabase(Email value) { return value.address(); }
 *     public Email fromDatabase(String stored) { return new Email(stored); }
 * }
 * }</pre>
 *
 * <p>Change detection needs no help: a change inside a mutable value is found, the value needs no {@code equals}, and
 * {@link #toDatabase} may give another result each time, as encryption does.
 *
 * @param <T> the class of the fields
 * @param <S> the class that the other type stores
 */
public abstract class ConvertedType<T, S> implements Type<T> {

    private final String storedAs;

    /**
     * Names the type that stores the converted values. A type that overrides a built-in may give its own name, which
     * then means the built-in.
     */
    protected ConvertedType(String storedAs) {
        this.storedAs = storedAs;
    }

    /** Converts a field's value. It is never called with null. */
    public abstract S toDatabase(T value);

    /** Converts a stored value. It is never called with null. */
    public abstract T fromDatabase(S stored);

    /** The name of the type that stores the converted values. */
    public final String storedAs() {
        return storedAs;
    }

    @Override
    public SqlType sqlType(TypeContext context) {
        return stored(context).sqlType();
    }

    @Override
    public final void bind(PreparedStatement statement, int index, @Nullable T value, TypeContext context)
            throws SQLException {
        stored(context).bind(statement, index, value == null ? null : toDatabase(value));
    }

    @Override
    public final @Nullable T read(ResultSet row, int index, TypeContext context) throws SQLException {
        @SuppressWarnings("unchecked") // The codec has checked that the other type stores S.
        S stored = (S) stored(context).read(row, index);
        return stored == null ? null : fromDatabase(stored);
    }

    @Override
    public T snapshot(T value, TypeContext context) {
        return Structure.isImmutable(value.getClass()) ? value : copy(value, context);
    }

    @Override
    public boolean same(T snapshot, T value, TypeContext context) {
        // The last test is for a salted conversion of a value that has state which is not stored, such as a cache.
        return Structure.equal(snapshot, value)
                || stored(context).same(toDatabase(snapshot), toDatabase(value))
                || (!Structure.isImmutable(value.getClass()) && Structure.equal(snapshot, copy(value, context)));
    }

    @SuppressWarnings("unchecked") // A snapshot has the class of its value.
    private T copy(T value, TypeContext context) {
        S stored = (S) stored(context).snapshot(toDatabase(value));
        return stored == null ? value : fromDatabase(stored);
    }

    private Codec stored(TypeContext context) {
        return ((Codec) context).storing(this);
    }
}
