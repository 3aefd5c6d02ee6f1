package dev.precept.benchmarks;

import dev.precept.benchmarks.contenders.Contender;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws each library's time as a multiple of JDBC's, on a logarithmic scale. */
final class Chart {

    private static final List<String> COLOURS = List.of("#3a4fd0", "#b5bcc9", "#7d8798", "#d9a441");
    private static final int LEFT = 290;
    private static final int TOP = 60;
    private static final int PER_DOUBLING = 70;
    private static final int BAR = 10;
    private static final int GROUP = 5 * BAR + 4;
    private static final int MAX_RATIO = 64;

    private Chart() {}

    static String of(Comparison comparison) {
        int bottom = TOP + comparison.costs().size() * GROUP;
        StringBuilder svg = new StringBuilder(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 830 " + (bottom + 10)
                        + "' font-family='sans-serif' font-size='12' fill='#1c2330'>\n<rect width='100%' height='100%' fill='#fff'/>\n");
        svg.append(text(10, 22, "start", "Time as a multiple of hand-written JDBC"));
        for (int i = 0; i < COLOURS.size(); i++) {
            svg.append(box(LEFT + i * 125, 13, BAR, BAR, COLOURS.get(i)))
                    .append(text(LEFT + i * 125 + 15, 22, "start", Contender.NAMES.get(i + 1)));
        }
        for (int ratio = 1; ratio <= MAX_RATIO; ratio *= 2) {
            svg.append(box(x(ratio), TOP - 8, 1, bottom - TOP + 4, ratio == 1 ? "#1c2330" : "#e0e4ea"))
                    .append(text(x(ratio), TOP - 14, "middle", ratio + "×"));
        }
        int y = TOP;
        for (Map.Entry<Workload, List<Comparison.Cost>> workload :
                comparison.costs().entrySet()) {
            svg.append(text(LEFT - 10, y + 2 * BAR + 4, "end", workload.getKey().title));
            for (int i = 0; i < COLOURS.size(); i++) {
                double ratio = workload.getValue().get(i + 1).millis()
                        / workload.getValue().get(0).millis();
                svg.append(box(LEFT, y + i * BAR, x(ratio) - LEFT, BAR - 1, COLOURS.get(i)));
                svg.append("<g font-size='9'>")
                        .append(text(x(ratio) + 4, y + i * BAR + 8, "start", String.format(Locale.ROOT, "%.1f", ratio))
                                .strip())
                        .append("</g>\n");
            }
            y += GROUP;
        }
        return svg.append("</svg>\n").toString();
    }

    private static int x(double ratio) {
        return LEFT
                + (int) Math.round(PER_DOUBLING
                        * (1 + Math.log(Math.max(0.5, Math.min(MAX_RATIO, ratio))) / Math.log(2)));
    }

    private static String box(int x, int y, int width, int height, String colour) {
        return "<rect x='" + x + "' y='" + y + "' width='" + width + "' height='" + height + "' fill='" + colour
                + "'/>\n";
    }

    private static String text(int x, int y, String anchor, String words) {
        return "<text x='" + x + "' y='" + y + "' text-anchor='" + anchor + "'>" + words + "</text>\n";
    }
}
