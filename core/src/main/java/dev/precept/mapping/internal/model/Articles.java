package dev.precept.mapping.internal.model;

import java.util.regex.Pattern;

/** Puts "a" or "an" before an entity's name in a message, going by its spelling. */
public final class Articles {

    private static final Pattern VOWEL_SOUND = Pattern.compile("(?i)[aio]|e(?!u)|u(?![nrst][aeiou])");

    private Articles() {}

    public static String a(Object name) {
        return (VOWEL_SOUND.matcher(name.toString()).lookingAt() ? "an " : "a ") + name;
    }

    public static String capitalA(Object name) {
        return "A" + a(name).substring(1);
    }
}
