package dev.precept.type.internal;

import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Finds the name that a typo most likely stands for. */
public final class Spelling {

    private Spelling() {}

    /** A sentence that offers the nearest name, with a space before it, or nothing if none is near. */
    public static String suggest(String given, Collection<String> names) {
        String nearest = null;
        int best = Math.max(2, given.length() / 3) + 1;
        for (String name : new TreeSet<>(names)) {
            if (Math.abs(name.length() - given.length()) < best) {
                int distance = distance(given.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
                if (distance < best) {
                    best = distance;
                    nearest = name;
                }
            }
        }
        return nearest == null ? "" : " Did you mean \"" + nearest + "\"?";
    }

    /** How many characters must be added, dropped or replaced to make one name the other. */
    public static int distance(String from, String to) {
        int[] costs = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = costs[0];
            costs[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.min(replaced, Math.min(costs[j], costs[j - 1]) + 1);
            }
        }
        return costs[to.length()];
    }
}
