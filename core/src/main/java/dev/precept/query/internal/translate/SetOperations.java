package dev.precept.query.internal.translate;

import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the outermost set operation into a select from it. A {@code NEW} that its queries share moves to that select. */
final class SetOperations {
    private SetOperations() {}

    static Statement.Select select(Translation query, Statement.Compound compound) {
        Node.New made = constructor(compound);
        if (made == null) {
            query.subqueries.source(compound, null);
            return Subqueries.selectingAll(compound);
        }
        Variable source = query.subqueries.source((Statement.Compound) arguments(query, compound, made), null);
        List<Statement.Item> fields = source.fields.keySet().stream()
                .map(name -> new Statement.Item(Node.Path.of(name), null, false))
                .toList();
        Statement.Item item = new Statement.Item(new Node.New(made.at(), made.type(), fields), null, false);
        return new Statement.Select(
                compound.at(), false, List.of(item), List.of(), null, List.of(), null, compound.tail());
    }

    /** The {@code NEW} that is the only item of the first query. */
    private static Node.@Nullable New constructor(Statement.Query operand) {
        if (operand instanceof Statement.Compound compound) {
            return constructor(compound.operands().get(0));
        }
        List<Statement.Item> items = ((Statement.Select) operand).items();
        return items.size() == 1 && items.get(0).value() instanceof Node.New made ? made : null;
    }

    /** The query with the arguments of its {@code NEW} for its items. */
    private static Statement.Query arguments(Translation query, Statement.Query operand, Node.New first) {
        if (operand instanceof Statement.Compound compound) {
            return new Statement.Compound(
                    compound.at(),
                    compound.operator(),
                    compound.operands().stream()
                            .map(each -> arguments(query, each, first))
                            .toList(),
                    compound.tail());
        }
        Statement.Select select = (Statement.Select) operand;
        Node.New own = constructor(select);
        if (own == null || !own.type().text().equals(first.type().text())) {
            throw query.error(
                    select.at(),
                    "The first query selects NEW " + first.type().text() + ", so this one must select the same.");
        }
        return new Statement.Select(
                select.at(),
                select.distinct(),
                own.arguments(),
                select.from(),
                select.where(),
                select.groupBy(),
                select.having(),
                select.tail());
    }
}
