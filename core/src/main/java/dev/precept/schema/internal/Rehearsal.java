package dev.precept.schema.internal;

import static java.util.Objects.requireNonNull;

import dev.precept.schema.internal.Schema.Check;
import dev.precept.schema.internal.Schema.Column;
import dev.precept.schema.internal.Schema.Constraint;
import dev.precept.schema.internal.Schema.Index;
import dev.precept.schema.internal.Schema.Table;
import dev.precept.sql.Identifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Puts wanted tables in the database's own words. A database rewrites every type, default and condition that it is
 * given, so only it can say whether two are the same: each table is created as a temporary one and read back.
 */
final class Rehearsal {
    /** Keeps the locks that PostgreSQL holds at one time few. */
    private static final int TABLES_AT_ONCE = 100;

    /** A temporary table can refer to no other. */
    private static final Pattern REFERENCE = Pattern.compile(
            "(?is)('[^']*')|(?:\\bconstraint\\s+\\S+\\s+)?\\breferences\\s+[^\\s(]+(?:\\s*\\([^)]*\\))?"
                    + "(?:\\s+(?:on\\s+(?:delete|update)\\s+(?:set\\s+|no\\s+)?\\w+|(?:not\\s+)?deferrable|(?:initially|match)\\s+\\w+))*|\\bconstraint\\s+\\S+");

    private final Catalog catalog;
    private final Ddl ddl;
    private final Flavor flavor;

    Rehearsal(Catalog catalog, Ddl ddl) {
        this.catalog = catalog;
        this.ddl = ddl;
        this.flavor = Flavor.of(catalog.sql.dialect());
    }

    /** Each table with its columns and constraints in their order and under their names. */
    Map<Name.Qualified, Table> of(List<Table> tables) {
        Map<Name.Qualified, Table> result = new HashMap<>();
        for (int start = 0; start < tables.size(); start += TABLES_AT_ONCE) {
            List<Table> some = tables.subList(start, Math.min(tables.size(), start + TABLES_AT_ONCE));
            List<Integer> numbers = IntStream.range(0, some.size()).boxed().toList();
            Map<Name, Table> found = catalog.tryOut(
                    numbers.stream().map(this::name).toList(),
                    numbers.stream()
                            .flatMap(i -> statements(some.get(i), i).stream())
                            .toList());
            numbers.forEach(i ->
                    result.put(some.get(i).name(), merged(some.get(i), i, requireNonNull(found.get(name(i))))));
        }
        return result;
    }

    private Name name(Object suffix) {
        return catalog.names.mapped(Identifier.of("precept_trial_" + suffix));
    }

    private List<String> statements(Table table, int number) {
        List<String> parts = new ArrayList<>();
        List<String> indexes = new ArrayList<>();
        for (Column column : table.columns()) {
            String definition = REFERENCE
                    .matcher(ddl.column(column).substring(column.name().sql().length()))
                    .replaceAll("$1");
            parts.add(column.name() + definition);
            if (flavor == Flavor.MYSQL && definition.toLowerCase(Locale.ROOT).contains(" auto_increment")) {
                parts.add("key (" + column.name() + ")");
            }
        }
        for (Column column : table.columns()) {
            if (flavor == Flavor.SQLITE && column.identity() && !Ddl.declaresPrimaryKey(column.type())) {
                parts.add(Ddl.numberingKey(column.name()));
            }
        }
        for (int i = 0; i < table.constraints().size(); i++) {
            Constraint constraint = table.constraints().get(i);
            if (constraint instanceof Check check) {
                parts.add("constraint " + name(number + "_" + i) + " check (" + check.condition() + ")");
            } else if (constraint instanceof Index index && index.where() != null) {
                indexes.add("create index " + name(number + "_" + i) + " on " + name(number) + " "
                        + Name.list(index.columns()) + " where " + index.where());
            }
        }
        indexes.add(
                0,
                "create " + (flavor == Flavor.H2 ? "local " : "") + "temporary table " + name(number) + " "
                        + Name.list(parts) + " /* a trial of "
                        + table.name().toString().replace("*", "") + " */");
        return indexes;
    }

    private Table merged(Table table, int number, Table found) {
        List<Constraint> constraints = new ArrayList<>();
        for (Constraint constraint : table.constraints()) {
            Constraint spelled = found.constraint(name(number + "_" + constraints.size()));
            if (constraint instanceof Index index && spelled instanceof Index partial) {
                constraints.add(new Index(index.name(), index.kind(), index.keys(), partial.where(), index.options()));
            } else {
                constraints.add(
                        spelled instanceof Check check
                                ? new Check(constraint.name(), check.condition(), null)
                                : constraint);
            }
        }
        return table.with(
                table.columns().stream()
                        .map(column -> requireNonNull(found.column(column.name())))
                        .toList(),
                constraints);
    }
}
