package dev.precept.benchmarks;

import static java.util.Objects.requireNonNull;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Runs the benchmarks on the server in PRECEPT_BENCH_URL, or else on a PostgreSQL of its own, and prints Markdown. */
public final class Benchmarks {

    private Benchmarks() {}

    public static void main(String[] arguments) throws Exception {
        String part = arguments.length == 0 ? "all" : arguments[0];
        if (!Set.of("all", "workloads", "start-up", "memory").contains(part)) {
            System.err.println("Arguments: \"workloads [pattern]\", \"start-up\" or \"memory\". The workloads are "
                    + List.of(Workload.values()));
            System.exit(2);
        }
        String given = System.getenv("PRECEPT_BENCH_URL");
        try (EmbeddedPostgres own = given == null ? EmbeddedPostgres.start() : null) {
            String server = own == null ? requireNonNull(given) : own.getJdbcUrl("postgres", "postgres");
            if (part.equals("all") || part.equals("workloads")) {
                Comparison comparison = Comparison.run(server, arguments.length > 1 ? arguments[1] : ".*");
                System.out.println(comparison.tables());
                Files.writeString(Path.of("performance.svg"), Chart.of(comparison));
            }
            if (part.equals("all") || part.equals("start-up")) {
                System.out.println(new StartUp(server).table());
            }
            if (part.equals("all") || part.equals("memory")) {
                System.out.println(Memory.table(server));
            }
        }
    }

    static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    static String row(Object... cells) {
        return Stream.of(cells)
                .map(cell -> cell instanceof Double number
                        ? String.format(Locale.ROOT, number < 10 ? "%.2f" : "%.0f", number)
                        : cell.toString())
                .collect(Collectors.joining(" | ", "| ", " |\n"));
    }

    static String head(Object... titles) {
        return "\n" + row(titles) + "|---|" + "--:|".repeat(titles.length - 1) + "\n";
    }
}
