package dev.precept.cli.internal.generate;

import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/** Makes Java's names from those of databases and of PHP. */
public final class JavaNames {
    private static final Set<String> RESERVED = Set.of("""
            _ abstract assert boolean break byte case catch char class const continue default do double else enum extends false final finally float for
            goto if implements import instanceof int interface long native new null package private protected public return short static strictfp super
            switch synchronized this throw throws transient true try void volatile while""".split("\\s+"));

    private JavaNames() {}

    public static boolean isValid(String name) {
        return name.matches("\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*") && !RESERVED.contains(name);
    }

    /** The name itself if Java takes it. */
    static String field(String name) {
        if (RESERVED.contains(name)) {
            return name + "Value";
        }
        return isValid(name) ? name : camel(name);
    }

    static String camel(String name) {
        String joined = StringUtils.uncapitalize(pascal(name));
        return RESERVED.contains(joined) ? joined + "Value" : joined;
    }

    static String pascal(String name) {
        String joined = Stream.of(name.split("[^\\p{L}\\p{Nd}]+|(?<=\\p{Ll})(?=\\p{Lu})"))
                .map(word -> StringUtils.capitalize(word.toLowerCase(Locale.ROOT)))
                .collect(Collectors.joining());
        return joined.matches("\\p{L}.*") ? joined : "N" + joined;
    }

    /** Only the regular forms of English, and it leaves alone what may be a singular. */
    static String singular(String name) {
        if (name.matches("(?i).*(ss|us|is|as|news|series|species|ics)|.{1,3}")) {
            return name;
        }
        if (name.matches("(?i).*(movie|cookie|cache|house|use|base)s")
                && !name.matches("(?i).*(status|bonus|campus)es")) {
            return name.substring(0, name.length() - 1);
        }
        return name.matches(".*ies")
                ? name.replaceFirst("ies$", "y")
                : name.replaceFirst("(?<=ss|us|x|ch|sh)es$|s$", "");
    }

    static String plural(String name) {
        if (!singular(name).equals(name) || name.matches("(?i).*(news|series|data)")) {
            return name;
        }
        return name.matches(".*[^aeiou]y")
                ? name.replaceFirst("y$", "ies")
                : name + (name.matches(".*(s|x|ch|sh)") ? "es" : "s");
    }

    /** The name, or with the first number after it that makes it one of its kind, in any letter case. */
    static String distinct(String name, Collection<String> taken) {
        return IntStream.iterate(1, i -> i + 1)
                .mapToObj(i -> i == 1 ? name : name + i)
                .filter(candidate -> taken.stream().noneMatch(candidate::equalsIgnoreCase))
                .findFirst()
                .orElseThrow();
    }
}
