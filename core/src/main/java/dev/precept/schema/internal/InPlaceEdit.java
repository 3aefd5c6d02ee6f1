package dev.precept.schema.internal;

import dev.precept.schema.SchemaDiff.Change;
import dev.precept.schema.internal.Plan.Phase;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.Constraint;
import dev.precept.schema.internal.Schema.ForeignKey;
import java.util.ArrayList;
import java.util.List;

/** Plans a statement for each change. */
record InPlaceEdit(Name.Qualified table, Plan plan, Ddl ddl, Alterations alterations) implements TableEdit {
    @Override
    public void add(Column column, boolean withPrimaryKey) {
        List<String> statements = new ArrayList<>(ddl.addColumn(table, column));
        if (withPrimaryKey) {
            statements.set(0, statements.get(0) + ", add primary key (" + column.name() + ")");
        }
        plan.add(column.generatedAs() == null ? Phase.ADD_COLUMNS : Phase.ADD_COMPUTED, statements);
    }

    @Override
    public void drop(Column found, boolean returns) {
        boolean computed = found.generatedAs() != null;
        plan.add(
                computed || returns ? Phase.DROP_COMPUTED : Phase.DROP_COLUMNS,
                new Change(alterations.dropColumn(table, found.name()), !computed));
    }

    @Override
    public void alter(Column from, Column to) {
        boolean gainsIdentity = to.identity() && !from.identity();
        alterations
                .alter(table, from, gainsIdentity ? to.filledBy(null, null, false) : to)
                .forEach(change -> plan.add(Phase.ALTER_COLUMNS, change));
        if (gainsIdentity) {
            plan.add(Phase.NUMBERING, alterations.addIdentity(table, to));
        }
    }

    @Override
    public void dropExpression(Column ordinary) {
        plan.add(Phase.DROP_COMPUTED, alterations.dropExpression(table, ordinary));
    }

    @Override
    public void add(Constraint constraint) {
        plan.add(
                constraint instanceof ForeignKey ? Phase.ADD_FOREIGN_KEYS : Phase.ADD_CONSTRAINTS,
                ddl.add(table, constraint));
    }

    @Override
    public void drop(Constraint found) {
        plan.add(
                found instanceof ForeignKey
                        ? Phase.DROP_FOREIGN_KEYS
                        : Ddl.isPlainIndex(found) ? Phase.DROP_INDEXES : Phase.DROP_CONSTRAINTS,
                alterations.drop(table, found));
    }

    @Override
    public void rename(Constraint found, Constraint stated) {
        plan.add(Phase.RENAME_CONSTRAINTS, alterations.rename(table, found, stated));
    }
}
