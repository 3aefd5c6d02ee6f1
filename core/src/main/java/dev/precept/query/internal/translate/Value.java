package dev.precept.query.internal.translate;

import dev.precept.mapping.internal.model.Attribute;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.EntityModel;
import dev.precept.query.internal.plan.Slot.Target;
import dev.precept.sql.internal.Expr;
import dev.precept.type.internal.Codec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What an expression stands for: its columns, and what they mean together. */
sealed interface Value {

    /** Each column, with its type. */
    List<Scalar> scalars();

    /** What a parameter that meets this value is taken for. */
    Target target();

    /** The same kind of value in other columns, such as those of a subquery's result. */
    Value in(List<Expr> columns, @Nullable Variable origin);

    default List<Expr> columns() {
        return scalars().stream().map(Scalar::sql).toList();
    }

    /** The entity in place of its composite id, and any other value as it is. */
    static Value withoutId(Value value) {
        return value instanceof Id id ? id.entity() : value;
    }

    /** Without a codec, its type is unknown. */
    record Scalar(Expr sql, @Nullable Codec codec, boolean nullable) implements Value {
        @Override
        public List<Scalar> scalars() {
            return List.of(this);
        }

        @Override
        public Target target() {
            return new Target.Scalar(codec);
        }

        @Override
        public Scalar in(List<Expr> columns, @Nullable Variable origin) {
            return with(columns.get(0));
        }

        Scalar with(Expr other) {
            return new Scalar(other, codec, true);
        }
    }

    /**
     * An entity, known by its id. Its table is joined only when more is asked of it.
     *
     * @param origin the variable whose row holds the id
     * @param row the variable that has the entity's own row, if there is one yet
     * @param optional whether a join of its table keeps the rows in which it is null
     * @param guard where the entity is of the subclass that it is treated as
     */
    record Entity(
            EntityModel model,
            List<Expr> id,
            @Nullable Variable origin,
            @Nullable Variable row,
            boolean optional,
            Expr guard)
            implements Value {
        @Override
        public List<Scalar> scalars() {
            boolean nullable = row == null || row.isOuter() || guard != Expr.TRUE;
            return IntStream.range(0, id.size())
                    .mapToObj(
                            i -> new Scalar(id.get(i), model.idColumns().get(i).codec(), nullable))
                    .toList();
        }

        @Override
        public Target target() {
            return new Target.Entity(model);
        }

        @Override
        public Entity in(List<Expr> columns, @Nullable Variable holder) {
            return new Entity(model, columns, holder, null, true, Expr.TRUE);
        }
    }

    /** The id of an entity that has an {@code @IdClass}. */
    record Id(Entity entity) implements Value {
        @Override
        public List<Scalar> scalars() {
            return entity.scalars();
        }

        @Override
        public Target target() {
            return entity.target();
        }

        @Override
        public Id in(List<Expr> columns, @Nullable Variable origin) {
            return new Id(entity.in(columns, origin));
        }
    }

    /** An embedded value. It has no owner in a collection or a subquery's result. */
    record Embedded(
            Attribute.Embedded attribute,
            Function<Column, Scalar> reader,
            @Nullable Variable origin,
            @Nullable Entity owner)
            implements Value {
        @Override
        public List<Scalar> scalars() {
            return stored().stream().map(reader).toList();
        }

        @Override
        public Target target() {
            return new Target.Embedded(attribute);
        }

        @Override
        public Embedded in(List<Expr> columns, @Nullable Variable holder) {
            return new Embedded(
                    attribute,
                    column -> new Scalar(columns.get(stored().indexOf(column)), column.codec(), true),
                    holder,
                    null);
        }

        List<Column> stored() {
            return Attribute.leavesOf(List.of(attribute)).stream()
                    .flatMap(leaf -> leaf.columns().stream())
                    .toList();
        }
    }

    /** A class of a hierarchy, as its discriminator value. */
    record Type(Expr sql, EntityModel root) implements Value {
        @Override
        public List<Scalar> scalars() {
            return List.of(new Scalar(sql, null, true));
        }

        @Override
        public Target target() {
            return new Target.Type(root, false);
        }

        @Override
        public Type in(List<Expr> columns, @Nullable Variable origin) {
            return new Type(columns.get(0), root);
        }
    }

    record Tuple(List<Value> parts) implements Value {
        @Override
        public List<Scalar> scalars() {
            return parts.stream().flatMap(part -> part.scalars().stream()).toList();
        }

        @Override
        public Target target() {
            return new Target.Tuple(parts.stream().map(Value::target).toList());
        }

        @Override
        public Tuple in(List<Expr> columns, @Nullable Variable origin) {
            List<Value> moved = new ArrayList<>();
            int from = 0;
            for (Value part : parts) {
                int to = from + part.scalars().size();
                moved.add(part.in(columns.subList(from, to), origin));
                from = to;
            }
            return new Tuple(moved);
        }
    }
}
