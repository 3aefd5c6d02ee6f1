package dev.precept.mapping.internal.bind;

import dev.precept.mapping.NamingStrategy.Kind;
import dev.precept.mapping.OnDeleteAction;
import dev.precept.mapping.internal.model.Column;
import dev.precept.mapping.internal.model.Table.IndexColumn;
import dev.precept.mapping.internal.model.Table.IndexKind;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An index or constraint that waits for its name.
 *
 * @param name the stated name
 * @param owner what asks for it, for errors
 * @param rows the entity in whose rows it has a meaning, if it is in an entity's table
 */
record Constraint(
        Rule rule,
        @Nullable String name,
        String owner,
        @Nullable BoundEntity rows) {
    /** What it demands. Equal rules make one constraint. */
    sealed interface Rule {
        Kind kind();

        List<Identifier> columns();
        /** What tells it from another rule of its kind on the same columns. */
        String detail();
    }

    record Index(
            IndexKind type,
            List<IndexColumn> keys,
            @Nullable String where,
            @Nullable String options) implements Rule {
        static Index on(IndexKind type, List<Column> columns) {
            return new Index(
                    type,
                    columns.stream()
                            .map(column -> new IndexColumn(column.name(), false))
                            .toList(),
                    null,
                    null);
        }

        @Override
        public Kind kind() {
            return switch (type) {
                case PRIMARY_KEY -> Kind.PRIMARY_KEY;
                case UNIQUE_CONSTRAINT, UNIQUE_INDEX -> Kind.UNIQUE_KEY;
                case INDEX -> Kind.INDEX;
            };
        }

        @Override
        public List<Identifier> columns() {
            return keys.stream().map(IndexColumn::name).toList();
        }

        @Override
        public String detail() {
            return type + " " + keys.stream().map(IndexColumn::descending).toList() + " " + where + " " + options;
        }
    }

    record Reference(
            List<Identifier> columns,
            QualifiedName target,
            List<Identifier> targetColumns,
            OnDeleteAction onDelete,
            @Nullable String definition,
            @Nullable String options)
            implements Rule {
        @Override
        public Kind kind() {
            return Kind.FOREIGN_KEY;
        }

        @Override
        public String detail() {
            return target.toString();
        }

        boolean joinsLike(Rule other) {
            return other instanceof Reference key && columns.equals(key.columns) && target.equals(key.target);
        }
    }

    record Check(
            List<Identifier> columns,
            String condition,
            @Nullable String options) implements Rule {
        @Override
        public Kind kind() {
            return Kind.CHECK;
        }

        @Override
        public String detail() {
            return condition + " " + options;
        }
    }

    /** For a table of the same shape, where the stated name is taken. */
    Constraint unnamed() {
        return new Constraint(rule, null, owner, rows);
    }
}
