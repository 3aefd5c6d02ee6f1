package dev.precept.cli.internal;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints rows in columns of equal width. */
final class TextTable {
    private static final int MAX_PADDING = 80;

    private TextTable() {}

    static void print(PrintWriter out, List<String> head, List<List<String>> rows) {
        // A stored value must not break a line, or steer the terminal.
        List<List<String>> lines = Stream.concat(Stream.of(head), rows.stream())
                .map(row -> row.stream()
                        .map(cell -> cell.replace("\n", "\\n").replaceAll("\\p{Cc}", " "))
                        .toList())
                .collect(Collectors.toCollection(ArrayList::new));
        int[] widths = IntStream.range(0, head.size())
                .map(i -> Math.min(
                        MAX_PADDING,
                        lines.stream()
                                .mapToInt(line -> line.get(i).length())
                                .max()
                                .orElse(0)))
                .toArray();
        lines.add(1, IntStream.of(widths).mapToObj("-"::repeat).toList());
        for (List<String> line : lines) {
            out.println(IntStream.range(0, widths.length)
                    .mapToObj(i -> line.get(i)
                            + " ".repeat(Math.max(0, widths[i] - line.get(i).length())))
                    .collect(Collectors.joining("  "))
                    .stripTrailing());
        }
        out.flush();
    }
}
