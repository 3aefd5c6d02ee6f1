package dev.precept.cli.internal;

import dev.precept.Precept;
import dev.precept.Query;
import dev.precept.session.internal.results.TypedIn;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionTemplate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.json.JsonMapper;

/** Runs one query of the query language. */
@Command(name = "query", description = "Run a query in DQL or JPQL, and print its results.")
final class QueryCommand extends Task {
    enum Format {
        TABLE,
        CSV,
        JSON
    }

    @Parameters(paramLabel = "QUERY", description = "Such as \"SELECT u FROM User u WHERE u.name = :name\".")
    String text = "";

    @Option(names = "--param", paramLabel = "NAME=VALUE", description = "A parameter, by name or position. Repeats.")
    Map<String, String> parameters = new LinkedHashMap<>();

    @Option(names = "--max", paramLabel = "N", description = "Give at most this many results.")
    @Nullable
    Integer max;

    @Option(
            names = "--format",
            paramLabel = "table|csv|json",
            description = "In JSON, fetched associations are nested.")
    Format format = Format.TABLE;

    @Option(names = "--dump-sql", description = "Print the SQL, and do not run it.")
    boolean dumpSql;

    @Override
    public Integer call() {
        Precept precept = workspace().precept(report());
        Query<?> query = precept.entityManager().createQuery(text);
        parameters.forEach((name, value) -> bind(query, name, value));
        if (max != null) {
            query.setMaxResults(max);
        }
        if (dumpSql) {
            out().println(query.getSql() + ";");
        } else if (query.isUpdate()) {
            Integer met = report().during(
                            "Running the query",
                            () -> new TransactionTemplate(precept.transactionManager())
                                    .execute(status -> query.executeUpdate()));
            report().say(Report.count(met, "entity") + " changed.");
        } else {
            List<Map<String, @Nullable Object>> rows = report().during(
                            "Running the query",
                            () -> (format == Format.JSON ? query.asNestedMaps() : query.asFlatRows()).getResultList());
            print(rows);
            report().say(Report.count(rows.size(), "result") + ".");
        }
        return 0;
    }

    private static void bind(Query<?> query, String name, String value) {
        if (name.matches("\\d{1,9}")) {
            query.setParameter(Integer.parseInt(name), new TypedIn(value));
        } else {
            query.setParameter(name, new TypedIn(value));
        }
    }

    private void print(List<Map<String, @Nullable Object>> rows) {
        List<String> head = rows.isEmpty() ? List.of() : List.copyOf(rows.get(0).keySet());
        if (format == Format.JSON) {
            out().println(JsonMapper.shared().writerWithDefaultPrettyPrinter().writeValueAsString(rows));
        } else if (format == Format.CSV && !rows.isEmpty()) {
            out().println(csv(head));
            rows.forEach(row -> out().println(csv(row.values())));
        } else if (!rows.isEmpty()) {
            TextTable.print(
                    out(),
                    head,
                    rows.stream()
                            .map(row -> row.values().stream()
                                    .map(value -> value == null ? "null" : shown(value))
                                    .toList())
                            .toList());
        }
        out().flush();
    }

    /** Null is an empty cell, and an empty text a quoted one. */
    private static String csv(Collection<? extends @Nullable Object> cells) {
        return cells.stream()
                .map(cell -> cell == null
                        ? ""
                        : shown(cell).matches("[^\",\r\n]+")
                                ? shown(cell)
                                : '"' + shown(cell).replace("\"", "\"\"") + '"')
                .collect(Collectors.joining(","));
    }

    private static String shown(Object value) {
        if (value instanceof byte[] bytes) {
            return "0x" + HexFormat.of().formatHex(bytes);
        }
        if (value instanceof Map<?, ?>
                || value instanceof Collection<?>
                || value.getClass().isArray()) {
            return JsonMapper.shared().writeValueAsString(value);
        }
        return value instanceof BigDecimal number
                ? number.toPlainString()
                : value instanceof Class<?> type ? type.getSimpleName() : value.toString();
    }
}
