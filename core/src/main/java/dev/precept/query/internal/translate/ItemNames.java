package dev.precept.query.internal.translate;

import dev.precept.query.internal.syntax.Node;
import dev.precept.query.internal.syntax.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gives the items of a select their names. */
final class ItemNames {

    private ItemNames() {}

    /** Each item's alias, or else the last name of its path, or the whole path if that is taken, or else its number. */
    static List<String> of(List<Statement.Item> items) {
        Set<String> taken = items.stream()
                .map(Statement.Item::alias)
                .filter(Objects::nonNull)
                .map(Node.Name::text)
                .collect(Collectors.toCollection(HashSet::new));
        List<String> names = new ArrayList<>();
        for (Statement.Item item : items) {
            Node value = item.value() instanceof Node.Partial partial ? partial.variable() : item.value();
            if (item.alias() != null) {
                names.add(item.alias().text());
            } else if (value instanceof Node.Path path && taken.add(path.last().text())) {
                names.add(path.last().text());
            } else if (value instanceof Node.Path path
                    && taken.add(path.dotted().replace('.', '_'))) {
                names.add(path.dotted().replace('.', '_'));
            } else {
                names.add(String.valueOf(names.size() + 1));
            }
        }
        return List.copyOf(names);
    }

    /** The items that are not hidden. */
    static List<Statement.Item> shown(Translation query, Statement.Select select) {
        List<Statement.Item> shown =
                select.items().stream().filter(item -> !item.hidden()).toList();
        if (shown.isEmpty() && !select.items().isEmpty()) {
            throw query.error(select.at(), "Every item is HIDDEN, so the query selects nothing.");
        }
        return shown;
    }

    static void declare(Translation query, Map<String, Value> aliases, Node.@Nullable Name alias, Value value) {
        if (alias != null && aliases.put(alias.text(), value) != null) {
            throw query.error(alias.at(), "The alias \"" + alias.text() + "\" is given twice. Give this item another.");
        }
    }
}
